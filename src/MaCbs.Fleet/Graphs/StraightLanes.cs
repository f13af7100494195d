using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Roadmaps;

namespace MaCbs.Fleet.Graphs;

/// <summary>The lanes of a robot that can turn on the spot: the edges of its roadmap, in each gear.</summary>
internal static class StraightLanes
{
    public static List<Lane> Of(Terrain terrain, Roadmap roadmap)
    {
        List<Lane> lanes = [];
        for (var vertex = 0; vertex < roadmap.Vertices.Count; vertex++)
        {
            foreach (var to in roadmap.Graph.Neighbours(vertex))
                Add(vertex, to);
        }
        return lanes;

        void Add(int from, int to)
        {
            foreach (var gear in terrain.Gears)
            {
                // A roadmap's edges are made for a disc of the robot's width, so only an outline needs another look.
                var curve = Curve.Line(roadmap.Between(from, to), gear);
                if (terrain.Model.HasShape ? terrain.Allows(curve) : terrain.Rules.OneWayAgainst(curve.Chord) is null)
                    lanes.Add(new Lane(from, to, gear, curve.To.Yaw, terrain.Seconds([curve])));
            }
        }
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Roadmaps;

namespace MaCbs.Fleet.Graphs;

/// <summary>The lanes of a robot that can turn on the spot: the edges of its roadmap in each gear, and diagonals for a disc.</summary>
internal static class StraightLanes
{
    // Diagonals double the lanes, and with them the time and the memory for each place. They gain little on long trips.
    private const int MostVerticesForDiagonals = 4000;

    // A bend of fewer radians is not worth a shortcut.
    private const double LeastCorner = 0.3;

    public static List<Lane> Of(Terrain terrain, Roadmap roadmap)
    {
        var hasDiagonals = terrain.Type is { Outline: null, RoundsCorners: true } && roadmap.Vertices.Count <= MostVerticesForDiagonals;
        List<Lane> lanes = [];
        for (var vertex = 0; vertex < roadmap.Vertices.Count; vertex++)
        {
            foreach (var to in roadmap.Graph.Neighbours(vertex))
                Add(vertex, to);
            foreach (var to in hasDiagonals ? RoundCorners(roadmap, vertex) : [])
            {
                if (terrain.FreeSpace.Fits(roadmap.Between(vertex, to)))
                    Add(vertex, to);
            }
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

    /// <summary>The vertices that are two edges away from one, with a corner between them.</summary>
    private static IEnumerable<int> RoundCorners(Roadmap roadmap, int vertex)
    {
        int[] neighbours = [.. roadmap.Graph.Neighbours(vertex)];
        var beyond =
            from middle in neighbours
            from end in roadmap.Graph.Neighbours(middle).ToArray()
            where Math.Abs(Pose.Turn(HeadingOf(vertex, middle), HeadingOf(middle, end))) > LeastCorner
            select end;
        return beyond.Except([vertex, .. neighbours]);

        double HeadingOf(int first, int second) => (roadmap.Vertices[second] - roadmap.Vertices[first]).Heading;
    }
}

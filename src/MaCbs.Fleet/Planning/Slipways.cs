using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Planning;

/// <summary>The drives between a pose and a vertex of the lanes, in the order in which they are made.</summary>
internal sealed record Slipway(Run[] Runs, int Vertex);

/// <summary>Finds the ways between poses and the lanes that the walls and the one-way zones allow.</summary>
internal static class Slipways
{
    public static List<Slipway> From(Pose start, double range, Lanes lanes, Effort effort)
    {
        var terrain = lanes.Terrain;
        var slipways = terrain.Fit is null
            ? InEachGear(Exits.From(start.Position, range, lanes, effort), terrain)
            : new Manoeuvres(lanes, [.. terrain.Gears], effort).From(start, range);
        return Lawful(slipways, terrain);
    }

    public static List<Slipway> To(Pose place, Lanes lanes, Effort effort)
    {
        var terrain = lanes.Terrain;
        if (terrain.Fit is null)
            return Lawful(InEachGear(RampsTo(place.Position, lanes, effort), terrain), terrain);

        // A way in is a way out with time running backwards.
        Gear[] gears = terrain.Gears.Length == 1 ? [Gear.Reverse] : [.. terrain.Gears];
        var waysOut = new Manoeuvres(lanes, gears, effort).From(place, lanes.LongRamp);
        return Lawful(waysOut.ConvertAll(way => way with { Runs = [.. way.Runs.Reverse().Select(run => run.Undone)] }), terrain);
    }

    private static List<Slipway> Lawful(List<Slipway> slipways, Terrain terrain) => terrain.Rules.HasOneWay
        ? slipways.FindAll(slipway => Array.TrueForAll(slipway.Runs, run => terrain.Rules.OneWayAgainst(run.Way) is null))
        : slipways;

    private static List<Slipway> InEachGear(List<Ramp> ramps, Terrain terrain)
    {
        List<Slipway> slipways = [];
        foreach (var gear in terrain.Gears)
        {
            foreach (var (points, vertex) in ramps)
            {
                var runs = new Run[points.Count - 1];
                for (var run = 0; run < runs.Length; run++)
                    runs[run] = new Run(new Segment(points[run], points[run + 1]), gear);
                slipways.Add(new Slipway(runs, vertex));
            }
        }
        return slipways;
    }

    private static List<Ramp> RampsTo(Point place, Lanes lanes, Effort effort)
    {
        var roadmap = lanes.Roadmap;
        List<Ramp> ramps = [];
        foreach (var vertex in lanes.VerticesWithin(place, lanes.LongRamp))
        {
            var ramp = new Segment(roadmap.Vertices[vertex], place);
            effort.Spend(Effort.SightLine);
            if (ramp.Length > Floor.Tolerance && lanes.Floor.Fits(ramp))
                ramps.Add(new Ramp([ramp.From, place], vertex));
        }
        if (ramps.Exists(ramp => roadmap.Graph.Degree(ramp.Vertex) > 0))
            return ramps;
        var bent = new Ramps(roadmap, lanes.Floor).Find(place, vertex => roadmap.Graph.Degree(vertex) > 0, [], false);
        if (bent is not null && bent.Points.Segments().All(move => move.Length > Floor.Tolerance))
            ramps.Add(bent with { Points = [.. bent.Points.Reverse()] });
        return ramps;
    }
}

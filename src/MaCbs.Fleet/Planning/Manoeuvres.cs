using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Planning;

/// <summary>Finds the ways onto the lanes for a robot that is no disc, and so may have to drive straight before it can turn.</summary>
/// <param name="lanes">Its own.</param>
/// <param name="gears">Those that it may drive in.</param>
/// <param name="effort">Counts the work.</param>
internal sealed class Manoeuvres(Lanes lanes, Gear[] gears, Effort effort)
{
    private const double Step = 0.1;
    private const double LongestRun = 30;

    private readonly BodyFit fit = lanes.Terrain.Fit!;

    public List<Slipway> From(Pose start, double range)
    {
        var slipways = Straight(start, Math.Max(range, 1.01 * lanes.Roadmap.LongestEdge));
        if (fit.CanTurnRound(start.Position))
            return slipways.Count > 0 ? slipways : Bent(start.Position);
        foreach (var gear in gears)
        {
            if (Pivot(start, gear) is not { } pivot)
                continue;
            var first = new Run(new Segment(start.Position, pivot.Position), gear);
            slipways.AddRange(Straight(pivot, range).Select(rest => rest with { Runs = [first, .. rest.Runs] }));
        }
        return slipways;
    }

    /// <summary>Whether the robot can turn to a drive's heading and then make it.</summary>
    public bool Allows(Pose start, Run run)
    {
        effort.Spend(3 * Effort.SightLine);
        if (fit.CanTurnRound(start.Position) && fit.Turning.Fits(run.Way))
            return true;
        effort.Spend(20 * Effort.SightLine);
        var aimed = start with { Yaw = run.Heading };
        if (lanes.Model.Turn(start.Yaw, aimed.Yaw) > 0 && fit.TurnTo(start, aimed.Yaw) is null)
            return false;
        return lanes.Terrain.Fits(run) || (!fit.Fits(aimed) && run.Way.Pieces(lanes.LongestMove).All(piece => fit.Allows(At(piece.From), At(piece.To))));

        Pose At(Point point) => new(point.X, point.Y, aimed.Yaw);
    }

    private List<Slipway> Straight(Pose start, double range)
    {
        List<Slipway> slipways = [];
        var isClear = lanes.Floor.Fits(new Segment(start.Position));
        foreach (var vertex in lanes.VerticesWithin(start.Position, range))
        {
            var way = new Segment(start.Position, lanes.Roadmap.Vertices[vertex]);
            if (way.Length < Step || lanes.Roadmap.Graph.Degree(vertex) == 0 || (isClear && !lanes.Floor.Fits(way)))
                continue;
            var runs = gears.Select(gear => new Run(way, gear)).Where(run => Allows(start, run));
            slipways.AddRange(runs.Select(run => new Slipway([run], vertex)));
        }
        return slipways;
    }

    /// <summary>The first pose straight ahead or behind at which the robot can turn round, or else the roomiest.</summary>
    private Pose? Pivot(Pose start, Gear gear)
    {
        var step = new Pose(gear == Gear.Reverse ? -Step : Step, 0);
        var cells = fit.Turning.Cells;
        var most = fit.Turning.RoughClearance(cells.ToGrid(start.Position));
        Pose? best = null;
        var pose = start;
        for (var metres = Step; metres < LongestRun; metres += Step)
        {
            var next = pose.Compose(step) with { Yaw = start.Yaw };
            effort.Spend(10 * Effort.SightLine);
            if (!fit.Allows(pose, next))
                break;
            pose = next;
            var room = fit.Turning.RoughClearance(cells.ToGrid(pose.Position));
            if (fit.CanTurnRound(pose.Position))
                return pose;
            best = room > most + 1e-3 ? pose : best;
            most = Math.Max(most, room);
        }
        return best;
    }

    private List<Slipway> Bent(Point start)
    {
        var roadmap = lanes.Roadmap;
        var ramp = new Ramps(roadmap, fit.Turning).Find(start, vertex => roadmap.Graph.Degree(vertex) > 0, [], false);
        return ramp is not null && ramp.Points.Segments().All(move => move.Length > Floor.Tolerance)
            ? [new Slipway([.. ramp.Points.Segments().Select(way => new Run(way, gears[0]))], ramp.Vertex)]
            : [];
    }
}

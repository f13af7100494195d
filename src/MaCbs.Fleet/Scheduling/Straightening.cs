using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Scheduling;

/// <summary>Replaces routes, one robot at a time, by straighter ones that arrive sooner and delay nobody.</summary>
internal sealed class Straightening
{
    /// <summary>Each pass frees time and space that the next can use.</summary>
    private const int Passes = 3;

    private readonly Route[] routes;
    private readonly Reservations reservations;
    private readonly IReadOnlySet<string> closed;

    private Straightening(Schedule schedule, IReadOnlySet<string> closed)
    {
        routes = [.. schedule.Routes];
        reservations = new Reservations(routes);
        this.closed = closed;
    }

    public static Schedule Improve(Schedule schedule, IReadOnlySet<string> closed, CancellationToken cancellation)
    {
        for (var pass = 0; pass < Passes && !cancellation.IsCancellationRequested; pass++)
        {
            var better = new Straightening(schedule, closed).Pass(cancellation);
            if (better is null)
                break;
            schedule = new Schedule(better);
        }
        return schedule;
    }

    /// <summary>All the routes, or null if none has changed.</summary>
    private Route[]? Pass(CancellationToken cancellation)
    {
        var isChanged = false;
        for (var robot = 0; robot < routes.Length && !cancellation.IsCancellationRequested; robot++)
        {
            if (Straightened(robot) is not { } better)
                continue;
            routes[robot] = better;
            reservations.Book(robot, better);
            isChanged = true;
        }
        return isChanged ? routes : null;
    }

    /// <summary>A sooner route for one robot that meets nobody's reservations, or null.</summary>
    private Route? Straightened(int robot)
    {
        var route = routes[robot];
        if (route.Model.Type.DrivesArcs || route.Terrain.ApproachTo(route.Trip.Task.Goal) is not null)
            return null;
        var kept = route.ReleasedMoves;
        while (kept < route.Last && MustKeepMoveFrom(robot, route.Stops[kept]))
            kept++;
        if (kept == route.Last)
            return null;

        var drives = route.Stops.Skip(kept + 1).Where(stop => stop.Gear != Gear.Turn);
        List<Point> points = [route.Stops[kept].Position, .. drives.Select(stop => stop.Position)];
        var maker = new RunMaker(route.Terrain, closed, SlotIn);
        var search = new ShortcutSearch(robot, route, kept, reservations, maker);
        search.Along(Tightened(route, points, maker).Subdivided(Segment.LongestMove));
        if (search.Best is null || search.HasWait)
            search.Along(points);
        return search.Best;

        Slot SlotIn(Zone zone) => drives.SelectMany(stop => stop.Motion.Resources.OnTheWay)
            .FirstOrDefault(slot => slot.Zone == zone.Name, new Slot(zone.Name, 0));
    }

    /// <summary>
    /// A robot that starts too close to something, or in a closed or limited zone, keeps its way out.
    /// </summary>
    private bool MustKeepMoveFrom(int robot, Stop stop)
    {
        var terrain = routes[robot].Terrain;
        return stop.MustGoOn
            || stop.Motion.Resources.AtEnd.Length > 0
            || !terrain.Fit.Fits(stop.Pose)
            || terrain.Rules.ClosedOn(new Segment(stop.Position), closed) is not null
            || reservations.Against(robot, stop.Motion.End, stop.Arrival).Exists(other => other.From <= stop.Arrival);
    }

    /// <summary>A way pulled taut round the walls, and round the robots that come to rest before this one.</summary>
    private List<Point> Tightened(Route route, List<Point> points, RunMaker maker)
    {
        var ends = new MotionIndex<Motion>(routes);
        foreach (var other in routes.Where(other => other.Stops[^1].Arrival < route.Stops[^1].Arrival))
        {
            foreach (var end in other.Trip.IsParked ? other.Trip.KeptSpace : [other.Stops[^1].Motion.End])
                ends.Add(end, end);
        }
        List<Motion> near = [];
        return points.Tightened(route.Model.Footprint, way => maker.AllowsWithTurns(way) && PassesEnds(way));

        bool PassesEnds(Segment way)
        {
            var motion = new Motion(Curve.Line(way, Gear.Forward), route.Terrain.Type);
            return !ends.Around(motion, near).Exists(motion.ConflictsWith);
        }
    }
}

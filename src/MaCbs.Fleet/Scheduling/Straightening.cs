using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Scheduling;

/// <summary>Replaces routes, one robot at a time, by straighter ones that arrive sooner and delay nobody.</summary>
internal static class Straightening
{
    /// <summary>Each pass frees time and space that the next can use.</summary>
    private const int Passes = 3;

    public static Schedule Improve(Schedule schedule, FreeSpace freeSpace, MotionLimits limits, CancellationToken cancellation)
    {
        for (var pass = 0; pass < Passes && !cancellation.IsCancellationRequested; pass++)
        {
            Route[] routes = [.. schedule.Routes];
            var reservations = new Reservations(freeSpace);
            for (var robot = 0; robot < routes.Length; robot++)
                reservations.Book(robot, routes[robot]);
            var isChanged = false;
            for (var robot = 0; robot < routes.Length && !cancellation.IsCancellationRequested; robot++)
            {
                if (Straightened(robot, routes, reservations, freeSpace, limits) is not { } better)
                    continue;
                reservations.Book(robot, routes[robot] = better);
                isChanged = true;
            }
            if (!isChanged)
                break;
            schedule = new Schedule(routes, freeSpace, limits);
        }
        return schedule;
    }

    /// <summary>A sooner route for one robot that meets nobody's reservations, or null.</summary>
    public static Route? Straightened(int robot, Route[] routes, Reservations reservations, FreeSpace freeSpace, MotionLimits limits)
    {
        var route = routes[robot];
        var kept = route.ReleasedMoves;
        if (kept == route.Visits.Count - 1)
            return null;

        // A robot that starts too close to something keeps the one move that may take it away.
        var origin = route.Visits[kept];
        var place = new Segment(origin.Position);
        if (!freeSpace.Fits(place) || reservations.Against(robot, place, origin.Arrival).Exists(other => other.From <= origin.Arrival))
            kept++;

        List<Point> points = [.. route.Visits.Skip(kept).Select(visit => visit.Position)];
        List<Segment> ends = [.. routes.Where(other => other != route && other.Visits[^1].Arrival < route.Visits[^1].Arrival).SelectMany(
            other => other.Trip.IsParked ? other.Trip.KeptSpace : [new Segment(other.Visits[^1].Position)])];
        var (index, near) = (new SpatialIndex<Segment>(8 * freeSpace.Separation), new List<Segment>());
        ends.ForEach(end => index.Add(end, end));
        var taut = points.Tightened(freeSpace.Footprint, way => freeSpace.Fits(way) && !index.Around(way, freeSpace.Separation, near).Exists(end => freeSpace.AreTooClose(way, end)));
        var search = new ShortcutSearch(robot, route, kept, reservations, freeSpace, limits);
        search.Along(taut.Subdivided(Segment.LongestMove));
        if (search.Best is null || search.HasWait)
            search.Along(points);
        return search.Best;
    }
}

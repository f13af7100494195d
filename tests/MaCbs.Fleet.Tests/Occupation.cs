using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Tests;

/// <summary>
/// The plain rule that routes must keep: a robot takes a move's space from its entry to its arrival, and stands between
/// moves. No two robots take the same space at one time.
/// </summary>
internal readonly record struct Occupation(Motion Motion, double From, double To)
{
    private const double Rounding = 1e-6;

    public static IEnumerable<Occupation> Of(TimedRoute route)
    {
        for (var waypoint = route.First; waypoint <= route.Last; waypoint++)
        {
            var stop = route[waypoint];
            yield return new Occupation(stop.Motion.End, stop.Arrival, stop.Entry);
            if (waypoint < route.Last)
                yield return new Occupation(route[waypoint + 1].Motion, stop.Entry, route[waypoint + 1].Arrival);
        }
    }

    public static bool HasConflict(TimedRoute[] routes, double since = 0)
    {
        var taken =
            routes.SelectMany((route, robot) => Of(route).Where(each => each.To > since).Select(each => (robot, each)))
            .ToList();
        return taken.Exists(mine => taken.Exists(theirs => mine.robot < theirs.robot
            && mine.each.IsDuring(theirs.each.From, theirs.each.To)
            && mine.each.Motion.ConflictsWith(theirs.each.Motion)));
    }

    public bool IsDuring(double from, double to) => Math.Max(From, from) + Rounding < Math.Min(To, to);
}

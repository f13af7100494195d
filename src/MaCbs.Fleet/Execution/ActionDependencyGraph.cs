using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Execution;

/// <summary>
/// The routes in force, and who passes first wherever two meet. It takes no route on trust: one that conflicts with
/// another, or with what has been released since it was planned, is refused.
/// </summary>
/// <remarks>The order follows the routes' times, so it has no cycle, and the fleet cannot lock up by keeping to it.</remarks>
internal sealed class ActionDependencyGraph(double footprint)
{
    private readonly Booking.Timetable<TrackedRobot> timetable = new(footprint);
    private readonly List<Claim<TrackedRobot>> claims = [];

    /// <summary>The other robots' moves that conflict with a motion. The next call reuses the list.</summary>
    public List<Claim<TrackedRobot>> Near(TrackedRobot robot, Motion motion) => timetable.Near(robot, motion, claims);

    /// <summary>Makes a waypoint the last released one of a robot.</summary>
    public void Release(TrackedRobot robot, int waypoint) => timetable.Release(robot, waypoint);

    /// <summary>A slot for a robot that is found in a zone. If the zone is full, it is one beyond the capacity, which nobody else gets.</summary>
    public Slot FreeSlot(Zone zone, TrackedRobot robot) => Enumerable.Range(0, int.MaxValue)
        .Select(number => new Slot(zone.Name, number))
        .First(slot => timetable.ClaimsOn(slot).TrueForAll(claim => claim.Robot == robot || !Holds(claim, slot)));

    /// <summary>Takes new times for a robot's route, or a new waypoint reached, or a new target that the route serves.</summary>
    public void Update(TrackedRobot robot, TimedRoute route, int reached) => timetable.Book(robot, route, reached);

    /// <summary>Takes a robot with a route that is all released. The routes that would run into it are cut short.</summary>
    public void Admit(TrackedRobot robot, TimedRoute route, int reached)
    {
        timetable.Cancel(robot);
        timetable.Book(robot, route, reached);
        timetable.Release(robot, route.Last);
        CutConflicts([robot]);
    }

    public void Remove(TrackedRobot robot)
    {
        timetable.Cancel(robot);
        robot.Dependencies.Reset(0, 0);
    }

    /// <summary>Ends routes at waypoints that are not before their last released waypoints, and cuts short those that would run into them.</summary>
    public void Cut(IReadOnlyList<(TrackedRobot Robot, int Waypoint)> cuts)
    {
        foreach (var (robot, waypoint) in cuts)
            Shorten(robot, waypoint);
        CutConflicts([.. cuts.Select(cut => cut.Robot)]);
    }

    /// <summary>Puts new routes in force, all or none.</summary>
    public bool TryReplace(IReadOnlyList<(TrackedRobot Robot, TimedRoute Route)> change, IReadOnlySet<string> closed)
    {
        if (!change.All(each => KeepsReleasedPart(each.Robot, each.Route) && IsLawful(each.Robot, each.Route)))
            return false;
        using var trial = timetable.BeginTrial();
        foreach (var (robot, route) in change)
            trial.Book(robot, route);
        List<TrackedRobot> robots = [.. change.Select(each => each.Robot)];
        var meetings = robots.SelectMany(MeetingsOf).ToList();
        if (meetings.Exists(meeting => meeting.Precedence == Precedence.Conflict))
            return false;
        trial.Keep();
        Link(robots, meetings);
        return true;

        bool IsLawful(TrackedRobot robot, TimedRoute route) => RouteCheck.FirstBarredMove(route, robot.LastReleased, robot.Terrain!, closed) is null;
    }

    private static bool Holds(Claim<TrackedRobot> claim, Slot slot) => claim.Move < claim.Robot.LastReleased
        || (claim.Move == claim.Robot.LastReleased && claim.Motion.Resources.AtStart.Contains(slot));

    private static bool KeepsReleasedPart(TrackedRobot robot, TimedRoute route) =>
        robot.IsBooked && route.First <= robot.Reached && route.PartsFrom(robot.Route, robot.Reached) > robot.LastReleased;

    private static void Link(IEnumerable<TrackedRobot> robots, List<Meeting> meetings)
    {
        foreach (var robot in robots)
            robot.Dependencies.Reset(robot.Reached, robot.Route.Last);
        foreach (var (robot, move, other, theirMove, precedence) in meetings)
        {
            if (precedence == Precedence.Theirs)
                robot.Dependencies.Add(move, other, theirMove + 1);
            else if (precedence == Precedence.Mine)
                other.Dependencies.Add(theirMove, robot, move + 1);
        }
    }

    private void Shorten(TrackedRobot robot, int waypoint)
    {
        while (waypoint > robot.LastReleased && robot.Route[waypoint].MustGoOn)
            waypoint--;
        var route = robot.Route.CutAt(waypoint);
        timetable.Book(robot, route.PlaceIndex is null ? route with { Target = null } : route, robot.Reached);
    }

    private void CutConflicts(List<TrackedRobot> changed)
    {
        var open = new Queue<TrackedRobot>(changed);
        while (open.TryDequeue(out var robot))
        {
            foreach (var conflict in MeetingsOf(robot).FindAll(meeting => meeting.Precedence == Precedence.Conflict))
            {
                var other = conflict.Other;
                var waypoint = Math.Min(conflict.TheirMove, other.Route.Last - 1);
                if (waypoint < other.LastReleased || conflict.TheirMove > other.Route.Last)
                    continue;

                // On a layout, a robot that drove right up to another could leave neither of them a way out.
                var mayLock = other.Terrain?.Drawn is not null && !(other.Route.PlaceIndex <= waypoint);
                Shorten(other, mayLock ? other.LastReleased : waypoint);
                changed.Add(other);
                open.Enqueue(other);
            }
        }
        List<TrackedRobot> distinct = [.. changed.Distinct()];
        Link(distinct, [.. distinct.SelectMany(MeetingsOf)]);
    }

    private List<Meeting> MeetingsOf(TrackedRobot robot)
    {
        List<Meeting> meetings = [];
        for (var move = robot.Reached; move <= robot.Route.Last; move++)
        {
            foreach (var (other, theirMove, _) in Near(robot, robot.Route.MotionOf(move)))
                meetings.Add(new Meeting(robot, move, other, theirMove, robot.Against(move, other, theirMove)));
        }
        return meetings;
    }

    /// <summary>Two moves that need the same space.</summary>
    private readonly record struct Meeting(TrackedRobot Robot, int Move, TrackedRobot Other, int TheirMove, Precedence Precedence);
}

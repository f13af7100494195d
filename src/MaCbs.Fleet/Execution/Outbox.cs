using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Execution;

/// <summary>Turns the routes into the orders that robots get. A robot that a change does not concern keeps its revision.</summary>
/// <remarks>An order ends at the robot's place until the robot is sent on from there to make way.</remarks>
internal sealed class Outbox(long revision)
{
    // A forecast that is off by more seconds than this is sent anew.
    private const double MostDrift = 5;

    // An order whose waypoints stand is sent with new dependencies or times no more often than this.
    private const double SecondsBetweenRefreshes = 2;

    private readonly Dictionary<TrackedRobot, Sent> sent = [];
    private readonly Dictionary<TrackedRobot, int> implied = [];
    private readonly Dictionary<TrackedRobot, double> nudgedAt = [];

    // The robots whose last order made them brake.
    private readonly HashSet<TrackedRobot> braking = [];

    /// <summary>Gives a robot's next order a new revision.</summary>
    public void Reissue(TrackedRobot robot) => sent.Remove(robot);

    /// <summary>Reissues a robot's order, unless that was done for this reason within some seconds.</summary>
    public void Nudge(TrackedRobot robot, double now, double seconds)
    {
        if (now - nudgedAt.GetValueOrDefault(robot) <= seconds)
            return;
        Reissue(robot);
        nudgedAt[robot] = now;
    }

    public void Remove(TrackedRobot robot)
    {
        Forget(robot);
        nudgedAt.Remove(robot);
    }

    /// <summary>The orders that differ from those that the robots have.</summary>
    /// <param name="robots">Those that are to be told.</param>
    /// <param name="now">On the routes' clock.</param>
    /// <param name="clock">The same moment on the clock that the robots know.</param>
    public List<RobotOrder> TakeChanged(List<TrackedRobot> robots, double now, double clock)
    {
        List<(TrackedRobot Robot, Passed[] Passed, bool IsRerouted)> due = [];
        List<RobotOrder> changed = [];
        foreach (var robot in robots)
        {
            if (GoesOnBraking(robot, now))
                continue;
            if (braking.Contains(robot) || MustBrake(robot))
                Forget(robot);
            if (robot.Order is null || !sent.TryGetValue(robot, out var last) || !GoesOnAlike(robot, last))
                due.Add((robot, Rebase(robot), true));
            else if (IsStale(robot, last, now))
                due.Add((robot, PassedSince(robot, robot.OrderOffset), false));
            else
                ShowReleased(robot, changed);
        }

        // An order's dependencies count in the others' orders, so all are rebased before any is made.
        foreach (var (robot, passed, isRerouted) in due)
        {
            var waypoints = Waypoints(robot, passed, now);
            var endTime = robot.Route[LastShown(robot)].Arrival;
            robot.Dependencies.HasNews = false;
            if (!isRerouted && Math.Abs(endTime - sent[robot].EndTime) <= MostDrift && !AddsDependencies(waypoints, robot.Order!))
            {
                ShowReleased(robot, changed);
                continue;
            }
            revision++;
            var released = robot.LastReleased + 1 - robot.OrderOffset;
            var order = new RobotOrder(robot.Name, revision, clock, waypoints, released)
            {
                Type = TypeToTell(robot),
                Floor = robot.Floor,
                Arrival = robot.Arrival,
                Manners = Manners(robot, passed),
                Roundings = [.. robot.Roundings],
            };
            robot.NoteOrder(order);
            sent[robot] = new Sent(robot.Route.Shape, robot.Route.Target, now, endTime, KeepsHeading(robot));
            changed.Add(MustBrake(robot) ? Brake(robot, now) : order);
        }
        return changed;
    }

    /// <summary>A robot brakes as the type that its route was planned for, since a new one may not drive that.</summary>
    private static RobotType? TypeToTell(TrackedRobot robot)
    {
        if (robot is { Hazard: not null, Order.Type: { } former })
            return former;
        return robot.Model.Type.Name == "" ? null : robot.Model.Type;
    }

    private static bool MustBrake(TrackedRobot robot) => !robot.IsAtEndOfReleasedPart && Braking.IsDue(robot);

    private void Forget(TrackedRobot robot)
    {
        sent.Remove(robot);
        braking.Remove(robot);
    }

    private bool GoesOnBraking(TrackedRobot robot, double now) =>
        braking.Contains(robot) && robot.Order is not null && Braking.IsDue(robot) && !Braking.NeedsNewStop(robot, now);

    /// <summary>The robot's progress is still judged by its whole order, since it may not have heard this one.</summary>
    private RobotOrder Brake(TrackedRobot robot, double now)
    {
        braking.Add(robot);
        var stop = Braking.StopOf(robot);
        robot.NoteToldToStop(stop, now);
        return robot.Order!.StoppingAt(stop with { Move = stop.Move - robot.OrderOffset });
    }

    private static int LastShown(TrackedRobot robot) =>
        robot.Route.Target is not null && robot.Route.PlaceIndex >= robot.LastReleased ? robot.Route.PlaceIndex.Value : robot.Route.Last;

    private static void ShowReleased(TrackedRobot robot, List<RobotOrder> changed)
    {
        var released = robot.LastReleased + 1 - robot.OrderOffset;
        if (robot.Order!.Released == released)
            return;
        var shown = robot.Order.Roundings;
        var roundings = robot.Corners.Count == 0 ? shown : [.. shown.Union(robot.Roundings)];
        robot.NoteOrder(robot.Order with { Released = released, Roundings = roundings });
        changed.Add(robot.Order);
    }

    private static bool IsStale(TrackedRobot robot, Sent last, double now) =>
        now - last.At >= SecondsBetweenRefreshes && robot.Reached < LastShown(robot)
        && (robot.Dependencies.HasNews || Math.Abs(robot.Route[LastShown(robot)].Arrival - last.EndTime) > MostDrift);

    private static bool AddsDependencies(Waypoint[] waypoints, RobotOrder old)
    {
        var known = new HashSet<Dependency>();
        for (var index = 0; index < waypoints.Length; index++)
        {
            known.UnionWith(old.Waypoints[index].After);
            if (!known.IsSupersetOf(waypoints[index].After))
                return true;
        }
        return false;
    }

    private bool GoesOnAlike(TrackedRobot robot, Sent last)
    {
        var order = robot.Order!;
        var route = robot.Route;
        if (robot.OrderOffset + order.Waypoints.Count - 1 != LastShown(robot))
            return false;
        if (order.Arrival != robot.Arrival || last.KeepsHeading != KeepsHeading(robot))
            return false;
        if (last.Shape == route.Shape && last.Target == route.Target)
            return true;
        for (var waypoint = robot.Reached; waypoint <= LastShown(robot); waypoint++)
        {
            var index = waypoint - robot.OrderOffset;
            if (route[waypoint].Position != order[index] || (robot.Model.HasShape && route[waypoint].Heading != order.Waypoints[index].Pose.Yaw))
                return false;
            if (waypoint > robot.Reached && route[waypoint].Motion.Manner != order.MannerOf(index - 1))
                return false;
        }
        if (robot.Leg is { IsLive: true } && order.Waypoints[^1].Pose.Yaw != FinalYaw(robot))
            return false;
        sent[robot] = last with { Shape = route.Shape, Target = route.Target };
        return true;
    }

    /// <summary>Starts a robot's order where it is. A waypoint counts as reached a little early, so the one before may stay.</summary>
    private static Passed[] Rebase(TrackedRobot robot)
    {
        var offset = robot.IsShortOfWaypoint() ? robot.Reached - 1 : robot.Reached;
        var passed = PassedSince(robot, offset);
        robot.StartOrderAt(offset);
        return passed;
    }

    private static Passed[] PassedSince(TrackedRobot robot, int from) =>
    [
        .. Enumerable.Range(from - robot.OrderOffset, robot.Reached - from)
            .Select(waypoint => new Passed(robot.Order!.Waypoints[waypoint].Pose, robot.Order.MannerOf(waypoint))),
    ];

    private static Manner[] Manners(TrackedRobot robot, Passed[] passed)
    {
        var ahead = Enumerable.Range(robot.Reached, LastShown(robot) - robot.Reached).Select(robot.Route.MotionOf);
        Manner[] manners = [.. passed.Select(each => each.Manner), .. ahead.Select(motion => motion.Manner)];
        return Array.TrueForAll(manners, manner => manner == Manner.Plain) ? [] : manners;
    }

    /// <summary>
    /// A disc turns towards its next move while it waits, but not during a ride: its localiser is given the heading
    /// that it was last seen with, and that pose proves its new map.
    /// </summary>
    private static bool KeepsHeading(TrackedRobot robot) => !robot.Model.HasShape
        && (robot.Arrival is not null || (robot.MayBeRiding && robot.Reached < LastShown(robot)));

    private static double FinalYaw(TrackedRobot robot)
    {
        var route = robot.Route;
        var last = LastShown(robot);
        if (robot.Model.HasShape)
            return route[last].Heading;
        if (robot.Reached == last && robot.Leg is not { IsInForce: true, Errand: null or { HasYaw: true } })
            return robot.Monitor.Pose!.Value.Yaw;
        return last == route.PlaceIndex && route.Target is { Place: { } place, Errand: null or { HasYaw: true } } ? place.Yaw : route[last].Heading;
    }

    private Waypoint[] Waypoints(TrackedRobot robot, Passed[] passed, double now)
    {
        var route = robot.Route;
        var model = robot.Model;
        var last = LastShown(robot);
        List<Waypoint> waypoints = [.. passed.Select(each => new Waypoint(each.Pose, 0, 0, []))];
        var time = 0.0;
        implied.Clear();
        for (var index = robot.Reached; index <= last; index++)
        {
            var stop = route[index];

            // A shaped robot turns only by moves of their own.
            var yaw = index == last ? FinalYaw(robot) : model.HasShape ? stop.Heading : route[index + 1].FirstHeading;
            var pose = stop.Pose with { Yaw = index == robot.Reached && KeepsHeading(robot) ? robot.Monitor.Pose!.Value.Yaw : yaw };
            var pause = index < last ? model.Pause(stop, route[index + 1]) : model.Settle(stop.Heading, pose);
            var halts = index == last || model.Halts(stop, route[index + 1]);
            var arrival = index == robot.Reached ? 0 : Math.Max(time, stop.Arrival + (halts ? model.Braking : 0) - now);
            var leaving = index == last ? stop.Arrival + pause : stop.Entry + (halts ? 0 : model.Lead);
            time = Math.Max(arrival, leaving - now);
            waypoints.Add(new Waypoint(pose, arrival, time, index < last ? After(robot, index) : []));
        }
        return [.. waypoints];
    }

    /// <summary>A move's dependencies, less those that an earlier move implies, and those on waypoints that no order shows.</summary>
    private Dependency[] After(TrackedRobot robot, int move)
    {
        List<Dependency>? after = null;
        foreach (var (other, waypoint, _) in robot.Dependencies.Open(move))
        {
            if (waypoint <= implied.GetValueOrDefault(other, -1) || waypoint > LastShown(other))
                continue;
            implied[other] = waypoint;
            after ??= [];
            after.Add(new Dependency(other.Name, waypoint - other.OrderOffset));
        }
        return after is null ? [] : [.. after];
    }

    private readonly record struct Passed(Pose Pose, Manner Manner);

    private readonly record struct Sent(object Shape, Target? Target, double At, double EndTime, bool KeepsHeading);
}

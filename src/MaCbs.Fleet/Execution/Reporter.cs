using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;

namespace MaCbs.Fleet.Execution;

/// <summary>Words what each of a coordinator's robots is doing, and why.</summary>
internal sealed class Reporter(OrderedDictionary<string, TrackedRobot> robots, ReleaseRule release, bool hasMap)
{
    private readonly Lazy<List<TrackedRobot>> offRoute = new(() => [.. robots.Values.Where(robot => robot.OffRoutePose is not null)]);

    public RobotReport Of(TrackedRobot robot)
    {
        var awaited = Awaited(robot);
        var (state, reason) = StateOf(robot, awaited);
        return new RobotReport(robot.Name, state, reason, awaited.ConvertAll(other => other.Name), robot.Goal?.Pose, robot.Monitor.Pose)
        {
            Floor = robot.IsFloorInDoubt ? "" : robot.Floor,
            GoalFloor = robot.Goal?.Floor ?? "",
            ClosedZone = robot.Refusal?.Zone,
            Wait = robot.IsAtEndOfReleasedPart ? robot.Wait : null,
        };
    }

    /// <summary>The zones that a robot waits to enter, because they are closed, full or not yet clear to the other side.</summary>
    public IEnumerable<string> ZonesAwaitedBy(TrackedRobot robot)
    {
        if (robot.Refusal is { Zone: { } closed })
            return [closed];
        if (robot is not { IsBooked: true, IsAtEndOfReleasedPart: true, IsAtEndOfRoute: false, Terrain: { } terrain } || Awaited(robot) is [])
            return [];
        var move = robot.Route.Move(robot.LastReleased);
        var entered = terrain.Rules.ZonesOn(move).Except(terrain.Rules.ZonesOn(new Segment(move.From)));
        return entered.Where(zone => zone.NoWaiting || zone.Capacity is not null).Select(zone => zone.Name);
    }

    private static bool StandsAtSiteMove(TrackedRobot robot) =>
        robot.Reached < robot.LastReleased && robot.OffRoutePose is null && robot.Monitor.Word is null
        && (robot.Model.Type.IsSteered || robot.Route[robot.Reached + 1].Motion.Manner != Manner.Plain);

    private static string Waiting(List<TrackedRobot> awaited) =>
        $"waiting for {string.Join(" and ", awaited.Select(WithHoldReason))}";

    private static string WithHoldReason(TrackedRobot robot) =>
        robot.Hold is { } hold ? $"{robot.Name} ({hold.Words})" : robot.Name;

    private static string WhyHeld(TrackedRobot robot, Hold hold)
    {
        if (robot.IsPaused)
            return $"{hold.Words}; {robot.ImposedHold!.Words}";
        return StandsAtSiteMove(robot) ? $"{hold.Words}; its next move is only on motion_plan" : hold.Words;
    }

    private (RobotState State, string Reason) StateOf(TrackedRobot robot, List<TrackedRobot> awaited)
    {
        if (robot.Goal is { Rejection: { } rejection })
            return (RobotState.Rejected, rejection);
        if (robot is { Goal.IsSuspended: true, Hold: null })
            return (RobotState.Pending, "its goal is from long before the planner started; resume the robot, send the goal again, or cancel it");
        if (robot.Hold is { } hold)
            return hold.IsPause ? (RobotState.Paused, hold.Words) : (RobotState.Held, WhyHeld(robot, hold));
        if (robot is { IsAtEndOfReleasedPart: true, Wait: { } wait })
            return (wait.Lift == "" ? RobotState.Pending : RobotState.Waiting, $"it {wait.Words}");
        if (robot.Goal is { IsLive: true } && !robot.IsOnCourse && !robot.AwaitsLift)
        {
            if (robot.Refusal is { Hindrance: Hindrance.Closed } closed)
                return (RobotState.Pending, $"{closed.Reason}; waiting for it to open");
            return (RobotState.Pending, robot.Refusal is { } refusal
                ? $"{refusal.Reason}; {(awaited.Count == 0 ? "it will be tried again" : Waiting(awaited))}"
                : Missing(robot));
        }
        if (robot.Goal is { WasReached: true } && robot.IsAtPlace)
            return (RobotState.Arrived, "");
        if (robot.Goal is null && (robot.IsAtPlace || robot.IsAtEndOfRoute))
            return (RobotState.Idle, "");
        if (robot.Goal is { WasReached: true } && robot.IsAtEndOfRoute)
            return (RobotState.Waiting, "it has made way, and returns to its goal when the way is clear");
        if (awaited.Count > 0)
            return (RobotState.Waiting, $"{Waiting(awaited)} to pass");
        return (RobotState.Driving, robot switch
        {
            { Ride: { } ride } => $"on its way to the lift '{ride.Lift.Name}'",
            { Goal.IsLive: true } => "",
            _ => "making way, or coming to a stop",
        });
    }

    private List<TrackedRobot> Awaited(TrackedRobot robot)
    {
        if (robot is { Goal.IsLive: true, AwaitsLift: false, Refusal: { Hindrance: not Hindrance.Rejected } refusal })
            return [.. refusal.Blockers.Where(name => name != robot.Name).Select(robots.GetValueOrDefault).OfType<TrackedRobot>()];
        return robot is { IsBooked: true, IsAtEndOfReleasedPart: true, IsAtEndOfRoute: false, IsAtPlace: false }
            ? release.Awaited(robot, OffRoute())
            : [];
    }

    /// <summary>Most reports never ask, and so spare the look at every robot.</summary>
    private IEnumerable<TrackedRobot> OffRoute()
    {
        foreach (var robot in offRoute.Value)
            yield return robot;
    }

    private string Missing(TrackedRobot robot) => (hasMap, robot.IsBooked) switch
    {
        (false, false) => "waiting for the map and for the robot's pose",
        (false, _) => "waiting for the map",
        (_, false) => "waiting for the robot's pose",
        _ => "searching",
    };
}

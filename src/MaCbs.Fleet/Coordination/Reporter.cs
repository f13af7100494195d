namespace MaCbs.Fleet.Coordination;

/// <summary>Words what each of a coordinator's robots is doing, and why.</summary>
internal sealed class Reporter(OrderedDictionary<string, TrackedRobot> robots, ReleaseRule release, bool hasMap)
{
    public RobotReport Of(TrackedRobot robot)
    {
        string[] awaited = robot is { IsAtEndOfReleasedPart: true, IsAtEndOfRoute: false }
            ? [.. release.Awaited(robot, robot.Order!, robots.Values).Distinct()]
            : robot is { IsAtEndOfRoute: true, Goal: { NeedsRoute: true, Refusal: { } blocked } }
                ? [.. blocked.Blockers.Where(name => name != robot.Name && robots.ContainsKey(name))]
                : [];
        var waiting = awaited.Length == 0 ? "" : $"waiting for {string.Join(" and ", awaited.Select(WithTrouble))}";
        var (state, reason) = robot.Goal switch
        {
            { Refusal: { IsFinal: true } refusal } => (RobotState.Rejected, refusal.Reason),
            _ when robot.Trouble is { } trouble => (RobotState.Held, trouble),
            { NeedsRoute: true, Refusal: { } refusal } => (RobotState.Pending, $"{refusal.Reason}; {(waiting == "" ? "it will be tried again" : waiting)}"),
            { NeedsRoute: true } => (RobotState.Pending, Missing(robot)),
            _ when awaited.Length > 0 => (RobotState.Waiting, $"{waiting} to pass"),
            _ when !robot.IsAtEndOfRoute => (RobotState.Driving, robot.Goal is { WasReached: false } ? "" : "making way, or coming to a stop"),
            null => (RobotState.Idle, ""),
            { WasReached: true } => (RobotState.Arrived, ""),
            _ => (RobotState.Driving, ""),
        };
        return new RobotReport(robot.Name, state, reason, awaited, robot.Goal?.Pose, robot.Vigil.Pose);
    }

    private string WithTrouble(string name) => robots[name].Trouble is { } trouble ? $"{name} ({trouble})" : name;

    private string Missing(TrackedRobot robot) => (hasMap, robot.IsPlaced) switch
    {
        (false, false) => "waiting for the map and for the robot's pose",
        (false, _) => "waiting for the map",
        (_, false) => "waiting for the robot's pose",
        _ => "searching",
    };
}

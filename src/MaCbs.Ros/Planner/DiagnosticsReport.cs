using diagnostic_msgs.msg;
using macbs_ros.msg;

namespace MaCbs.Ros.Planner;

/// <summary>The fleet's status in the form that diagnostic tools read.</summary>
internal static class DiagnosticsReport
{
    public static DiagnosticArray Of(
        FleetStatus status, IEnumerable<(string Name, string? Fault)> equipment, string node, bool hasFault)
    {
        var robots = status.Robots.ConvertAll(robot => OfRobot(robot, node));
        foreach (var (robot, where) in robots.Zip(status.Floors))
            robot.Values.Add(Pair("floor", where.Floor));
        var devices = equipment.Select(each => new DiagnosticStatus
        {
            Name = $"{node}: {each.Name}",
            HardwareId = each.Name,
            Level = each.Fault is null ? DiagnosticStatus.OK : DiagnosticStatus.WARN,
            Message = each.Fault ?? "in service",
        });
        return new() { Header = status.Header, Status = [OfPlanner(status, node, hasFault), .. robots, .. devices] };
    }

    private static DiagnosticStatus OfPlanner(FleetStatus status, string node, bool hasFault)
    {
        var search = status.LastSearch;
        return new DiagnosticStatus
        {
            Name = $"{node}: planner",
            HardwareId = node,
            Level = hasFault ? DiagnosticStatus.ERROR
                : status.Reason != "" || search.Status is SearchStatus.TIMEOUT or SearchStatus.UNSOLVABLE ? DiagnosticStatus.WARN
                : DiagnosticStatus.OK,
            Message = status.Reason != "" ? status.Reason : $"last search: {search.Status}",
            Values =
            [
                Pair("robots", status.Robots.Count), Pair("status", search.Status), Pair("sum_of_costs", search.SumOfCosts),
                Pair("lower_bound", search.LowerBound), Pair("gap", search.Gap), Pair("search_seconds", search.SearchSeconds),
            ],
        };
    }

    private static DiagnosticStatus OfRobot(RobotStatus robot, string node) => new()
    {
        Name = $"{node}: {robot.Robot}",
        HardwareId = robot.Robot,
        Level = robot.State is RobotStatus.REJECTED or RobotStatus.HELD || !robot.HasPose ? DiagnosticStatus.WARN : DiagnosticStatus.OK,
        Message = robot.Reason != "" ? $"{robot.State}: {robot.Reason}" : robot.HasPose ? robot.State : $"{robot.State}: no pose yet",
        Values = [Pair("state", robot.State), Pair("waiting_for", string.Join(", ", robot.WaitingFor))],
    };

    private static KeyValue Pair(string key, object value) => new() { Key = key, Value = $"{value}" };
}

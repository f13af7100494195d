using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.LowLevel;
using MaCbs.Formats;
using MaCbs.Search;
using Interfaces = macbs_ros.msg;

namespace MaCbs.Ros.Mapping;

/// <summary>Orders and reports, to and from the messages of this package.</summary>
internal static class FleetMessages
{
    /// <param name="waypoints">Its <see cref="ToWaypoints"/>, where those are at hand.</param>
    public static Interfaces.TimedPlan ToMessage(this RobotOrder order, string frame, List<Interfaces.Waypoint>? waypoints = null) => new()
    {
        Header = Stamp(order, 0, frame),
        Robot = order.Robot,
        Revision = (ulong)order.Revision,
        Waypoints = waypoints ?? order.ToWaypoints(),
        Released = (uint)order.Released,
    };

    public static List<Interfaces.Waypoint> ToWaypoints(this RobotOrder order) =>
    [
        .. order.Waypoints.Select(waypoint => new Interfaces.Waypoint
        {
            Pose = waypoint.Pose.ToMessage(),
            Arrival = StandardMessages.ToDuration(waypoint.Arrival),
            Departure = StandardMessages.ToDuration(waypoint.Departure),
            After = [.. waypoint.After.Select(after => new Interfaces.Dependency { Robot = after.Robot, Waypoint = (uint)after.Waypoint })],
        }),
    ];

    /// <exception cref="ArgumentException">No robot could follow the plan. The message says why.</exception>
    public static RobotOrder ToOrder(this Interfaces.TimedPlan plan)
    {
        if (plan.Released < 1 || plan.Released > plan.Waypoints.Count)
            throw new ArgumentException($"a plan of {plan.Waypoints.Count} waypoints cannot release {plan.Released}");
        Waypoint[] waypoints = [.. plan.Waypoints.Select(waypoint => new Waypoint(
            waypoint.Pose.ToPose(),
            waypoint.Arrival.ToSeconds(),
            waypoint.Departure.ToSeconds(),
            [.. waypoint.After.Select(after => new Dependency(after.Robot, (int)after.Waypoint))]))];
        return waypoints.All(waypoint => waypoint.Pose.IsFinite)
            ? new RobotOrder(plan.Robot, (long)plan.Revision, plan.Header.Stamp.ToSeconds(), waypoints, (int)plan.Released)
            : throw new ArgumentException("a waypoint is not finite");
    }

    /// <summary>The forecast of the whole route. Where the robot stops there are two poses: as it comes, and as it leaves.</summary>
    /// <remarks>It has a steered vehicle's arcs, but no rounded corners, which come only with each release.</remarks>
    public static nav_msgs.msg.Path ToPath(this RobotOrder order, string frame)
    {
        var path = new nav_msgs.msg.Path { Header = Stamp(order, 0, frame) };
        void Add(Pose pose, double seconds) => path.Poses.Add(new() { Header = Stamp(order, seconds, frame), Pose = pose.ToMessage() });

        var heading = order.Waypoints[0].Pose.Yaw;
        foreach (var (index, waypoint) in order.Waypoints.Index())
        {
            if (index > 0 && order.MannerOf(index - 1).Bend != 0)
            {
                var left = order.Waypoints[index - 1].Departure;
                foreach (var (share, pose) in RouteLine.Inside(order.CurveOf(index - 1)))
                    Add(pose, double.Lerp(left, waypoint.Arrival, share));
                heading = waypoint.Pose.Yaw;
            }
            if (waypoint.Arrival < waypoint.Departure)
                Add(waypoint.Pose with { Yaw = heading }, waypoint.Arrival);
            Add(waypoint.Pose, waypoint.Departure);
            heading = waypoint.Pose.Yaw;
        }
        return path;
    }

    public static Interfaces.RobotStatus ToMessage(this RobotReport report) => new()
    {
        Robot = report.Robot,
        State = report.State.Name(),
        Reason = report.Reason,
        WaitingFor = [.. report.WaitingFor],
        HasGoal = report.Goal is not null,
        Goal = report.Goal.GetValueOrDefault().ToMessage(),
        HasPose = report.Pose is not null,
        Pose = report.Pose.GetValueOrDefault().ToMessage(),
    };

    public static Interfaces.RobotFloor ToFloorMessage(this RobotReport report) => new()
    {
        Robot = report.Robot,
        Floor = report.Floor,
        GoalFloor = report.GoalFloor,
        Lift = report.Wait?.Lift ?? "",
        Riding = report.Wait is { IsRiding: true },
        Door = report.Wait?.Door ?? "",
    };

    public static List<RobotReport> ToReports(this Interfaces.FleetStatus status) =>
        [.. status.Robots.Select((robot, index) => On(robot.ToReport(), status.Floors.ElementAtOrDefault(index)))];

    public static RobotReport ToReport(this Interfaces.RobotStatus status) => new(
        status.Robot,
        Enum.TryParse<RobotState>(status.State, ignoreCase: true, out var state) ? state : RobotState.Pending,
        status.Reason,
        status.WaitingFor,
        status.HasGoal ? status.Goal.ToPose() : null,
        status.HasPose ? status.Pose.ToPose() : null);

    public static Interfaces.SearchStatus ToMessage(this SearchResult search) => SearchReport.Of(search).ToMessage();

    public static Interfaces.GoalsServed ToMessage(this GoalsServed goals) => new()
    {
        Alone = (ulong)goals.Alone,
        ConflictTree = (ulong)goals.ConflictTree,
        OptimalSolver = (ulong)goals.OptimalSolver,
        CompleteSearch = (ulong)goals.CompleteSearch,
    };

    public static GoalsServed ToCounts(this Interfaces.GoalsServed goals) =>
        new((long)goals.Alone, (long)goals.ConflictTree, (long)goals.OptimalSolver, (long)goals.CompleteSearch);

    public static Interfaces.SearchStatus ToMessage(this SearchReport? search) => search is null ? new() { Status = Interfaces.SearchStatus.NONE } : new()
    {
        Status = search.Status.Name(),
        SumOfCosts = (ulong)search.SumOfCosts,
        LowerBound = (ulong)search.LowerBound,
        Gap = search.Gap,
        SearchSeconds = search.Elapsed.TotalSeconds,
        NodesExpanded = (ulong)search.Statistics.NodesExpanded,
        Merges = (uint)search.Statistics.Merges,
        LargestMetaAgent = (uint)search.Statistics.LargestMetaAgent,
    };

    private static RobotReport On(RobotReport report, Interfaces.RobotFloor? where)
    {
        if (where is null)
            return report;
        var wait = new EquipmentWait(report.Reason)
        {
            Lift = where.Lift.NullIfEmpty(),
            Door = where.Door.NullIfEmpty(),
            IsRiding = where.Riding,
        };
        var isWaiting = (wait.Lift ?? wait.Door) is not null;
        return report with { Floor = where.Floor, GoalFloor = where.GoalFloor, Wait = isWaiting ? wait : null };
    }

    private static std_msgs.msg.Header Stamp(RobotOrder order, double seconds, string frame) =>
        DateTimeOffset.UnixEpoch.AddSeconds(order.StartTime + seconds).ToHeader(frame);
}

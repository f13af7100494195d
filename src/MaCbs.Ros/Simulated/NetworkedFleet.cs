using builtin_interfaces.msg;
using macbs_ros.msg;
using MaCbs.Fleet;
using MaCbs.Fleet.Coordination;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Transport;
using MaCbs.Simulation;
using nav_msgs.msg;

namespace MaCbs.Ros.Simulated;

/// <summary>A planner node and simulated robot nodes, seen through their topics. It gives them the map and the goals.</summary>
internal sealed class NetworkedFleet : ISimulatedFleet
{
    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(40);

    private readonly ITransport transport;
    private readonly TimeProvider clock;
    private readonly IPublisher<FleetGoal> goals;
    private readonly Dictionary<string, IPublisher<Duration>> stalls = [];
    private readonly Dictionary<string, Pose> lastGoals = [];
    private readonly HashSet<string> unheard = [];
    private readonly Pose[] poses;
    private List<RobotReport> reports = [];
    private double lastStallEnd;
    private double nextSending;
    private long started;

    public NetworkedFleet(ITransport transport, Mission mission, OccupancyMap map, OccupancyMap? keepOut, TimeProvider clock)
    {
        (this.transport, this.clock, poses) = (transport, clock, [.. mission.Robots.Select(robot => robot.Start)]);
        goals = transport.CreatePublisher<FleetGoal>($"{PlannerParameters.NodeName}/goals", Qos.Default);
        foreach (var (input, grid) in ((Input<OccupancyGrid>, OccupancyMap?)[])[(PlannerEndpoints.KeepOut, keepOut), (PlannerEndpoints.Map, map)])
        {
            if (grid is not null)
                transport.CreatePublisher<OccupancyGrid>(input.Name, input.Qos).Publish(grid.ToMessage(clock.GetUtcNow().ToHeader("map")));
        }
        transport.Subscribe<FleetStatus>(
            $"{PlannerParameters.NodeName}/status", Qos.Latched, status => reports = status.Robots.ConvertAll(robot => robot.ToReport()));
        foreach (var (index, robot) in mission.Robots.Index())
        {
            unheard.Add(robot.Name);
            stalls[robot.Name] = transport.CreatePublisher<Duration>($"{robot.Name}/{SimulatedRobotNode.StallTopic}", Qos.Default);
            transport.Subscribe<Odometry>($"{robot.Name}/odom", Qos.SensorData, odometry =>
            {
                poses[index] = odometry.Pose.Pose.ToPose();
                unheard.Remove(robot.Name);
            });
        }
    }

    /// <summary>Whether every robot has been heard, both here and by the planner.</summary>
    public bool IsConnected => unheard.Count == 0 && reports.Count(report => report.Pose is not null) == poses.Length;

    public double Time { get; private set; }

    public IReadOnlyList<Pose> Poses => poses;

    public IEnumerable<RobotReport> Reports => reports;

    public bool IsSettled => reports.TrueForAll(report =>
        report.State is RobotState.Idle or RobotState.Arrived or RobotState.Rejected && HasLastGoal(report));

    public bool HasStalledRobot => Time < lastStallEnd;

    /// <summary>Makes this moment time 0.</summary>
    public void StartClock() => (started, Time) = (clock.GetTimestamp(), 0);

    public void Apply(MissionEvent happening)
    {
        if (happening is GoalEvent goal)
        {
            (lastGoals[goal.Robot], nextSending) = (goal.Goal, Time);
        }
        else if (happening is StallEvent stall)
        {
            stalls[stall.Robot].Publish(StandardMessages.ToDuration(stall.Seconds));
            lastStallEnd = Math.Max(lastStallEnd, Time + stall.Seconds);
        }
    }

    public void Advance()
    {
        // A goal sent before the planner has found this publisher is lost, so each is repeated until the status shows it.
        if (Time >= nextSending && reports.FindAll(report => !HasLastGoal(report)) is [_, ..] behind)
        {
            goals.Publish(new FleetGoal
            {
                Header = clock.GetUtcNow().ToHeader("map"),
                Goals = behind.ConvertAll(report => new RobotGoal { Robot = report.Robot, Goal = lastGoals[report.Robot].ToMessage() }),
            });
            nextSending = Time + 1;
        }
        var began = clock.GetTimestamp();
        for (var left = Frame; left > TimeSpan.Zero; left = Frame - clock.GetElapsedTime(began))
            transport.SpinOnce(left);
        Time = clock.GetElapsedTime(started).TotalSeconds;
    }

    private bool HasLastGoal(RobotReport report) => !lastGoals.TryGetValue(report.Robot, out var goal)
        || report.Goal == goal.ToMessage().ToPose();
}

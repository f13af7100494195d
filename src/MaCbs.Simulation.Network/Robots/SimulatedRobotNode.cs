using builtin_interfaces.msg;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Ros.Following;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using nav_msgs.msg;
using sensor_msgs.msg;
using Serilog;

namespace MaCbs.Simulation.Network.Robots;

/// <summary>
/// A simulated robot as a node in the robot's namespace. It follows its plan, publishes its true pose on <c>odom</c> and its charge if it
/// has a battery, does the actions of a stop in no time, and stands still for as long as a message on <c>stall</c> says.
/// </summary>
internal sealed class SimulatedRobotNode : IDisposable
{
    public const string Name = "macbs_robot";
    public const string StallTopic = "stall";
    private const int StepsPerCharge = 50;

    private readonly ITransport transport;
    private readonly SimulatedRobot robot;
    private readonly Site site;
    private readonly TimeProvider clock;
    private readonly IPublisher<Odometry> odometry;
    private readonly IPublisher<BatteryState>? batteries;
    private readonly IPublisher<ActionResult> results;
    private readonly LiftRider? rider;
    private readonly IDisposable[] subscriptions;
    private RobotOrder? early;
    private long steps;

    /// <param name="space">The planner's namespace.</param>
    /// <param name="prefix">The robot's namespace and a slash, unless the transport's node is in it.</param>
    public SimulatedRobotNode(
        ITransport transport, SimulatedRobot robot, Site site, string space, TimeProvider clock, ILogger log,
        string prefix = "")
    {
        this.transport = transport;
        this.robot = robot;
        this.site = site;
        this.clock = clock;
        odometry = transport.CreatePublisher<Odometry>($"{prefix}odom", Qos.Default);
        results = transport.CreatePublisher<ActionResult>($"{prefix}action_results", Qos.Default);
        if (robot.Battery is not null)
            batteries = transport.CreatePublisher<BatteryState>($"{prefix}battery_state", Qos.Default);
        if (site.Floors.Count > 1)
            rider = new LiftRider(transport, robot, site, space, prefix);
        subscriptions =
        [
            transport.Subscribe<Duration>(prefix + StallTopic, Qos.Default, span => robot.Stall(span.ToSeconds())),
            transport.Subscribe<GoalProgress>($"{prefix}goal_progress", Qos.Latched, DoActions),
            new PlanFeed(
                transport,
                (order, _) => Receive(order),
                (topic, fault) => log.Warning("{Topic:l} ignored: {Fault:l}", topic, fault),
                prefix),
        ];
    }

    /// <summary>Raised as each pose is about to be sent.</summary>
    public event Action? Reporting;

    public int StepsPerPose { get; init; } = 2;

    public void Run(CancellationToken stop)
    {
        var period = TimeSpan.FromSeconds(SimulatedRobot.ControlPeriod);
        var started = clock.GetTimestamp();
        var due = period;
        while (!stop.IsCancellationRequested)
        {
            do
                transport.SpinOnce(Later(TimeSpan.Zero, due - clock.GetElapsedTime(started)));
            while (clock.GetElapsedTime(started) < due);
            Step();

            // After a pause of the process the robot runs late. It does not race to catch up.
            due = Later(due + period, clock.GetElapsedTime(started));
        }
    }

    /// <summary>Runs one <see cref="SimulatedRobot.ControlPeriod"/>, and publishes what is due.</summary>
    public void Step()
    {
        if (early is not null)
            Receive(early);
        robot.Step();
        var now = clock.GetUtcNow();
        if (steps % StepsPerPose == 0)
        {
            Reporting?.Invoke();
            rider?.Tell(now);
            odometry.Publish(OdometryAt(now));
        }
        if (steps % StepsPerCharge == 0 && robot.Battery is { Charge: var charge })
            batteries!.Publish(new() { Header = now.ToHeader(""), Percentage = (float)charge, Present = true });
        steps++;
    }

    public void Dispose()
    {
        Array.ForEach([.. subscriptions, odometry, results], topic => topic.Dispose());
        batteries?.Dispose();
        rider?.Dispose();
    }

    private static TimeSpan Later(TimeSpan a, TimeSpan b) => a > b ? a : b;

    /// <summary>The planner may hear that a lift has arrived before the robot in it does.</summary>
    private void Receive(RobotOrder order)
    {
        var isEarly = rider is not null && order.Floor != robot.Floor;
        early = isEarly ? order : null;
        if (!isEarly)
            robot.Receive(order);
    }

    private void DoActions(GoalProgress goal)
    {
        if (goal.Actions is not [])
            results.Publish(new ActionResult { GoalId = goal.GoalId, Success = true });
    }

    private Odometry OdometryAt(DateTimeOffset now) => new()
    {
        Header = now.ToHeader(site.Floors.FirstOrDefault(floor => floor.Name == robot.MapFloor)?.Frame ?? "map"),
        ChildFrameId = "base_link",
        Pose = { Pose = robot.MapPose.ToMessage() },
        Twist = { Twist = { Linear = { X = robot.Velocity.Linear }, Angular = { Z = robot.Velocity.Angular } } },
    };
}

using builtin_interfaces.msg;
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
internal static class SimulatedRobotNode
{
    public const string Name = "macbs_robot";
    public const string StallTopic = "stall";

    private const int StepsPerPose = 2;
    private const int StepsPerCharge = 50;

    public static void Run(ITransport transport, SimulatedRobot robot, TimeProvider clock, ILogger log, CancellationToken stop)
    {
        using var odometry = transport.CreatePublisher<Odometry>("odom", Qos.Default);
        using var stalls = transport.Subscribe<Duration>(StallTopic, Qos.Default, span => robot.Stall(span.ToSeconds()));
        using var batteries = robot.Battery is null ? null : transport.CreatePublisher<BatteryState>("battery_state", Qos.Default);
        using var results = transport.CreatePublisher<ActionResult>("action_results", Qos.Default);
        using var progress = transport.Subscribe<GoalProgress>("goal_progress", Qos.Latched, goal =>
        {
            if (goal.Actions is not [])
                results.Publish(new ActionResult { GoalId = goal.GoalId, Success = true });
        });
        using var plans = new PlanFeed(
            transport, (order, _) => robot.Receive(order), (topic, fault) => log.Warning("{Topic:l} ignored: {Fault:l}", topic, fault));

        var period = TimeSpan.FromSeconds(SimulatedRobot.ControlPeriod);
        var (started, due) = (clock.GetTimestamp(), period);
        for (var step = 0L; !stop.IsCancellationRequested; step++)
        {
            do
                transport.SpinOnce(Later(TimeSpan.Zero, due - clock.GetElapsedTime(started)));
            while (clock.GetElapsedTime(started) < due);
            robot.Step();
            if (step % StepsPerPose == 0)
                odometry.Publish(ToOdometry(robot, clock.GetUtcNow()));
            if (step % StepsPerCharge == 0 && robot.Battery is { } battery)
                batteries!.Publish(new BatteryState { Header = clock.GetUtcNow().ToHeader(""), Percentage = (float)battery.Charge, Present = true });
            // After a pause of the process the robot runs late. It does not race to catch up.
            due = Later(due + period, clock.GetElapsedTime(started));
        }
    }

    private static TimeSpan Later(TimeSpan a, TimeSpan b) => a > b ? a : b;

    private static Odometry ToOdometry(SimulatedRobot robot, DateTimeOffset now) => new()
    {
        Header = now.ToHeader("map"),
        ChildFrameId = "base_link",
        Pose = { Pose = robot.Pose.ToMessage() },
        Twist = { Twist = { Linear = { X = robot.Velocity.Linear }, Angular = { Z = robot.Velocity.Angular } } },
    };
}

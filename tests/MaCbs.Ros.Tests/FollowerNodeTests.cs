using geometry_msgs.msg;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Ros.Following;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using MaCbs.Simulation;
using Microsoft.Extensions.Time.Testing;
using static MaCbs.Ros.Tests.Frames;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Tests;

public sealed class FollowerNodeTests : IDisposable
{
    private static readonly Pose[] Route = [new(1, 1), new(3, 1, Math.PI / 2), new(3, 2, Math.PI / 2), new(3, 5)];

    private readonly FakeTimeProvider time = new();
    private readonly RecordedLog log = new();
    private readonly DifferentialDrive body = new(Route[0], new FleetOptions().Motion);
    private readonly MemoryTransport ros = new(new NodeNames(FollowerNode.Name, "__ns:=/site/robot1"));
    private FollowerNode node;
    private object sent = new Twist();

    private Twist Command => sent as Twist ?? ((TwistStamped)sent).Twist;

    public void Dispose() => ros.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_stops_at_the_end_of_the_released_part_on_seldom_poses_from_tf(bool isStamped)
    {
        Start($"stamped_cmd_vel:={isStamped}");
        ros.Send("/tf_static", Tf("map", "robot1/odom", OdomOnMap), Qos.Latched);
        var farthest = 0.0;

        for (var step = 0; step < 600; step++, farthest = Math.Max(farthest, Math.Max(body.Pose.X - 3, body.Pose.Y - 2)))
        {
            if (step % 20 == 0)
                ros.Send("/tf", Tf("robot1/odom", "robot1/base_link", InOdom(body.Pose)), Qos.Default);
            Step();
        }

        Assert.InRange(body.Pose.Position.DistanceTo(Route[2].Position), 0, 0.02);
        Assert.InRange(farthest, 0, 0.02);
        Assert.Equal(isStamped, sent is TwistStamped);
    }

    [Fact]
    public void It_brakes_when_its_pose_goes_stale_and_drives_on_when_one_comes()
    {
        Start();
        Drive(50, isSeen: true);

        Drive(80, isSeen: false);

        Assert.Equal(0, body.Velocity.Linear);
        Assert.InRange(body.Pose.X, 1.3, 2.1);
        Assert.Contains("stopping: the pose is stale", log.Lines);
        Drive(50, isSeen: true);
        Assert.Equal(0.5, body.Velocity.Linear, 1e-6);
    }

    [Fact]
    public void At_the_end_it_leaves_cmd_vel_to_others_though_its_heading_is_noisy()
    {
        Start();
        Drive(600, isSeen: true);
        var (commands, chance) = (ros.Sent<Twist>("cmd_vel").Count, new Random(1));

        for (var step = 0; step < 100; step++, Step())
            ros.Send("odom", TwoRooms.Odometry(body.Pose with { Yaw = body.Pose.Yaw + (0.02 * (chance.NextDouble() - 0.5)) }), Qos.Default);

        Assert.Equal(commands, ros.Sent<Twist>("cmd_vel").Count);
        Assert.Equal(Route[2].Yaw, body.Pose.Yaw, 0.01);
    }

    [Fact]
    public void Its_last_command_is_a_stop()
    {
        Start();
        Drive(50, isSeen: true);
        Assert.True(Command.Linear.X > 0);

        node.Dispose();

        Assert.Equal((0, 0), (Command.Linear.X, Command.Angular.Z));
    }

    [Fact]
    public void Under_use_sim_time_it_speeds_up_only_as_the_simulated_clock_runs()
    {
        Start("use_sim_time:=true");
        Drive(20, isSeen: true);
        Assert.Empty(ros.Sent<Twist>("cmd_vel"));

        ros.Send("/clock", new rosgraph_msgs.msg.Clock { Clock_ = { Nanosec = 100_000_000 } }, Qos.Default);
        Drive(20, isSeen: true);

        Assert.Equal(0.1, Assert.Single(ros.Sent<Twist>("cmd_vel")).Linear.X, 1e-6);
    }

    private void Start(string setting = "pose_source:=auto")
    {
        var order = new RobotOrder("robot1", 1, 0, [.. Route.Select(pose => new Waypoint(pose, 0, 0, []))], Released: 3);
        ros.Send("motion_plan", order.ToMotionPlan("map"), Qos.Latched);
        ros.Published += message => sent = message is Twist or TwistStamped ? message : sent;
        node = new FollowerNode(ros, new RosArguments(FollowerNode.Name, ["-p", setting]).ReadParameters(Assert.Fail), time, log.Logger);
    }

    private void Drive(int steps, bool isSeen)
    {
        for (; steps > 0; steps--, Step())
        {
            if (isSeen)
                ros.Send("odom", TwoRooms.Odometry(body.Pose), Qos.Default);
        }
    }

    private void Step()
    {
        time.Advance(FollowerNode.Period);
        node.SpinOnce();
        body.Drive(new Velocity(Command.Linear.X, Command.Angular.Z), FollowerNode.Period.TotalSeconds);
    }
}

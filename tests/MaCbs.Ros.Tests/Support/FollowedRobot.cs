using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Ros.Following;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using MaCbs.Simulation;
using Microsoft.Extensions.Time.Testing;

namespace MaCbs.Ros.Tests;

/// <summary>
/// A simulated body under <c>macbs follow</c>, which drives it on <c>cmd_vel</c> or through a stand-in for Nav2.
/// </summary>
internal sealed class FollowedRobot : IDisposable
{
    private readonly FakeTimeProvider time = new();
    private readonly MemoryTransport ros;
    private readonly FollowerNode node;
    private readonly DifferentialDrive body;
    private Velocity command;

    public FollowedRobot(Pose start, string drive, params string[] settings)
    {
        string[] all =
            [$"follow_with:={drive}", "nav2_reverse_controller:=Reverse", "safety_margin:=0.15", .. settings];
        var arguments = new RosArguments(FollowerNode.Name, [.. all.SelectMany(setting => new[] { "-p", setting })]);
        var parameters = arguments.ReadParameters(Assert.Fail);
        ros = new MemoryTransport(arguments.Names);
        ros.Subscribe<geometry_msgs.msg.Twist>(
            "cmd_vel", Qos.Default, twist => command = new(twist.Linear.X, twist.Angular.Z));
        Nav2 = drive == "nav2" ? new PursuitServer(ros) : null;
        node = new FollowerNode(ros, parameters, time, Log.Logger);
        body = new DifferentialDrive(start, parameters.FleetOptions.Motion);
    }

    public RecordedLog Log { get; } = new();

    public PursuitServer Nav2 { get; }

    public Pose Pose => body.Pose;

    /// <summary>Each step's command, with the pose and the speed that came of it.</summary>
    public List<(Pose Pose, double Speed, Velocity Command)> Trace { get; } = [];

    /// <summary>The metres of noise in the poses that the follower gets.</summary>
    public double Noise { get; set; }

    public void Dispose() => ros.Dispose();

    public void Send(RobotOrder order)
    {
        body.Limits = order.Type?.Motion ?? body.Limits;
        body.MinTurningRadius = order.Type?.MinTurningRadius ?? 0;
        Send(order.ToMotionPlan("map"));
    }

    public void Send(macbs_ros.msg.MotionPlan plan) => ros.Send("motion_plan", plan, Qos.Latched);

    public void Drive(double seconds, Func<bool> until = null)
    {
        var period = FollowerNode.Period.TotalSeconds;
        for (var step = 0; step < Math.Round(seconds / period) && until?.Invoke() != true; step++)
        {
            var off = Trace.Count % 4 < 2 ? Noise : -Noise;
            ros.Send("odom", TwoRooms.Odometry(Pose with { X = Pose.X + off, Y = Pose.Y + off }), Qos.Default);
            time.Advance(FollowerNode.Period);
            node.SpinOnce();
            command = Nav2?.Steer(Pose, body.Limits.MaxSpeed, rotates: body.MinTurningRadius == 0) ?? command;
            body.Drive(command, period);
            Trace.Add((Pose, body.Velocity.Linear, command));
        }
    }
}

using geometry_msgs.msg;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using MaCbs.Simulation;
using nav_msgs.msg;
using tf2_msgs.msg;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Rig;

/// <summary>Wheels and a localiser. It obeys <c>cmd_vel</c>, knows nothing of plans, and prints its true position as <c>seconds x y</c>.</summary>
internal static class MobileBase
{
    private const double Period = 0.02;
    private const double Watchdog = 0.25;
    private const int StepsPerPose = 3;

    public static void Run(ITransport transport, string robot, string source, Pose start)
    {
        var (clock, body) = (TimeProvider.System, new DifferentialDrive(start, new FleetOptions().Motion));
        var (command, commandedAt, now) = (default(Velocity), 0.0, clock.Seconds());
        transport.Subscribe<Twist>("cmd_vel", Qos.Default, twist => (command, commandedAt) = (new Velocity(twist.Linear.X, twist.Angular.Z), clock.Seconds()));
        var publish = Localiser(transport, robot, source, start);
        for (var step = 0L; ; step++)
        {
            // The body keeps to the wall clock: after a hitch it has rolled on under its last command.
            for (now += Period; clock.Seconds() < now;)
                transport.SpinOnce(TimeSpan.FromSeconds(Math.Max(0, now - clock.Seconds())));
            body.Drive(now - commandedAt < Watchdog ? command : default, Period);
            Console.WriteLine($"{now:F3} {body.Pose.X:F4} {body.Pose.Y:F4}");
            if (step % StepsPerPose == 0)
                publish(body.Pose, DateTimeOffset.UnixEpoch.AddSeconds(now));
        }
    }

    // Except under "odom", odometry begins at zero, as that of real wheels does.
    private static Action<Pose, DateTimeOffset> Localiser(ITransport transport, string robot, string source, Pose start)
    {
        var (prefix, topic) = source == "shared_tf" ? ($"{robot}/", "/tf") : ("", "tf");
        var odometry = transport.CreatePublisher<Odometry>("odom", Qos.Default);
        var tf = transport.CreatePublisher<TFMessage>(topic, Qos.Default);
        var amcl = transport.CreatePublisher<PoseWithCovarianceStamped>("amcl_pose", Qos.Latched);
        Pose? fix = null;
        return (pose, time) =>
        {
            TransformStamped Link(string parent, string child, Pose place) => new()
            {
                Header = time.ToHeader(parent),
                ChildFrameId = child,
                Transform = { Translation = { X = place.X, Y = place.Y }, Rotation = place.ToMessage().Orientation },
            };

            var (frame, driven) = source == "odom" ? ("map", pose) : ($"{prefix}odom", start.Inverse().Compose(pose));
            odometry.Publish(new Odometry { Header = time.ToHeader(frame), Pose = { Pose = driven.ToMessage() } });
            if (source is "tf" or "shared_tf")
                tf.Publish(new TFMessage { Transforms = [Link("map", frame, start), Link(frame, $"{prefix}base_link", driven)] });
            if (source == "amcl" && (fix is not { } last || last.Position.DistanceTo(pose.Position) > 0.25 || Math.Abs(Pose.Turn(last.Yaw, pose.Yaw)) > 0.2))
                amcl.Publish(new PoseWithCovarianceStamped { Header = time.ToHeader("map"), Pose = { Pose = (fix = pose).Value.ToMessage() } });
        };
    }
}

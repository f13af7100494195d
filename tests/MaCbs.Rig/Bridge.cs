using System.Globalization;
using geometry_msgs.msg;
using MaCbs.Ros.Following;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using nav_msgs.msg;

namespace MaCbs.Rig;

/// <summary>
/// What ros_gz_bridge is to later Gazebos. It publishes each line <c>seconds x y yaw …</c> of its input as the clock and the robots' odometry,
/// waits for real time to catch up, and prints <c>linear angular error …</c>: each robot's <c>cmd_vel</c> and
/// tracking error.
/// </summary>
internal static class Bridge
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    public static void Run(ITransport transport, string[] robots)
    {
        var clock = transport.CreatePublisher<rosgraph_msgs.msg.Clock>("/clock", Qos.Default);
        var odometry = Array.ConvertAll(robots, robot => transport.CreatePublisher<Odometry>($"{robot}/odom", Qos.Default));
        var commands = Array.ConvertAll(robots, _ => new Twist());
        HashSet<int> awaited = [];
        var errors = Array.ConvertAll(robots, _ => new TrackingError());
        foreach (var (index, robot) in robots.Index())
        {
            transport.Subscribe<Twist>($"{robot}/cmd_vel", Qos.Default, twist =>
            {
                commands[index] = twist;
                awaited.Remove(index);
            });
            _ = new PlanFeed(
                transport,
                (order, _) => errors[index].Receive(order),
                (_, fault) => Console.Error.WriteLine(fault),
                $"{robot}/");
        }

        for (var began = TimeProvider.System.GetTimestamp(); Console.ReadLine() is { } line; began = TimeProvider.System.GetTimestamp())
        {
            var numbers = Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));
            var header = DateTimeOffset.UnixEpoch.AddSeconds(numbers[0]).ToHeader("map");
            clock.Publish(new() { Clock_ = header.Stamp });
            var poses = numbers[1..].Chunk(3).Select(pose => new Fleet.Pose(pose[0], pose[1], pose[2])).ToList();
            foreach (var (publisher, pose) in odometry.Zip(poses))
                publisher.Publish(new Odometry { Header = header, Pose = { Pose = pose.ToMessage() } });
            foreach (var (error, pose, command) in errors.Zip(poses, commands))
                error.See(pose, command.Linear.X);
            // A busy machine may keep a follower waiting. Its robot must not drive on by an old command meanwhile.
            awaited.Clear();
            awaited.UnionWith(Enumerable.Range(0, robots.Length).Where(index => IsMoving(commands[index])));
            while (TimeLeft(began) is { Ticks: > 0 } left)
                transport.SpinOnce(left);
            var answers = commands.Zip(errors, (twist, error) => $"{twist.Linear.X} {twist.Angular.Z} {error.Metres}");
            Console.WriteLine(string.Join(' ', answers));
        }

        TimeSpan TimeLeft(long began) =>
            (awaited.Count > 0 ? Patience : Period) - TimeProvider.System.GetElapsedTime(began);
    }

    private static bool IsMoving(Twist command) => command.Linear.X != 0 || command.Angular.Z != 0;
}

using System.Collections.Concurrent;
using System.Globalization;
using MaCbs.Fleet;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using nav_msgs.msg;

namespace MaCbs.Rig;

/// <summary>A map server and a dispatcher. It sends each line <c>robot x y</c> of its input once, as a goal, and prints the planner's status.</summary>
internal static class Site
{
    public static void Run(ITransport transport, OccupancyMap map)
    {
        transport.CreatePublisher<OccupancyGrid>("map", Qos.Latched).Publish(map.ToMessage(new() { FrameId = "map" }));
        var goals = transport.CreatePublisher<FleetGoal>("macbs_planner/goals", Qos.Default);
        transport.Subscribe<FleetStatus>("macbs_planner/status", Qos.Latched, status => status.Robots.ForEach(robot =>
            Console.WriteLine($"{robot.Robot} {robot.State} {robot.HasPose} {robot.Goal.Position.X} {robot.Goal.Position.Y} {robot.Reason}")));
        var lines = new ConcurrentQueue<string>();
        var reading = Task.Run(() =>
        {
            while (Console.ReadLine() is { } line)
                lines.Enqueue(line);
        });
        while (!reading.IsCompleted)
        {
            transport.SpinOnce(TimeSpan.FromMilliseconds(50));
            while (lines.TryDequeue(out var line) && line.Split(' ') is [var robot, var x, var y])
                goals.Publish(new FleetGoal { Goals = [new() { Robot = robot, Goal = new Pose(Number(x), Number(y)).ToMessage() }] });
        }
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}

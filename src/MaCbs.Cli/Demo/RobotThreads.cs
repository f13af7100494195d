using MaCbs.Fleet.Buildings;
using MaCbs.Formats.Missions;
using MaCbs.Ros.Transport;
using MaCbs.Simulation;
using MaCbs.Simulation.Network.Robots;
using Serilog.Core;

namespace MaCbs.Cli.Demo;

/// <summary>A mission's robots as nodes of this process, each on a thread.</summary>
/// <remarks>On loopback, ROS 2 Humble with Cyclone DDS has room for ten processes. One for each robot would leave none for the user's tools.</remarks>
internal sealed class RobotThreads : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly List<(string Name, Task Run)> robots;

    public RobotThreads(Mission mission, Building building, string space) => robots =
    [
        .. mission.Robots.Select(robot => (robot.Name, Task.Factory.StartNew(
            () => Run(robot, building, space),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default))),
    ];

    /// <summary>Names a robot that has failed, with the cause, or returns null.</summary>
    public string? Poll() => robots.Find(robot => robot.Run.IsFaulted) is ({ } name, var run) ? $"{name} ({run.Exception!.InnerException!.Message})" : null;

    public void Dispose()
    {
        stop.Cancel();
        Task.WhenAll(robots.Select(robot => robot.Run)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        stop.Dispose();
    }

    private void Run(MissionRobot robot, Building building, string space)
    {
        var site = building.Site;
        var names = new NodeNames(SimulatedRobotNode.Name, $"__ns:={space.TrimEnd('/')}/{robot.Name}");
        var body = new SimulatedRobot(robot.Start, building.Options, site.FindFloor(robot.Floor) ?? "")
        {
            Battery = SimulatedBattery.Of(robot.Name, site, robot.Charge),
        };
        using var transport = Transports.Open(names, Logger.None);
        using var node = new SimulatedRobotNode(transport, body, site, space, TimeProvider.System, Logger.None);
        node.Run(stop.Token);
    }
}

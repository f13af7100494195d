using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Transport;
using Serilog;

namespace MaCbs.Ros.Jobs;

/// <summary>Keeps each robot's work topics and its action server, as robots join and leave.</summary>
/// <param name="action">The action's name in a robot's namespace, or null for none.</param>
/// <param name="firstGoalId">Above the id of every goal of an earlier planner.</param>
internal sealed class WorkLinks(
    ITransport transport, IFleetControls fleet, Roster roster, string? action, long firstGoalId, TimeProvider time, ILogger log) : IDisposable
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(0.5);

    private readonly Dictionary<string, WorkLink> links = [];
#if !NO_NAV2_MSGS
    private readonly Dictionary<string, NavigateServer> servers = [];
#endif
    private bool offersAction = action is not null;
    private long updatedAt;
    private double turns;

    public void Update()
    {
        var coordinator = fleet.Coordinator;
        foreach (var robot in links.Keys.Where(robot => !coordinator.Robots.ContainsKey(robot)).ToList())
            Remove(robot);
        var before = turns;
        turns += Math.Min(1, time.GetElapsedTime(updatedAt).Duration() / Period);
        updatedAt = time.GetTimestamp();
        foreach (var (index, robot) in coordinator.Robots.Values.Index())
        {
            // Each robot has its own moment in the period, so that no step has to tell of them all.
            var phase = (double)index / coordinator.Robots.Count;
            var isDue = Math.Floor(turns + phase) > Math.Floor(before + phase);
            if (!links.ContainsKey(robot.Name))
                Add(robot.Name);
            if ((!isDue && !links[robot.Name].HasNews) || fleet.Jobs.Board.HasUnstoredProgress(robot.Name))
                continue;
            var report = coordinator.ReportOf(robot.Name);
            var forecast = GoalForecast.Of(robot, coordinator.Now);
            var header = time.GetUtcNow().ToHeader(roster.Frames?.Of(robot.Goal?.Floor ?? robot.Floor) ?? "");
            links[robot.Name].Update(report, forecast, header);
#if !NO_NAV2_MSGS
            var here = time.GetUtcNow().ToHeader(roster.Frames?.Of(robot.Floor) ?? "");
            servers.GetValueOrDefault(robot.Name)?.Update(report, forecast, here);
#endif
        }
    }

    public void Dispose() => links.Keys.ToList().ForEach(Remove);

    private void Add(string robot)
    {
        links[robot] = new WorkLink(transport, robot, fleet, firstGoalId);
        if (!offersAction)
            return;
        try
        {
#if NO_NAV2_MSGS
            throw new TransportException($"macbs_ros was built on ros2_dotnet without C# assemblies of nav2_msgs");
#else
            servers[robot] = new NavigateServer(transport, action!, robot, fleet, goal => roster.SetGoal(robot, goal), time);
#endif
        }
        catch (TransportException fault)
        {
            offersAction = false;
            log.Information("the action {Action:l} is not offered: {Reason:l}", action, fault.Message);
        }
    }

    private void Remove(string robot)
    {
        links[robot].Dispose();
        links.Remove(robot);
#if !NO_NAV2_MSGS
        servers.Remove(robot, out var server);
        server?.Dispose();
#endif
    }
}

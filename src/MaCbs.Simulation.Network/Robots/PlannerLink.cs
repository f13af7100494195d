using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using nav_msgs.msg;

namespace MaCbs.Simulation.Network.Robots;

/// <summary>The planner node of this namespace, from the side of whoever gives it work.</summary>
internal sealed class PlannerLink
{
    private static readonly TimeSpan RepeatAfter = TimeSpan.FromSeconds(1);

    private readonly TimeProvider clock;
    private readonly IPublisher<FleetGoal> goals;
    private readonly IPublisher<ZoneCommand> zoneCommands;
    private readonly Dictionary<string, bool> unseenZones = [];
    private readonly Dictionary<string, (Pose Pose, string? Floor)> unseen = [];
    private long? sentAt;

    /// <param name="onStatus">Called with the planner's time, in seconds, when <see cref="Reports"/> are new.</param>
    public PlannerLink(ITransport transport, TimeProvider clock, Action<double>? onStatus = null)
    {
        (this.clock, goals) = (clock, transport.CreatePublisher<FleetGoal>($"{PlannerParameters.NodeName}/goals", Qos.Default));
        zoneCommands = transport.CreatePublisher<ZoneCommand>($"{PlannerParameters.NodeName}/zone_commands", Qos.Default);
        transport.Subscribe<ZoneStates>($"{PlannerParameters.NodeName}/zones", Qos.Latched, states =>
        {
            foreach (var zone in states.Zones.Where(zone => unseenZones.GetValueOrDefault(zone.Name, !zone.Closed) == zone.Closed))
                unseenZones.Remove(zone.Name);
        });
        transport.Subscribe<FleetStatus>($"{PlannerParameters.NodeName}/status", Qos.Latched, status =>
        {
            Reports = status.ToReports();
            GoalsServed = status.GoalsServed.ToCounts();
            foreach (var report in Reports.Where(ShowsUnseenGoal))
                unseen.Remove(report.Robot);
            onStatus?.Invoke(status.Header.Stamp.ToSeconds());
        });
    }

    /// <summary>What the planner last said of each robot.</summary>
    public List<RobotReport> Reports { get; private set; } = [];

    public Fleet.Execution.GoalsServed GoalsServed { get; private set; }

    /// <summary>Whether the status has shown every goal that was given.</summary>
    public bool HasEveryGoal => unseen.Count == 0;

    public static void PublishFloor(ITransport transport, OccupancyMap? map, OccupancyMap? keepOut, TimeProvider clock,
        OccupancyMap? speedMask = null)
    {
        (Input<OccupancyGrid>, OccupancyMap?)[] grids =
            [(PlannerEndpoints.KeepOut, keepOut), (PlannerEndpoints.SpeedMask, speedMask), (PlannerEndpoints.Map, map)];
        foreach (var (input, grid) in grids)
        {
            if (grid is not null)
                transport.CreatePublisher<OccupancyGrid>(input.Name, input.Qos).Publish(grid.ToMessage(clock.GetUtcNow().ToHeader("map")));
        }
    }

    /// <summary>Gives a goal, which goes out with the next <see cref="SendGoals"/>.</summary>
    /// <remarks>With no floor it is on the robot's own.</remarks>
    public void SetGoal(string robot, Pose goal, string? floor)
    {
        unseen[robot] = (goal, floor);
        sentAt = null;
    }

    /// <summary>Opens or closes a zone, with the next <see cref="SendGoals"/>.</summary>
    public void SetZone(string zone, bool isClosed)
    {
        unseenZones[zone] = isClosed;
        sentAt = null;
    }

    /// <summary>A goal sent before the planner has found this publisher is lost, so each is repeated until the status shows it.</summary>
    public void SendGoals()
    {
        if (sentAt is { } then && clock.GetElapsedTime(then) < RepeatAfter)
            return;
        sentAt = clock.GetTimestamp();
        foreach (var (zone, isClosed) in unseenZones)
            zoneCommands.Publish(new ZoneCommand { Zone = zone, Closed = isClosed });
        foreach (var ofFloor in unseen.GroupBy(each => each.Value.Floor))
        {
            var given = ofFloor.Select(each => new RobotGoal { Robot = each.Key, Goal = each.Value.Pose.ToMessage() });
            goals.Publish(new FleetGoal { Header = { FrameId = ofFloor.Key ?? "map" }, Goals = [.. given] });
        }
    }

    private bool ShowsUnseenGoal(RobotReport report) => unseen.TryGetValue(report.Robot, out var goal)
        && report.Goal == goal.Pose.ToMessage().ToPose()
        && report.GoalFloor == (goal.Floor ?? report.GoalFloor);
}

using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Jobs;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Transport;
using MaCbs.Views.Pictures;
using visualization_msgs.msg;

namespace MaCbs.Ros.Markers;

/// <summary>Shows one floor of the fleet on <c>~/markers</c>.</summary>
/// <remarks>
/// The node's thread only takes a snapshot. Another draws and sends it, because a write can wait for a slow viewer, and releases must not.
/// </remarks>
/// <param name="time">The machine's, so that a pick shows while a simulation is paused.</param>
internal sealed class MarkerPublisher(ITransport transport, Coordinator coordinator, StatusPublisher status, TimeProvider time) : IDisposable
{
    public static readonly TimeSpan Period = TimeSpan.FromSeconds(0.2);

    private const string Subject = "markers";
    private const string FloorSubject = "rviz_floor";

    private readonly IPublisher<MarkerArray> publisher = PlannerEndpoints.Markers.Advertise(transport);
    private readonly MarkerBoard board = new();
    private readonly FleetFigures fleet = new();
    private (FleetPlanner? Planner, Figure[] Figures) roadmap = (null, []);
    private Task sending = Task.CompletedTask;
    private long? sentAt;

    public void Update(string? mapFrame, Choice choice)
    {
        if (mapFrame is null || coordinator.Building is not { } building || !sending.IsCompleted)
            return;
        if (sentAt is { } then && time.GetElapsedTime(then) < Period)
            return;
        var planner = building.Find(choice.Floor);
        if (planner is null)
            status.Warn(FloorSubject, $"rviz_floor: {building.Site.NoSuchFloor(choice.Floor)}");
        else
            status.Clear(FloorSubject);
        if (sending.Exception?.GetBaseException() is { } fault)
            status.Report(Subject, $"the markers could not be sent: {fault.Message}", fault);
        else
            status.Clear(Subject);
        sentAt = time.GetTimestamp();
        if (!publisher.HasHadSubscriber)
            return;
        var moment = new Moment(coordinator.Views, coordinator.ClosedZones, EquipmentView.Of(coordinator), choice);
        sending = Task.Run(() => Send(planner is null ? [] : Draw(planner, moment), mapFrame));
    }

    /// <summary>Waits for the last message, which needs the transport.</summary>
    public void Dispose() => sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();

    private Figure[] Draw(FleetPlanner floor, Moment moment)
    {
        if (roadmap.Planner != floor)
            roadmap = (floor, [.. BuildingFigures.WallsOf(floor), .. RoadmapFigures.Of(floor)]);
        return
        [
            .. roadmap.Figures,
            .. SiteFigures.Of(floor.Site, moment.Closed),
            .. BuildingFigures.Of(floor.Site, moment.Equipment),
            .. fleet.Of(moment.Robots, moment.Choice, floor.Options),
        ];
    }

    private void Send(Figure[] picture, string frame)
    {
        var news = board.Show(picture, frame);
        if (news is not [])
            publisher.Publish(new MarkerArray { Markers = news });
    }

    private sealed record Moment(
        IReadOnlyList<RobotView> Robots, IReadOnlySet<string> Closed, EquipmentView Equipment, Choice Choice);
}

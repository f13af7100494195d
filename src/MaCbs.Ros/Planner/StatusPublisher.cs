using diagnostic_msgs.msg;
using macbs_ros.msg;
using MaCbs.Fleet.Coordination;
using MaCbs.Ros.Citizenship;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using MaCbs.Search;
using Serilog;

namespace MaCbs.Ros.Planner;

/// <summary>Tells users how things stand, on <c>~/status</c>, on <c>/diagnostics</c> and in the log.</summary>
internal sealed class StatusPublisher(ITransport transport, Coordinator coordinator, TimeProvider time, ILogger log)
{
    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(1);

    private readonly IPublisher<FleetStatus> publisher = PlannerEndpoints.Status.Advertise(transport);
    private readonly IPublisher<DiagnosticArray> diagnostics = StandardEndpoints.Diagnostics.Advertise(transport);
    private readonly SortedDictionary<string, string> faults = [];
    private readonly Dictionary<string, RobotReport> told = [];
    private (string Reason, SearchResult? Search) toldOfFleet;
    private long? toldAt;
    private long? diagnosedAt;

    /// <summary>Shows a fault until its subject is cleared. The log gets it once, however often it recurs.</summary>
    public void Report(string subject, string fault, Exception? bug = null)
    {
        if (faults.GetValueOrDefault(subject) != fault)
            log.Error(bug, "{Fault:l}", faults[subject] = fault);
    }

    public void Clear(string subject) => faults.Remove(subject);

    /// <summary>Publishes soon after a change, and now and then for the poses.</summary>
    public void Update(string? mapFrame)
    {
        var gap = toldAt is { } then ? time.GetElapsedTime(then) : LongestGap;
        if (gap < ShortestGap)
            return;

        var reports = coordinator.Reports.ToList();
        var news = reports.FindAll(IsNews);
        var fleet = (Reason: string.Join("; ", mapFrame is null ? faults.Values.Append("waiting for the map") : faults.Values), coordinator.LastSearch);
        if (news.Count == 0 && fleet == toldOfFleet && gap < LongestGap)
            return;

        news.ForEach(Log);
        (toldOfFleet, toldAt) = (fleet, time.GetTimestamp());
        var status = new FleetStatus
        {
            Header = time.GetUtcNow().ToHeader(mapFrame ?? ""),
            Reason = fleet.Reason,
            LastSearch = fleet.LastSearch.ToMessage(),
            Robots = [.. reports.Select(report => report.ToMessage())],
        };
        publisher.Publish(status);
        if (diagnosedAt is { } last && time.GetElapsedTime(last) < LongestGap - ShortestGap)
            return;
        diagnosedAt = toldAt;
        diagnostics.Publish(DiagnosticsReport.Of(status, transport.Names.FullName[1..], faults.Count > 0));
    }

    private bool IsNews(RobotReport report) => told.GetValueOrDefault(report.Robot) is not { } last
        || (last.State, last.Reason, last.Goal, last.Pose is null) != (report.State, report.Reason, report.Goal, report.Pose is null);

    private void Log(RobotReport report)
    {
        told[report.Robot] = report;
        if (report.State == RobotState.Rejected)
            log.Warning("{Robot:l}: rejected: {Reason:l}", report.Robot, report.Reason);
        else if (report.State == RobotState.Arrived)
            log.Information("{Robot:l}: arrived", report.Robot);
        else if (report is { State: RobotState.Pending, Pose: null })
            log.Information("{Robot:l}: {Reason:l}", report.Robot, report.Reason);
        else
            log.Debug("{Robot:l}: {State} {Reason:l}", report.Robot, report.State, report.Reason);
    }
}

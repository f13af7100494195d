using diagnostic_msgs.msg;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.LowLevel;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using Serilog;

namespace MaCbs.Ros.Planner;

/// <summary>Tells users how things stand, on <c>~/status</c>, on <c>/diagnostics</c> and in the log.</summary>
internal sealed class StatusPublisher(ITransport transport, Coordinator coordinator, TimeProvider time, ILogger log)
{
    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(1);

    // A large fleet's status takes long to make, and always has news.
    private static readonly TimeSpan GapPerRobot = TimeSpan.FromSeconds(0.0005);

    private readonly IPublisher<FleetStatus> publisher = PlannerEndpoints.Status.Advertise(transport);
    private readonly IPublisher<DiagnosticArray> diagnostics = StandardEndpoints.Diagnostics.Advertise(transport);
    private readonly SortedDictionary<string, (string Text, bool IsError)> faults = [];
    private readonly Dictionary<string, string?> remarks = [];
    private readonly Dictionary<string, RobotReport> told = [];
    private (string Reason, SearchReport? Search) toldOfFleet;
    private long? toldAt;
    private long? diagnosedAt;

    /// <summary>Adds what the job layer has to say to a robot's report.</summary>
    public Func<RobotReport, RobotReport> Annotate { get; set; } = report => report;

    /// <summary>What was last published of the fleet as a whole.</summary>
    public string Reason => toldOfFleet.Reason ?? "";

    public IEnumerable<RobotReport> Reports => coordinator.Reports.Select(WithRemark).Select(Annotate);

    /// <summary>Shows a fault until its subject is cleared. The log gets it once, however often it recurs.</summary>
    public void Report(string subject, string fault, Exception? bug = null)
    {
        if (faults.GetValueOrDefault(subject).Text != fault)
            log.Error(bug, "{Fault:l}", (faults[subject] = (fault, true)).Text);
    }

    /// <summary>Like <see cref="Report"/>, for what need not be a fault.</summary>
    public void Warn(string subject, string text)
    {
        if (faults.GetValueOrDefault(subject).Text != text)
            log.Warning("{Text:l}", (faults[subject] = (text, false)).Text);
    }

    /// <summary>Adds to a robot's reason, until the next remark. Null adds nothing.</summary>
    public void Remark(string robot, string? remark) => remarks[robot] = remark;

    public void Forget(string robot)
    {
        remarks.Remove(robot);
        told.Remove(robot);
    }

    public void Clear(string subject) => faults.Remove(subject);

    /// <summary>Publishes soon after a change, and now and then for the poses.</summary>
    public void Update(string? mapFrame)
    {
        var gap = toldAt is { } then ? time.GetElapsedTime(then) : LongestGap;
        if (gap < ShortestGap || (gap < LongestGap && gap < coordinator.Robots.Count * GapPerRobot))
            return;

        if (coordinator.Standstill is { } standstill)
            Warn("progress", standstill);
        else
            Clear("progress");
        var reports = Reports.ToList();
        var texts = faults.Values.Select(fault => fault.Text);
        var news = reports.FindAll(IsNews);
        var fleet = (Reason: string.Join("; ", mapFrame is null ? texts.Append("waiting for the map") : texts), coordinator.LastSearch);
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
            GoalsServed = coordinator.GoalsServed.ToMessage(),
            Floors = coordinator.Building?.Site is null or { Floors: [], Doors: [] }
                ? []
                : reports.ConvertAll(report => report.ToFloorMessage()),
        };
        publisher.Publish(status);
        if (!diagnostics.HasHadSubscriber || (diagnosedAt is { } last && time.GetElapsedTime(last) < LongestGap - ShortestGap))
            return;
        diagnosedAt = toldAt;
        var hasFault = faults.Values.Any(fault => fault.IsError);
        var equipment = EquipmentHealth.Of(coordinator);
        diagnostics.Publish(DiagnosticsReport.Of(status, equipment, transport.Names.FullName[1..], hasFault));
    }

    private RobotReport WithRemark(RobotReport report) => remarks.GetValueOrDefault(report.Robot) is { } remark
        ? report with { Reason = report.Reason == "" ? remark : $"{report.Reason}; {remark}" }
        : report;

    private bool IsNews(RobotReport report) => told.GetValueOrDefault(report.Robot) is not { } last
        || (last.State, last.Reason, last.Goal) != (report.State, report.Reason, report.Goal)
        || last.Pose.HasValue != report.Pose.HasValue
        || (last.Floor, last.GoalFloor) != (report.Floor, report.GoalFloor);

    private void Log(RobotReport report)
    {
        var wasHeld = told.GetValueOrDefault(report.Robot)?.State == RobotState.Held;
        told[report.Robot] = report;
        if (report.State == RobotState.Rejected)
            log.Warning("{Robot:l}: rejected: {Reason:l}", report.Robot, report.Reason);
        else if (report.State == RobotState.Held && !wasHeld)
            log.Warning("{Robot:l}: held: {Reason:l}", report.Robot, report.Reason);
        else if (report.State == RobotState.Arrived)
            log.Information("{Robot:l}: arrived", report.Robot);
        else if (report is { State: RobotState.Pending, Pose: null })
            log.Information("{Robot:l}: {Reason:l}", report.Robot, report.Reason);
        else
            log.Debug("{Robot:l}: {State} {Reason:l}", report.Robot, report.State, report.Reason);
    }
}

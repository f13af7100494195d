using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Json;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using Serilog;

namespace MaCbs.Ros.Planner;

/// <summary>Opens and closes zones, keeps that on disk, and publishes how each zone stands.</summary>
internal sealed class ZoneSwitch
{
    private const string Commanding = "zone command";
    private const string Keeping = "zone file";

    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(1);

    private readonly Coordinator coordinator;
    private readonly SiteKeeper site;
    private readonly StatusPublisher status;
    private readonly TimeProvider time;
    private readonly ILogger log;
    private readonly string? path;
    private readonly IPublisher<ZoneStates> publisher;
    private List<ZoneReport> told = [];
    private long lookedAt;
    private long toldAt;
    private string? damage;
    private bool isBehind;

    /// <param name="stateFile">Null keeps nothing.</param>
    public ZoneSwitch(
        ITransport transport, Coordinator coordinator, SiteKeeper site, string? stateFile, StatusPublisher status, TimeProvider time, ILogger log)
    {
        this.coordinator = coordinator;
        this.site = site;
        this.status = status;
        this.time = time;
        this.log = log;
        path = stateFile is null ? null : ZoneFile.PathBeside(stateFile);
        publisher = PlannerEndpoints.Zones.Advertise(transport);
        PlannerEndpoints.ZoneCommands.Subscribe(transport, Receive);
        PlannerEndpoints.SetZone.Serve(transport, request =>
        {
            var answer = Set(request.Zone, request.Closed);
            return new SetZone_Response { Success = answer.IsSuccess, Reason = answer.Reason };
        });
        Resume();
    }

    public bool IsDamaged => damage is not null;

    /// <summary>A zone opens only once that is stored. It closes in any case, and that is stored when it can be.</summary>
    public Answer Set(string zone, bool isClosed)
    {
        if (site.InForce.FindZone(zone) is null)
            return new Answer(Verdict.Unknown, site.InForce.NoZone(zone));
        if (!isBehind && coordinator.SwitchedZones.TryGetValue(zone, out var wasClosed) && wasClosed == isClosed)
            return new Answer(Verdict.Repeated);
        var fault = Store(new Dictionary<string, bool>(coordinator.SwitchedZones) { [zone] = isClosed });
        if (fault is not null && !isClosed)
            return new Answer(Verdict.Unavailable, fault);
        coordinator.SetZone(zone, isClosed);
        log.Information("the zone {Zone:l} is now {State:l}", Wording.Quote(zone), isClosed ? "closed" : "open");
        if (fault is null)
            return new Answer(Verdict.Accepted);
        isBehind = true;
        status.Report(Keeping, damage ?? $"a restart would forget which zones are closed: {fault}");
        return new Answer(Verdict.Unavailable, $"this holds, but a restart would forget it: {fault}");
    }

    /// <summary>Publishes soon after a change, and now and then.</summary>
    public void Update(string? mapFrame)
    {
        if (mapFrame is null || time.GetElapsedTime(lookedAt) < ShortestGap)
            return;
        lookedAt = time.GetTimestamp();
        if (isBehind)
            Store(coordinator.SwitchedZones);
        List<ZoneReport> reports = [.. coordinator.ZoneReports];
        var isNews = reports.Count != told.Count || !reports.Zip(told, AreAlike).All(alike => alike);
        if (!isNews && (reports is [] || time.GetElapsedTime(toldAt) < LongestGap))
            return;
        told = reports;
        toldAt = lookedAt;
        publisher.Publish(new ZoneStates
        {
            Header = time.GetUtcNow().ToHeader(mapFrame),
            Zones = reports.ConvertAll(report =>
                new ZoneState { Name = report.Zone.Name, Closed = report.IsClosed, Waiting = [.. report.Waiting], Inside = [.. report.Inside] }),
        });
    }

    private static bool AreAlike(ZoneReport a, ZoneReport b) =>
        a.Zone == b.Zone && a.IsClosed == b.IsClosed && a.Waiting.SequenceEqual(b.Waiting) && a.Inside.SequenceEqual(b.Inside);

    private void Receive(ZoneCommand command)
    {
        var answer = Set(command.Zone, command.Closed);
        if (answer.IsSuccess)
            status.Clear(Commanding);
        else
            status.Report(Commanding, $"zone command refused: {answer.Reason}");
    }

    /// <summary>Returns why they could not be stored, or null.</summary>
    private string? Store(IReadOnlyDictionary<string, bool> zones)
    {
        if (path is null || damage is not null)
            return damage;
        try
        {
            ZoneFile.Write(path, zones);
            isBehind = false;
            status.Clear(Keeping);
            return null;
        }
        catch (InputException fault)
        {
            return fault.Message;
        }
    }

    private void Resume()
    {
        if (path is null || !File.Exists(path))
            return;
        try
        {
            foreach (var (zone, isClosed) in ZoneFile.Read(path))
            {
                coordinator.SetZone(zone, isClosed);
                if (site.InForce.FindZone(zone) is { } known && known.IsClosed != isClosed)
                    log.Information("the zone {Zone:l} stays {State:l}, by {Path:l}", Wording.Quote(zone), isClosed ? "closed" : "open", path);
            }
        }
        catch (InputException fault)
        {
            damage = StateKeeper.Damage(fault.Message, "which zones are closed");
            status.Report(Keeping, damage);
        }
    }
}

using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Sites;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.srv;
using Serilog;

namespace MaCbs.Ros.Planner;

/// <summary>Holds the site in force, and loads the file again when asked. A new site is on trial until its roadmaps have been made.</summary>
internal sealed class SiteKeeper
{
    private const string Subject = "site";

    private readonly string path;
    private readonly string mapPath;
    private readonly StatusPublisher status;
    private readonly Roster roster;
    private readonly FloorInput floors;
    private readonly ILogger log;
    private readonly IPublisher<macbs_ros.msg.VehicleSite> sites;
    private readonly HashSet<string> everVehicles = [];
    private FileMap? mapInForce;
    private (Site Site, FileMap? Map, TaskCompletionSource<Answer> Reply)? trial;

    /// <param name="parameters">They name the site file and the map file, if any.</param>
    /// <exception cref="InputException">The file is wrong. To go on without it would mean planning for other robots, and with no rules.</exception>
    public SiteKeeper(
        ITransport transport, ParameterSet parameters, Roster roster, FloorInput floors, StatusPublisher status, ILogger log)
    {
        path = parameters.SitePath();
        mapPath = parameters.PathOf(PlannerParameters.MapFile);
        this.roster = roster;
        this.floors = floors;
        this.status = status;
        this.log = log;
        sites = PlannerEndpoints.Site.Advertise(transport);
        var (site, map) = Read();
        Use(site, map);
        PlannerEndpoints.ReloadSite.ServeLater(transport, _ => Reload().ContinueWith(
            reload => new ReloadSite_Response { Success = reload.Result.IsSuccess, Reason = reload.Result.Reason },
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default));
    }

    public Site InForce { get; private set; } = Site.Empty;

    public bool IsReloading => trial is not null;

    /// <summary>The site that the next roadmaps are for.</summary>
    public Site Wanted => trial?.Site ?? InForce;

    /// <summary>Takes what came of making a site's roadmaps.</summary>
    /// <param name="site">The one that they were made for.</param>
    /// <param name="fault">A trap, or whatever else is wrong.</param>
    /// <returns>Whether to use them. A fault in the site in force is only reported, as its other rules must still hold.</returns>
    public bool Judge(Site site, string? fault)
    {
        if (site != InForce && site != trial?.Site)
            return false;
        if (site != InForce)
            fault ??= FindStranded(site);
        if (site == InForce || fault is null)
            Show(fault);
        if (site != trial?.Site)
            return true;
        var (_, map, reply) = trial.Value;
        trial = null;
        if (fault is null)
            Use(site, map);
        else if (mapInForce is not null)
            floors.Use(mapInForce);
        reply.SetResult(fault is null ? new Answer(Verdict.Accepted) : Refuse(fault));
        return fault is null;
    }

    /// <summary>Names a robot that a new site would leave on no floor, or in a lift that it lacks. Or null.</summary>
    private string? FindStranded(Site site)
    {
        var coordinator = roster.Coordinator;
        var lost = coordinator.Robots.Values.FirstOrDefault(robot =>
            robot is { IsBooked: true, IsFloorInDoubt: false, Floor: not "" }
            && InForce.FindFloor(robot.Floor) is not null
            && site.FindFloor(robot.Floor) is null);
        if (lost is not null)
            return $"it has no floor {Wording.Quote(lost.Floor)}, on which {lost.Name} stands; move or remove that";
        var dropped = coordinator.Equipment.Lifts.FirstOrDefault(keeper =>
            keeper.IsOccupied && site.Lifts.All(lift => lift.Name != keeper.Lift.Name));
        return dropped is null
            ? null
            : $"it has no lift {Wording.Quote(dropped.Lift.Name)}, in which {dropped.Rider!.Name} stands";
    }

    private (Site Site, FileMap? Map) Read()
    {
        var site = path == "" ? Site.Empty : SiteFile.Read(path);
        DrivingMargin.Require(site);
        floors.Listen(site);
        if (mapPath == "")
            return (site, null);
        var map = FloorInput.ReadMap(mapPath, site, remark => log.Warning("{Remark:l}", remark));
        floors.Use(map);
        return (site, map);
    }

    /// <summary>A vehicle that the file no longer names is still on the floor, so it keeps its shape.</summary>
    private Site WithRemovedVehicles(Site site)
    {
        var named = site.Robots.Select(robot => robot.Name.TrimStart('/')).ToHashSet();
        var removed = InForce.Robots
            .Where(robot => everVehicles.Contains(robot.Name) && roster.Has(robot.Name))
            .Where(robot => !named.Contains(robot.Name.TrimStart('/')))
            .ToList();
        var theirTypes = removed.Select(robot => robot.Type).OfType<TypeSettings>();
        var types = site.Types.UnionBy(theirTypes, type => type.Name).ToList();
        var kept = removed.Select(robot =>
            new SiteRobot(robot.Name, types.Find(type => type.Name == robot.Type?.Name)) { Floor = robot.Floor });
        return new Site(types, [.. site.Robots, .. kept], site.Places, site.Zones)
        {
            Text = site.Text,
            Layout = site.Layout,
            Floors = site.Floors,
            Lifts = site.Lifts,
            Doors = site.Doors,
        };
    }

    private void Show(string? trap)
    {
        if (trap is null)
            status.Clear(Subject);
        else
            status.Report(Subject, trap);
    }

    /// <summary>Reads the site file and the map file again. It ends once the site is in force, or refused.</summary>
    public Task<Answer> Reload()
    {
        if (path + mapPath == "")
            return Task.FromResult(Refuse("the node was started with no site_file and no map_file", Verdict.Conflict));
        if (trial is not null)
            return Task.FromResult(Refuse("the last reload is not yet done", Verdict.Conflict));
        try
        {
            var (read, map) = Read();
            var site = WithRemovedVehicles(read);
            var reply = new TaskCompletionSource<Answer>();
            trial = (site, map, reply);

            // Without a map there is nothing more to judge it by.
            if (roster.MapFrame is null)
                Judge(site, null);
            return reply.Task;
        }
        catch (InputException fault)
        {
            return Task.FromResult(Refuse(fault.Message));
        }
    }

    private Answer Refuse(string reason, Verdict verdict = Verdict.Impossible)
    {
        log.Warning("site refused, and the old one stays: {Reason:l}", reason);
        return new Answer(verdict, reason);
    }

    private void Use(Site site, FileMap? map)
    {
        InForce = site;
        mapInForce = map;
        if (map is not null)
            floors.Publish(map);
        everVehicles.UnionWith(site.Robots.Where(robot => robot.Vehicle is not null).Select(robot => robot.Name));
        sites.Publish(site.ToMessage());
        roster.Join(site.Robots.Select(robot => robot.Name), "site robots");
        foreach (var remark in site.Remarks)
            log.Warning("{Remark:l}", remark);
        if (path != "")
        {
            log.Information(
                "site: {Types:l}, {Robots:l}, {Places:l} and {Zones:l}, from {Path:l}",
                Wording.Count(site.Types.Count, "type"),
                Wording.Count(site.Robots.Count, "robot"),
                Wording.Count(site.Places.Count, "place"),
                Wording.Count(site.Zones.Count, "zone"),
                path);
        }
    }
}

using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Loop;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Buildings;
using MaCbs.Ros.Diagnosis;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Jobs;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Markers;
using MaCbs.Ros.NodeServices;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using Serilog;

namespace MaCbs.Ros.Nodes;

/// <summary>The node <c>macbs_planner</c>: it runs the fleet's loop on topics, threads and files.</summary>
/// <remarks>Its topics last as long as the transport.</remarks>
internal sealed class PlannerNode : IFleetControls, IDisposable
{
    /// <summary>Messages are taken as they come, and acted on this often, so that a large fleet's poses cost one pass and not one each.</summary>
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(20);

    private const int MostEdgesExplained = 3;

    private static readonly TimeSpan BetweenLooksForSubscribers = TimeSpan.FromSeconds(0.2);

    private readonly ITransport transport;
    private readonly ParameterServices settings;
    private readonly TimeProvider time;
    private readonly ILogger log;
    private readonly Coordinator coordinator;
    private readonly StatusPublisher status;
    private readonly FloorInput floors;
    private readonly EquipmentLink equipment;
    private readonly Roster roster;
    private readonly ClockWatch clock;
    private readonly Lateness lateness;
    private readonly SiteKeeper site;
    private readonly ZoneSwitch zones;
    private readonly StateLock? stateLock;
    private readonly StateKeeper state;
    private readonly JobKeeper jobs;
    private readonly JobServices jobServices;
    private readonly WorkLinks workLinks;
    private readonly Worker worker;
    private readonly Worker allocationWorker;
    private readonly FleetLoop loop;
    private readonly DryRuns dryRuns;
    private readonly Picker picker;
    private readonly MarkerPublisher markers;
    private readonly Pacer advice;
    private readonly Pacer newSubscribers;
    private readonly Action sendLog = () => { };
    private long steppedAt;

    public PlannerNode(ITransport transport, ParameterSet parameters, TimeProvider machineTime, ILogger log, RosoutSink? rosout = null)
    {
        (this.transport, this.log, steppedAt) = (transport, log, machineTime.GetTimestamp());
        DrivingMargin.Require(parameters.FleetOptions);

        // Before any topic, so that a second planner is never heard.
        var statePath = StateKeeper.PathOf(parameters.Get(PlannerParameters.StateFile), transport.Names, Environment.GetEnvironmentVariable);
        stateLock = statePath is null ? null : new StateLock(statePath, transport.Names.FullName);
        time = parameters.Get(PlannerParameters.UseSimTime) ? new RosClock(transport, machineTime) : machineTime;
        if (rosout is not null && StandardEndpoints.Rosout.Advertise(transport) is var publisher)
            sendLog = () => rosout.SendTo(publisher);
        settings = new ParameterServices(transport, parameters, time, log);
        // Counting on from the microseconds of the clock keeps revisions and goals' ids growing across a restart.
        var firstNumber = (long)(machineTime.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalMicroseconds;
        coordinator = new Coordinator(firstNumber);
        worker = new Worker(transport.Wake);
        allocationWorker = new Worker(transport.Wake);
        status = new StatusPublisher(transport, coordinator, time, log);
        floors = new FloorInput(transport, status, machineTime);
        equipment = new EquipmentLink(transport, coordinator, status, time, machineTime);
        clock = new ClockWatch(time, status);
        var poseRules = new PoseRules(parameters, time, log);
        lateness = new Lateness(coordinator, poseRules, machineTime);
        roster = new Roster(transport, this, status, poseRules, lateness, log);
        new RosterServices(this, roster, log).Serve(transport);
        dryRuns = new DryRuns(transport, coordinator, roster);
        picker = new Picker(transport, coordinator, roster, status, log);
        markers = new MarkerPublisher(transport, coordinator, status, machineTime);
        advice = new Pacer(machineTime);
        newSubscribers = new Pacer(machineTime, BetweenLooksForSubscribers);
        site = new SiteKeeper(transport, parameters, roster, floors, status, log);
        roster.Join(parameters.Get(PlannerParameters.Robots));

        state = new StateKeeper(statePath, roster, status, machineTime, log);
        state.Resume();
        zones = new ZoneSwitch(transport, coordinator, site, statePath, status, time, log);
        jobs = new JobKeeper(coordinator, statePath, status, machineTime, log);
        loop = NewLoop();

        foreach (var robot in coordinator.Robots.Keys.Where(_ => zones.IsDamaged || jobs.IsDamaged))
            coordinator.Brake(robot, HazardCause.DamagedFile);
        status.Annotate = Jobs.Annotate;
        jobServices = new JobServices(transport, this, log);
        var action = parameters.Get(PlannerParameters.NavigateAction);
        workLinks = new WorkLinks(transport, this, roster, action == "none" ? null : action, firstNumber, time, log);
        workLinks.Update();
        var mapTopic = transport.Names.ResolveTopic(PlannerEndpoints.Map.Name);
        if (floors.HasMap)
            log.Information("plans on the map of map_file");
        else if (!FloorInput.UsesMapTopic(Site))
            log.Information("plans on the site's {Floors:l}", Wording.Count(Site.Floors.Count, "floor"));
        else if (WhyMapIsNeeded() is null)
            log.Information("plans on the site's layouts, and on a map too if one comes on {Topic:l}", mapTopic);
        else
            log.Information("waiting for a map on {Topic:l}", mapTopic);
    }

    /// <summary>Whether another thread is making a roadmap, searching or sharing out jobs.</summary>
    public bool IsWorking => worker.IsRunning || dryRuns.IsRunning || allocationWorker.IsRunning;

    public bool IsReloading => site.IsReloading;

    public Coordinator Coordinator => coordinator;

    public JobRunner Jobs => jobs.Runner;

    public Site Site => site.InForce;

    public string Reason => status.Reason;

    public IEnumerable<RobotReport> Reports => status.Reports;

    public Answer SetZone(string zone, bool isClosed) => zones.Set(zone, isClosed);

    public string? Store(IReadOnlyList<RobotMemo> robots) => state.Store(robots);

    public Answer Join(string robot)
    {
        if (roster.Join(robot) is { } mistake)
            return new Answer(Verdict.Invalid, mistake);
        if (state.Enlist(roster.NameOf(robot)!, coordinator.Memos) is not { } fault)
            return new Answer(Verdict.Accepted);
        roster.Leave(roster.NameOf(robot)!);
        return new Answer(Verdict.Unavailable, fault);
    }

    public Task<Answer> ReloadSite() => site.Reload();

    public void Leave(string robot) => roster.Leave(robot);

    /// <param name="between">Called on the node's thread, at least once a <see cref="Period"/>.</param>
    public void Run(Action? between, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            SpinOnce();
            between?.Invoke();
        }
        state.Store(coordinator.Memos);
        equipment.LetGo();
    }

    /// <summary>Takes the messages that come within one <see cref="Period"/> at most, and does what is due.</summary>
    public void SpinOnce()
    {
        transport.SpinOnce(Period - TimeSpan.FromTicks(Math.Min(Period.Ticks, time.GetElapsedTime(steppedAt).Ticks)));
        var viewed = settings.Current.Get(PlannerParameters.RvizFloor);
        picker.WantedFloor = viewed == "auto" ? null : viewed;
        picker.Update();
        markers.Update(roster.MapFrame, picker.Choice);
        if (!worker.HasOutcome && time.GetElapsedTime(steppedAt) < Period)
            return;

        steppedAt = time.GetTimestamp();
        coordinator.Timeouts = new Timeouts(settings.Current.Get(PlannerParameters.PoseTimeout), settings.Current.Get(PlannerParameters.StallTimeout));
        coordinator.QueueOrder = settings.Current.Get(PlannerParameters.QueueOrder);
        if (advice.IsDue)
            Advise();
        var seconds = clock.Read();
        lateness.NoteStep();
        var isStored = loop.Step(seconds, roster.Observe, roster.Send);
        if (newSubscribers.IsDue)
        {
            newSubscribers.Restart();
            roster.ServeNewSubscribers();
        }
        equipment.Update();
        jobs.Update(settings.Current.Get(PlannerParameters.JobHistoryDays));

        // While the worker is busy, a roadmap for a new map or new parameters may be on its way.
        if (!worker.IsBusy || coordinator.IsSearching)
            dryRuns.Step(settings.Current.SearchOptions, time.Seconds());
        jobServices.Update();
        sendLog();

        // A goal that came on a topic is reported only once it is stored.
        if (!isStored)
            return;
        status.Update(roster.MapFrame);
        zones.Update(roster.MapFrame);
        workLinks.Update();
    }

    public void Dispose()
    {
        worker.Dispose();
        allocationWorker.Dispose();
        workLinks.Dispose();
        jobs.Dispose();
        markers.Dispose();
        dryRuns.Dispose();
        roster.Dispose();
        stateLock?.Dispose();
    }

    private void Advise()
    {
        advice.Restart();
        var publishers = new Publishers(transport);
        floors.Advise(publishers, Site);
        roster.Advise(publishers);
    }

    private FleetLoop NewLoop()
    {
        var made = new FleetLoop(coordinator, jobs.Runner)
        {
            PlanningWorker = worker,
            AllocationWorker = allocationWorker,
            Store = new PlannerFiles(state, zones, jobs),
            Search = () => settings.Current.SearchOptions,
        };
        made.PlanningWorkerFree += TakeFloor;
        made.RoundEnded += NoteRound;
        made.RoundFailed += fault =>
            status.Report("search", $"the search failed, and will be tried again: {fault.Message}", fault);
        made.AllocationEnded += jobs.NoteAllocation;
        return made;
    }

    private void TakeFloor()
    {
        if (site.Wanted != Site && floors.FindSilence(site.Wanted) is { } silence)
            site.Judge(site.Wanted, silence);
        var mayLackMap = FloorInput.UsesMapTopic(site.Wanted) && !floors.HasMap && roster.MapFrame is null;
        var need = mayLackMap ? WhyMapIsNeeded() : null;
        if (need is not null && site.Wanted.Layouts.Any())
            status.Warn("floor", need);
        else if (floors.FindSilence(site.Wanted) is { } awaited)
            status.Warn("floor", awaited);
        else
            status.Clear("floor");
        var plan = need is null ? floors.Take(settings.Current.FleetOptions, site.Wanted) : null;
        if (plan is not null)
            StartRoadmaps(plan);
    }

    /// <summary>
    /// A resumed goal of a robot that roams would be rejected if the fleet started before its map came.
    /// </summary>
    private string? WhyMapIsNeeded()
    {
        var underway = coordinator.Robots.Where(robot => robot.Value.Goal is { IsLive: true })
            .Select(robot => robot.Key);
        return MapNeed.OfRobots(site.Wanted, settings.Current.Get(PlannerParameters.Robots).Concat(underway))
            ?? MapNeed.OfState(state.ResumedFrame);
    }

    private void StartRoadmaps(BuildingInput plan) => worker.Start(
        _ =>
        {
            var building = floors.Build(plan, remark => log.Warning("{Remark:l}", remark));
            var terrains = building.Floors.Select(floor => floor.Terrains);
            var unused = terrains.SelectMany(each => SiteSurvey.UnusedEdges(each, MostEdgesExplained));
            return (Building: building, Trap: BuildingSurvey.FindFault(building), Unused: unused.ToList());
        },
        made =>
        {
            var named = settings.Current.Get(PlannerParameters.Robots);
            var lacksMap = FloorInput.UsesMapTopic(plan.Site) && plan.Floors[0].Heard.Map is null;
            var need = lacksMap && plan.Site != Site ? MapNeed.OfRobots(plan.Site, named) : null;
            if (site.Judge(plan.Site, need is null ? made.Trap : $"{need}, and there is no map"))
                Use(made.Building, plan.Frames, made.Unused);
        },
        fault =>
        {
            var bug = fault is ArgumentException or InputException ? null : fault;
            if (plan.Site == Site)
                status.Report("roadmap", $"map refused: {fault.Message}", bug);
            else
                site.Judge(plan.Site, fault.Message);
        });

    private void Use(Building building, FloorFrames frames, List<string> unusedEdges)
    {
        foreach (var floor in building.Floors.Where(floor => floor.HasMap))
        {
            var map = floor.Map;
            var name = floor.Site.Floor;
            var owner = name == "" ? "" : $", for {Wording.Quote(name)}";
            log.Information(
                "map: {Width} x {Height} cells of {Resolution} m in the frame {Frame:l}{Floor:l}",
                map.Width, map.Height, map.Resolution, frames.Of(name), owner);
        }
        if (unusedEdges is [])
            status.Clear("layout");
        else
            status.Warn("layout", string.Join("; ", unusedEdges));
        status.Clear("roadmap");
        roster.UseFrames(frames);
        coordinator.UseBuilding(building);
        // Now, or else a stream of maps could keep the worker from ever searching.
        loop.StartRound();
    }

    private void NoteRound(SearchReport? report)
    {
        if (report?.ToMessage() is { } search)
        {
            log.Information(
                "searched in {Seconds:0.000} s: {Status:l}, sum of costs {Cost}, lower bound {Bound}",
                search.SearchSeconds, search.Status, search.SumOfCosts, search.LowerBound);
        }
        status.Clear("search");
    }
}

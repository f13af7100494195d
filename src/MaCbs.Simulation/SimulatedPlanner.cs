using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Loop;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>The node's loop, with no ROS and no second thread.</summary>
internal sealed class SimulatedPlanner : IFleetControls, IFleetStore, IDisposable
{
    private const long RevisionsPerLife = 1L << 40;

    private readonly string? storePath;
    private readonly SearchOptions search;
    private readonly Func<double> clock;
    private readonly SimulatedWorker allocationWorker;
    private JobDatabase store;
    private FleetLoop loop;
    private long lives;

    /// <param name="building">Has the maps and the site.</param>
    /// <param name="search">As the parameters have it.</param>
    /// <param name="clock">The simulated seconds.</param>
    /// <param name="storePath">That of the job store. Null keeps it in memory.</param>
    public SimulatedPlanner(Building building, SearchOptions search, Func<double> clock, string? storePath = null)
    {
        this.storePath = storePath;
        store = new JobDatabase(storePath, TimeProvider.System);
        this.search = search;
        this.clock = clock;
        PlanningWorker = new SimulatedWorker(clock);
        allocationWorker = new SimulatedWorker(clock);
        Coordinator = new Coordinator();
        Coordinator.UseBuilding(building);
        Jobs = NewRunner();
        loop = NewLoop();
    }

    /// <summary>Hears of each change to a job, across restarts.</summary>
    public event Action<JobEvent>? JobChanged;

    /// <summary>Hears of each round of planning that has been taken, across restarts.</summary>
    public event Action? RoundEnded;

    public Coordinator Coordinator { get; private set; }

    public JobRunner Jobs { get; private set; }

    public Site Site => Coordinator.Building!.Site;

    public string Reason => Coordinator.Standstill ?? "";

    public IEnumerable<RobotReport> Reports => Coordinator.Reports.Select(Jobs.Annotate);

    public SimulatedWorker PlanningWorker { get; }

    /// <summary>The jobs' time at the start. Unix seconds make due times work over HTTP. Set it before the first job.</summary>
    public double Epoch { get; set; }

    bool IFleetStore.IsDown => false;

    bool IFleetStore.IsReady => true;

    public Answer SetZone(string zone, bool isClosed)
    {
        if (Site.FindZone(zone) is null)
            return new Answer(Verdict.Unknown, Site.NoZone(zone));
        Coordinator.SetZone(zone, isClosed);
        return new Answer(Verdict.Accepted);
    }

    /// <summary>A restart takes the robots from the coordinator itself, so this cannot fail.</summary>
    public string? Store(IReadOnlyList<RobotMemo> robots) => null;

    bool IFleetStore.TryCover(Coordinator coordinator) => true;

    public Answer Join(string robot) => new(Verdict.Conflict, "a simulated fleet has only the robots that it started with");

    public Task<Answer> ReloadSite() =>
        Task.FromResult(new Answer(Verdict.Conflict, "a simulated fleet keeps the site that it started with"));

    public void Leave(string robot) => Coordinator.Leave(robot);

    /// <summary>Forgets all that a killed node would: it keeps only what the state file, the zone file and the job store hold.</summary>
    public void Restart()
    {
        var (old, rule) = (Coordinator, Jobs.Rule);
        lives++;
        Coordinator = new Coordinator(lives * RevisionsPerLife)
        {
            QueueOrder = old.QueueOrder,
            Techniques = old.Techniques,
            Horizon = old.Horizon,
        };
        Coordinator.Equipment.Rule = old.Equipment.Rule;
        foreach (var memo in old.Memos)
            Coordinator.Restore(memo);
        foreach (var (zone, isClosed) in old.SwitchedZones)
            Coordinator.SetZone(zone, isClosed);
        Coordinator.UseBuilding(old.Building!);
        if (storePath is not null)
        {
            store.Dispose();
            store = new JobDatabase(storePath, TimeProvider.System);
        }
        Jobs = NewRunner();
        Jobs.Rule = rule;
        PlanningWorker.Drop();
        allocationWorker.Drop();
        loop = NewLoop();
    }

    /// <summary>One step of the loop, at the clock's time.</summary>
    /// <param name="observe">Gives the coordinator the poses that have come.</param>
    /// <param name="send">Takes each order that has changed.</param>
    public void Step(Action observe, Action<RobotOrder> send) => loop.Step(clock(), observe, send);

    public void Dispose() => store.Dispose();

    private FleetLoop NewLoop()
    {
        var made = new FleetLoop(Coordinator, Jobs)
        {
            PlanningWorker = PlanningWorker,
            AllocationWorker = allocationWorker,
            Store = this,
            Search = () => search,
        };
        made.RoundEnded += _ => RoundEnded?.Invoke();
        return made;
    }

    private JobRunner NewRunner()
    {
        var runner = new JobRunner(Coordinator, store, () => Epoch + clock());
        runner.Board.Changed += change => JobChanged?.Invoke(change);
        return runner;
    }
}

using System.Diagnostics;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>What the node does, with no ROS and no second thread: a coordinator, its searches and its jobs.</summary>
internal sealed class SimulatedPlanner : IFleetControls, IDisposable
{
    private const long RevisionsPerLife = 1L << 40;

    private readonly JobDatabase store = new(null, TimeProvider.System);
    private readonly FleetPlanner planner;
    private readonly SearchOptions search;
    private readonly Func<double> clock;
    private (FleetUpdate Update, double Due)? running;
    private long lives;

    /// <param name="planner">Has the map and the site.</param>
    /// <param name="search">As the parameters have it.</param>
    /// <param name="clock">The simulated seconds.</param>
    public SimulatedPlanner(FleetPlanner planner, SearchOptions search, Func<double> clock)
    {
        this.planner = planner;
        this.search = search;
        this.clock = clock;
        Coordinator = new Coordinator();
        Coordinator.UsePlanner(planner);
        Jobs = NewRunner();
    }

    /// <summary>Hears of each change to a job, across restarts.</summary>
    public event Action<JobEvent>? JobChanged;

    public Coordinator Coordinator { get; private set; }

    public JobRunner Jobs { get; private set; }

    public Site Site => planner.Site;

    public string Reason => Coordinator.Standstill ?? "";

    public IEnumerable<RobotReport> Reports => Coordinator.Reports.Select(Jobs.Annotate);

    /// <summary>The real seconds that the searches have taken.</summary>
    public double SecondsSearched { get; private set; }

    public Answer SetZone(string zone, bool isClosed)
    {
        if (Site.FindZone(zone) is null)
            return new Answer(Verdict.Unknown, Site.NoZone(zone));
        Coordinator.SetZone(zone, isClosed);
        return new Answer(Verdict.Accepted);
    }

    /// <summary>A restart takes the robots from the coordinator itself, so this cannot fail.</summary>
    public string? Store(IReadOnlyList<RobotMemo> robots) => null;

    public void Leave(string robot) => Coordinator.Leave(robot);

    /// <summary>Forgets all that a killed node would: it keeps only what the state file, the zone file and the job store hold.</summary>
    public void Restart()
    {
        var (old, rule) = (Coordinator, Jobs.Rule);
        lives++;
        Coordinator = new Coordinator(lives * RevisionsPerLife) { QueueOrder = old.QueueOrder, Techniques = old.Techniques };
        foreach (var memo in old.Memos)
            Coordinator.Restore(memo);
        foreach (var (zone, isClosed) in old.SwitchedZones)
            Coordinator.SetZone(zone, isClosed);
        Coordinator.UsePlanner(planner);
        Jobs = NewRunner();
        Jobs.Rule = rule;
        running = null;
    }

    /// <summary>Moves the jobs on, and runs what is due of sharing out work and of planning.</summary>
    /// <param name="searchSeconds">The simulated time that a round of planning takes.</param>
    /// <returns>Whether a round has ended.</returns>
    public bool Plan(double searchSeconds)
    {
        Jobs.Step();
        if (Jobs.TakeRequest() is { } allocator)
        {
            Jobs.Complete(allocator.Run());
            Jobs.Step();
        }
        if (Coordinator.TakeRequest() is { } request)
        {
            var started = Stopwatch.GetTimestamp();
            running = (request.Run(search), clock() + searchSeconds);
            SecondsSearched += Stopwatch.GetElapsedTime(started).TotalSeconds;
        }
        if (running is not var (update, due) || due > clock())
            return false;
        Coordinator.Complete(update);
        running = null;
        return true;
    }

    public void Dispose() => store.Dispose();

    private JobRunner NewRunner()
    {
        var runner = new JobRunner(Coordinator, store, clock);
        runner.Board.Changed += change => JobChanged?.Invoke(change);
        return runner;
    }
}

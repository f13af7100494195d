using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.LowLevel;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>One seeded fleet whose goals can all be reached, with every mishap, merge_bound and solver.</summary>
internal abstract class Day(int seed)
{
    private const double LongestDay = 3000;

    private static readonly MergeBound[] Bounds =
        [MergeBound.Auto, MergeBound.Auto, MergeBound.After(0), MergeBound.After(10), MergeBound.Never];

    private string refusal;

    /// <summary>Null where the contact watch is judge enough.</summary>
    public Referee Referee { get; protected init; }

    public virtual string Name => $"seed {seed}";

    /// <summary>Only large fleets are planned in stages, unless this says otherwise.</summary>
    public Horizon Horizon { get; init; } = Horizon.Usual;

    protected int Seed => seed;

    protected Random Random { get; } = new(seed);

    protected FleetPlanner Planner { get; init; }

    protected Building Building { get => field ?? Planner; init; }

    protected bool NamesFloors { get; init; } = true;

    protected Mission Mission { get; init; }

    protected Mishaps Mishaps { get; init; } =
        Mishaps.Rough with { Seed = seed, SearchSeconds = 0.05 + (seed % 7 * 0.1), PoseNoise = 0.005 };

    protected QueueOrder QueueOrder { get; init; }

    protected bool HasMeddler { get; init; }

    /// <summary>Whether the day ends with its last goal, and not when the fleet has come to rest.</summary>
    protected bool EndsWithLastGoal { get; init; }

    public FleetRun Run(Action<InProcessFleet> onFrame = null)
    {
        var dice = new Random(~seed);
        var search = new SearchOptions
        {
            MergeBound = dice.GetItems(Bounds, 1)[0],
            Solver = dice.GetItems(Enum.GetValues<MetaAgentSolver>(), 1)[0],
        };
        var fleet = new InProcessFleet(Mission, Building, search, Mishaps)
        {
            QueueOrder = QueueOrder,
            NamesFloors = NamesFloors,
            Horizon = Horizon,
            KeepingCorners = [.. Mission.Robots.Select(robot => robot.Name).Where(_ => dice.Next(5) == 0)],
        };
        fleet.OrderSent += order => refusal ??= CurveCheck.FaultOf(order);
        var run = new FleetRun(Mission, fleet, ContactWatch.Of(Mission, Building), search.TimeLimit);
        var meddler = HasMeddler ? new Meddler(seed) : null;
        using var end = new CancellationTokenSource();
        run.Run(
            () =>
            {
                meddler?.Look(fleet);
                Referee?.Look(fleet);
                Look(fleet);
                onFrame?.Invoke(fleet);
                if (fleet.Time > LongestDay || (EndsWithLastGoal && run.Script.RobotsWithGoals == 0))
                    end.Cancel();
            },
            end.Token);
        return run;
    }

    public virtual IEnumerable<string> FaultsOf(FleetRun run)
    {
        if (run.Watch.Contacts > 0)
            yield return $"{run.Watch.Contacts} contacts";
        if (run.Script.GoalsReached < run.Script.GoalsTotal)
            yield return $"only {run.Script.GoalsReached} of {run.Script.GoalsTotal} goals are reached";
        if (run.Fleet.Time > LongestDay)
            yield return "the day does not end";
        if (refusal is not null)
            yield return $"a follower would refuse an order: {refusal}";
        foreach (var fault in Referee?.Faults.Take(2) ?? [])
            yield return fault;

        // A robot that brakes for the meddler may then have to wait in a zone without waiting.
        if (Referee?.SecondsWaited > 0 && !HasMeddler)
            yield return $"robots wait for {Referee.SecondsWaited:0.0} s where they may not";
    }

    protected virtual void Look(InProcessFleet fleet)
    {
    }
}

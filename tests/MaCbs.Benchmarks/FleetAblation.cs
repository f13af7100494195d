using MaCbs.Fleet;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Planning;
using MaCbs.Formats.Maps;
using MaCbs.Search;
using MaCbs.Simulation;

namespace MaCbs.Benchmarks;

/// <summary>Counts the goals of busy fleets under the defaults, and then under each of some other settings.</summary>
internal static class FleetAblation
{
    private const int Seeds = 4;

    private static readonly FleetOptions Robots = new() { RobotRadius = 0.3, Motion = new MotionLimits(MaxSpeed: 1) };

    private static readonly Setting[] Techniques =
    [
        new("The defaults"),
        new("No conflict tree and no merging", LiveTechniques.ConflictTree | LiveTechniques.Merging),
        new("No merging", LiveTechniques.Merging),
        new("No improvement while robots drive", LiveTechniques.Improvement),
        new("No long connectors", LiveTechniques.LongRamps),
        new("No driving up to a taken place", LiveTechniques.Queueing),
        new("No choice of where to wait", LiveTechniques.RestPrices),
    ];

    private static readonly Setting[] Merging =
    [
        new("The defaults"),
        new("No merging", LiveTechniques.Merging),
        new("`merge_bound` 0", Bound: MergeBound.After(0)),
        new("`merge_bound` 10", Bound: MergeBound.After(10)),
        new("`merge_bound` `.inf`", Bound: MergeBound.Never),
        new("`solver` `astar`", Solver: MetaAgentSolver.AStar),
        new("`solver` `astar_od`", Solver: MetaAgentSolver.AStarOd),
        new("`solver` `icts`", Solver: MetaAgentSolver.Icts),
        new("`solver` `cbs`", Solver: MetaAgentSolver.Cbs),
    ];

    // For fleets that are large enough to be planned in stages.
    private static readonly Setting[] Staging =
    [
        new("The defaults"),
        new("No keeping to the right", LiveTechniques.KeepingRight),
        new("Whole routes") { HasStages = false },
        new("The defaults, with mishaps") { HasMishaps = true },
        new("Whole routes, with mishaps") { HasStages = false, HasMishaps = true },
    ];

    /// <param name="topic">What to vary: <c>merging</c>, <c>stages</c>, or else the techniques.</param>
    /// <param name="seconds">How long each fleet works.</param>
    /// <param name="fleets">Each is MAP.yaml:ROBOTS:STATIONS.</param>
    public static void Run(string topic, double seconds, string[] fleets)
    {
        var settings = topic switch
        {
            "merging" => Merging,
            "stages" => Staging,
            _ => Techniques,
        };
        var results = Array.ConvertAll(fleets, fleet => Array.ConvertAll(settings, setting => Total(fleet, setting, seconds)));
        Console.WriteLine("| Setting | Goals | At worst | Served by `solver` | By the complete search |\n|---|--:|--:|--:|--:|");
        foreach (var (index, setting) in settings.Index())
        {
            var goals = Array.ConvertAll(results, row => (double)row[index].Goals / row[0].Goals);
            var optimal = results.Sum(row => row[index].BySolver);
            var complete = results.Sum(row => row[index].ByCompleteSearch);
            Console.WriteLine($"| {setting.Name} | {Mean(goals):F2} | {goals.Min():F2} | {optimal} | {complete} |");
        }
    }

    private static double Mean(IEnumerable<double> ratios) => Math.Exp(ratios.Average(ratio => Math.Log(ratio)));

    private static Outcome Total(string description, Setting setting, double seconds)
    {
        var parts = description.Split(':');
        var planner = new FleetPlanner(MapFile.Read(parts[0], Console.Error.WriteLine), Robots);
        var runs = Enumerable.Range(1, Seeds).Select(seed => Work(planner, parts, setting, seed, seconds)).ToList();
        var total = new Outcome(runs.Sum(run => run.Goals), runs.Sum(run => run.BySolver), runs.Sum(run => run.ByCompleteSearch));
        Console.Error.WriteLine($"{description}, {setting.Name}: {total}");
        return total;
    }

    private static Outcome Work(FleetPlanner planner, string[] parts, Setting setting, int seed, double seconds)
    {
        var goals = new EndlessGoals(planner, seed, seconds, int.Parse(parts[2], provider: null));
        var mission = goals.Begin(int.Parse(parts[1], provider: null));
        var search = new SearchOptions { MergeBound = setting.Bound ?? MergeBound.Auto, Solver = setting.Solver, Threads = 1 };
        var mishaps = setting.HasMishaps ? Mishaps.Rough with { Seed = seed } : null;
        var fleet = new InProcessFleet(mission, planner, search, mishaps)
        {
            Horizon = setting.HasStages ? Horizon.Usual : Horizon.Usual with { LeastRobots = int.MaxValue },
            Techniques = LiveTechniques.All & ~setting.LeftOut,
        };
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), search.TimeLimit, goals);
        using var end = new CancellationTokenSource();
        run.Run(StopInTime, end.Token);
        return new Outcome(run.Script.GoalsReached, fleet.GoalsServed.OptimalSolver, fleet.GoalsServed.CompleteSearch);

        void StopInTime()
        {
            if (fleet.Time >= seconds)
                end.Cancel();
        }
    }

    private sealed record Outcome(int Goals, long BySolver, long ByCompleteSearch);

    private sealed record Setting(
        string Name, LiveTechniques LeftOut = LiveTechniques.None, MergeBound? Bound = null, MetaAgentSolver Solver = default)
    {
        public bool HasStages { get; init; } = true;

        public bool HasMishaps { get; init; }
    }
}

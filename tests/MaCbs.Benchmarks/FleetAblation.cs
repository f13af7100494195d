using System.Diagnostics;
using MaCbs.Fleet;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Planning;
using MaCbs.Formats.Maps;
using MaCbs.Search;
using MaCbs.Simulation;

namespace MaCbs.Benchmarks;

/// <summary>Counts the goals of busy fleets with everything on, and then without each technique in turn.</summary>
internal static class FleetAblation
{
    private const int Seeds = 4;

    private static readonly FleetOptions Robots = new() { RobotRadius = 0.3, Motion = new MotionLimits(MaxSpeed: 1) };

    private static readonly Setting[] Settings =
    [
        new("Nothing"),
        new("Conflict tree and merging: planning in turn", LiveTechniques.ConflictTree, MergeBound.Never),
        new("Merging: `merge_bound` `.inf`", Bound: MergeBound.Never),
        new("Waiting to merge: `merge_bound` 0", Bound: MergeBound.After(0)),
        new("Improvement while robots drive", LiveTechniques.Improvement),
        new("Long ramps", LiveTechniques.LongRamps),
        new("Driving up to a taken place", LiveTechniques.Queueing),
        new("Choosing where to wait", LiveTechniques.RestPrices),
    ];

    /// <param name="seconds">How long each fleet works.</param>
    /// <param name="fleets">Each is MAP.yaml:ROBOTS:STATIONS.</param>
    public static void Run(double seconds, string[] fleets)
    {
        var results = Array.ConvertAll(fleets, fleet => Array.ConvertAll(Settings, setting => Total(fleet, setting, seconds)));
        Console.WriteLine("| Left out | Goals | At worst | Processor time |\n|---|--:|--:|--:|");
        foreach (var (index, setting) in Settings.Index())
        {
            var goals = Array.ConvertAll(results, row => (double)row[index].Goals / row[0].Goals);
            var load = results.Select(row => row[index].Elapsed / row[0].Elapsed);
            Console.WriteLine($"| {setting.Name} | {Mean(goals):F2} | {goals.Min():F2} | {Mean(load):F2} |");
        }
    }

    private static double Mean(IEnumerable<double> ratios) => Math.Exp(ratios.Average(ratio => Math.Log(ratio)));

    private static (int Goals, TimeSpan Elapsed) Total(string description, Setting setting, double seconds)
    {
        var parts = description.Split(':');
        var planner = new FleetPlanner(MapFile.Read(parts[0], Console.Error.WriteLine), Robots);
        var started = Stopwatch.GetTimestamp();
        var goals = Enumerable.Range(1, Seeds).Sum(seed => Work(planner, parts, setting, seed, seconds));
        Console.Error.WriteLine($"{description}, {setting.Name}: {goals} goals");
        return (goals, Stopwatch.GetElapsedTime(started));
    }

    private static int Work(FleetPlanner planner, string[] parts, Setting setting, int seed, double seconds)
    {
        var goals = new EndlessGoals(planner, seed, seconds, int.Parse(parts[2], provider: null));
        var mission = goals.Begin(int.Parse(parts[1], provider: null));
        var search = new SearchOptions { MergeBound = setting.Bound ?? MergeBound.Auto, Threads = 1 };
        var fleet = new InProcessFleet(mission, planner, search)
        {
            QueueOrder = QueueOrder.Arrival,
            Techniques = LiveTechniques.All & ~setting.LeftOut,
        };
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), search.TimeLimit, goals);
        using var end = new CancellationTokenSource();
        run.Run(StopInTime, end.Token);
        return run.Script.GoalsReached;

        void StopInTime()
        {
            if (fleet.Time >= seconds)
                end.Cancel();
        }
    }

    private sealed record Setting(string Name, LiveTechniques LeftOut = LiveTechniques.None, MergeBound? Bound = null);
}

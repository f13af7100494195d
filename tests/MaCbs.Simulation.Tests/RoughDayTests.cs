using System.Collections.Concurrent;
using MaCbs.Fleet;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>Seeded fleets with random goals and every kind of mishap. scripts/prove-seeds runs many more.</summary>
public class RoughDayTests
{
    private static readonly FleetPlanner[] Planners = Array.ConvertAll(
    [
        Floors.TwoRooms,
        """
        ......
        .##.#.
        ......
        .#.##.
        ......
        """,
        """
        ......
        ......
        ......
        """,
        """
        ...#.#...
        .........
        ...#.#...
        """,
    ], Floors.Planner);

    [Fact]
    public void Every_goal_is_reached_with_no_contact()
    {
        var (first, count) = (Setting("MACBS_FIRST_SEED", 0), Setting("MACBS_SEEDS", 60));
        var (failures, goals, closest) = (new ConcurrentBag<string>(), 0, new ConcurrentBag<double>());

        Parallel.For(first, first + count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            var run = Run(seed);
            Interlocked.Add(ref goals, run.Script.GoalsReached);
            closest.Add(run.Watch.ClosestApproach.Value);
            var states = run.Fleet.Reports.Select(report => $"{report.Robot} {report.State} {report.Reason}");
            if (!run.Succeeded)
                failures.Add($"seed {seed}: {run.Watch.Contacts} contacts, at {run.Fleet.Time:0} s {string.Join("; ", states)}");
        });

        Console.WriteLine($"{count} seeds, {goals} goals, {failures.Count} failures, closest approach {closest.Min():0.000} m");
        Assert.True(failures.IsEmpty, string.Join('\n', failures.Take(12)));
        Assert.True(goals > 4 * count);
    }

    private static int Setting(string name, int usual) => int.TryParse(Environment.GetEnvironmentVariable(name), out var value) ? value : usual;

    private static FleetRun Run(int seed)
    {
        var (planner, search) = (Planners[seed % Planners.Length], new SearchOptions { Threads = 1, Suboptimality = 1.2, TimeLimit = TimeSpan.FromSeconds(2) });
        var goals = new EndlessGoals(planner, seed, seconds: 30);
        var mission = goals.Begin(robots: 2 + (seed / Planners.Length % 5));
        // One robot gets another goal while it is under way.
        if (goals.Next(0, 0) is { } instead)
            mission = mission with { Events = [new GoalEvent(1 + (seed % 3), mission.Robots[0].Name, instead)] };
        var fleet = new InProcessFleet(mission, planner, search, Mishaps.Rough with { Seed = seed });
        var run = new FleetRun(mission, fleet, new ContactWatch(planner.Options.RobotRadius, planner), search.TimeLimit, goals);
        using var endless = new CancellationTokenSource();
        run.Run(
            () =>
            {
                if (fleet.Time > 1200)
                    endless.Cancel();
            },
            endless.Token);
        return run;
    }
}

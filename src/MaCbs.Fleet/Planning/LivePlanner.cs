using System.Diagnostics;
using MaCbs.Fleet.Routing;
using MaCbs.Search;

namespace MaCbs.Fleet.Planning;

/// <summary>Keeps a running fleet's routes up to date on one map, in short rounds. One thread at a time may use it.</summary>
internal sealed class LivePlanner(Terrains terrains, LiveTechniques techniques)
{
    // A round ends after this much work, so that the first routes of a burst do not wait for the last.
    private const long GoalBudget = 25 * Effort.Millisecond;
    private const long RoundBudget = 25 * Effort.Millisecond;
    private const long QuickService = 2 * Effort.Millisecond;

    private Workbench? bench;
    private Improver? improver;

    public FleetUpdate Run(FleetSnapshot snapshot, SearchOptions options, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        bench ??= new Workbench(terrains, techniques);
        improver ??= new Improver(bench);
        var effort = bench.Effort;
        var began = effort.Spent;
        effort.ResetCounts();
        bench.Load(snapshot);
        bench.Turns.Assign(bench.Fleet, snapshot.QueueOrder, snapshot.Now);

        var dispatcher = new Dispatcher(bench, options, cancellation);
        List<Traveller> served = [];
        var hasMore = false;
        foreach (var robot in bench.Fleet.Where(dispatcher.NeedsRoute).OrderBy(Urgency).ToList())
        {
            hasMore = cancellation.IsCancellationRequested || (served.Count > 0 && effort.Spent - began > GoalBudget);
            if (hasMore)
                break;
            if (dispatcher.NeedsRoute(robot))
                dispatcher.Serve(robot);
            served.Add(robot);
        }

        // New routes that took long are handed over at once, and improvement gets a round of its own.
        if (effort.Spent - began > QuickService)
            hasMore = true;
        else if (bench.Uses(LiveTechniques.Improvement))
            improver.Run(RoundBudget - (effort.Spent - began));
        var report = Report(bench, served.FindAll(robot => robot.HasGoal), Stopwatch.GetElapsedTime(started));
        return new FleetUpdate(bench.Changes, Refusals(bench), report, hasMore);
    }

    /// <summary>Robots that give up a place come first, then those that have their turn, the oldest goal first.</summary>
    private static (int Class, long Number) Urgency(Traveller robot) => (robot switch
    {
        { IsAimless: true } or { IsQueueing: true, IsServed: true } => 0,
        { HasGoal: false } => 4,
        { Failures: > 0 } => 3,
        { IsQueueing: true, Route.PlaceIndex: null } => 2,
        _ => 1,
    }, robot.Wish.Number);

    private static Dictionary<string, Refusal> Refusals(Workbench bench)
    {
        var refusals = new Dictionary<string, Refusal>();
        foreach (var robot in bench.Fleet)
        {
            if (robot.Behind is { } first)
            {
                var reason = $"goal {Screening.Describe(robot.Place.Position)} is taken by {first.Name}";
                robot.Refusal = new Refusal(robot.Wish, Hindrance.Taken, reason, [first.Name]);
            }
            else if (robot.Refusal is { Hindrance: Hindrance.Taken } || (robot.IsServed && !robot.IsAimless))
            {
                robot.Refusal = null;
            }
            if (robot.Refusal is { } refusal)
                refusals[robot.Name] = refusal;
        }
        return refusals;
    }

    /// <summary>The costs are those of the goals served in this round, and the bound is what they would cost alone.</summary>
    private static SearchReport? Report(Workbench bench, List<Traveller> planned, TimeSpan elapsed)
    {
        var served = planned.FindAll(robot => robot.IsServed);
        if (served.Count == 0)
            return null;
        long cost = 0;
        long bound = 0;
        foreach (var robot in served)
        {
            var seconds = robot.PlaceTime(robot.Route) - bench.Now;
            var delay = Math.Max(0, robot.PlaceTime(robot.Route) - bench.Finder.LowerBound(robot));
            var step = robot.Model.Cruise(robot.Lanes.Roadmap.Pitch);
            var steps = (long)Math.Ceiling(Math.Max(0, seconds) / step);
            cost += steps;
            bound += Math.Max(Math.Min(1, steps), steps - (long)Math.Round(delay / step));
        }
        var effort = bench.Effort;
        var statistics = new SearchStatistics(effort.Nodes, effort.States, (int)effort.Merges, effort.LargestMetaAgent);
        return new SearchReport(cost == bound ? SearchStatus.Optimal : SearchStatus.Feasible, cost, bound, elapsed, statistics);
    }
}

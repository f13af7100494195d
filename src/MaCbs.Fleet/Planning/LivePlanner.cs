using System.Diagnostics;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Routing;
using MaCbs.Search;

namespace MaCbs.Fleet.Planning;

/// <summary>Keeps a running fleet's routes up to date on one map, in short rounds. One thread at a time may use it.</summary>
/// <param name="horizon">Null plans each trip whole.</param>
internal sealed class LivePlanner(Terrains terrains, LiveTechniques techniques, Horizon? horizon = null)
{
    // A round ends after this much work, so that the first routes of a burst do not wait for the last.
    private const long LeastGoalBudget = 25 * Effort.Millisecond;
    private const long QuickService = 2 * Effort.Millisecond;

    // Each round copies the whole fleet, so a very large one needs fewer and longer rounds.
    private const long GoalBudgetPerRobot = Effort.Millisecond / 70;

    // Nobody waits for a next stage or a better route, so new goals may have the rounds to themselves for this long.
    private const double MostSecondsPutOff = 0.25;

    // Seconds by which the costs to go, which are kept as floats, may be off.
    private const double Rounding = 2e-3;

    private PlanningContext? context;
    private NeighbourhoodSearch? improver;
    private double lastFullRoundAt = double.NegativeInfinity;

    public Horizon? Horizon => horizon;

    public FleetUpdate Run(FleetSnapshot snapshot, SearchOptions options, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        context ??= new PlanningContext(terrains, techniques, horizon);
        improver ??= new NeighbourhoodSearch(context);
        var effort = context.Effort;
        var began = effort.Spent;
        effort.ResetCounts();
        context.Load(snapshot);
        context.Turns.Assign(context.Fleet, snapshot.QueueOrder, snapshot.Now);

        var isVeryLarge = GoalBudgetPerRobot * context.Fleet.Count > LeastGoalBudget;
        var budget = isVeryLarge ? GoalBudgetPerRobot * context.Fleet.Count : LeastGoalBudget;
        var due = context.Fleet.FindAll(robot => Attempt.IsDue(robot, context));
        var mayPutOff = context.Stages.AreUsed && !isVeryLarge && snapshot.Now - lastFullRoundAt < MostSecondsPutOff;
        var isForNewTargets = mayPutOff && due.Exists(robot => robot.NeedsRoute);
        if (isForNewTargets)
            due = due.FindAll(robot => robot.NeedsRoute);
        else
            lastFullRoundAt = snapshot.Now;

        List<PlannedRobot> served = [];
        var hasMore = false;
        long onStages = 0;
        foreach (var robot in due.OrderBy(Urgency))
        {
            hasMore = cancellation.IsCancellationRequested || (served.Count > 0 && effort.Spent - began > budget);
            if (hasMore)
                break;
            var before = effort.Spent;
            var hadStage = robot.HasStage(robot.Route);
            if (Attempt.IsDue(robot, context))
                Attempt.Make(robot, context, options);
            onStages += hadStage ? effort.Spent - before : 0;
            served.Add(robot);
        }

        // New routes that took long are handed over at once, and improvement gets a round of its own. Nobody
        // waits for a next stage, and a very large fleet has new routes in every round.
        var tookLong = effort.Spent - began - onStages > QuickService;
        if (isForNewTargets || (tookLong && !isVeryLarge))
            hasMore = true;
        else if (context.Uses(LiveTechniques.Improvement))
            improver.Run(budget - (effort.Spent - began));
        var reported = served.FindAll(robot => robot is { HasGoal: true, IsServed: true });
        var report = Report(context, reported, Stopwatch.GetElapsedTime(started));
        return new FleetUpdate(context.Changes, Refusals(context), report, hasMore)
        {
            Work = effort.Spent - began,
            Served = reported.ConvertAll(robot => robot.Name),
        };
    }

    /// <summary>
    /// Robots that give up a place come first, then those that have their turn or are under way, the oldest goal first.
    /// </summary>
    private static (int Class, long Number) Urgency(PlannedRobot robot) => (robot switch
    {
        { IsAimless: true } or { IsQueueing: true, IsServed: true } => 0,
        { HasGoal: false } => 4,
        { Failures: > 0 } => 3,
        { IsQueueing: true, Route: { PlaceIndex: null, Stage: null } } => 2,
        _ => 1,
    }, robot.Target.Number);

    private static Dictionary<string, Refusal> Refusals(PlanningContext context)
    {
        var refusals = new Dictionary<string, Refusal>();
        foreach (var robot in context.Fleet)
        {
            if (robot.Behind is { } first)
            {
                var reason = $"goal {Screening.Describe(robot.Place.Position)} is taken by {first.Name}";
                robot.Refusal = new Refusal(robot.Target, Hindrance.Taken, reason, [first.Name]);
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

    /// <summary>
    /// The costs are those of the goals served in this round, and the bound is what they would cost alone. The bound is
    /// rounded down and a delayed arrival up, so the two are equal only where no robot could be there sooner.
    /// </summary>
    private static SearchReport? Report(PlanningContext context, List<PlannedRobot> served, TimeSpan elapsed)
    {
        if (served.Count == 0)
            return null;
        long cost = 0;
        long bound = 0;
        foreach (var robot in served)
        {
            var seconds = Math.Max(0, robot.PlaceTime(robot.Route) - context.Now);
            var alone = Math.Clamp(SoonestArrival(context, robot) - context.Now, 0, seconds);
            var step = robot.Model.Cruise(robot.Graph.Roadmap.Pitch);
            var least = (long)Math.Floor(alone / step);
            bound += least;
            cost += seconds - alone > Rounding ? (long)Math.Ceiling(seconds / step) : least;
        }
        var effort = context.Effort;
        var statistics = new SearchStatistics(effort.Nodes, effort.States, effort.Merges, effort.LargestMetaAgent);
        return new SearchReport(cost == bound ? SearchStatus.Optimal : SearchStatus.Feasible, cost, bound, elapsed, statistics);
    }

    /// <summary>
    /// A motion graph that does not lead to a robot's place proves nothing, so the straight line bounds that.
    /// </summary>
    private static double SoonestArrival(PlanningContext context, PlannedRobot robot)
    {
        var onGraph = context.Finder.LowerBound(robot);
        if (double.IsFinite(onGraph))
            return onGraph;
        var metres = robot.Route[robot.LastReleased].Position.DistanceTo(robot.Place.Position);
        return context.Now + (metres / robot.Model.Limits.MaxSpeed);
    }
}

using System.Diagnostics;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;
using MaCbs.Fleet.Validation;
using MaCbs.Search;

namespace MaCbs.Fleet;

/// <summary>
/// A one-shot plan for robots of several types, or under a site's rules. The live planner makes it, for robots that are
/// taken to keep their times. So its cost has no proven bound, and each robot starts from the end of its released part.
/// </summary>
internal sealed class SitePlanning(Terrains terrains, IReadOnlyList<RobotTask> asked, IReadOnlySet<string> closed)
{
    // So many rounds in a row without a new route end the planning. Each gives the searches twice the time of the last.
    private const int MostIdleRounds = 10;
    private const int MostRoundsPerRobot = 50;
    private const double SecondsPerIdleRound = 100;

    private readonly List<RobotTask> tasks = [.. asked.Select(FromFork)];
    private readonly Dictionary<string, string> rejections = [];
    private SearchStatistics statistics = new(0, 0, 0, 1);

    public FleetPlan Run(SearchOptions options, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        Screen();
        var routes = Route(options, cancellation);

        // A rejected robot must stay where it is, so the others are planned again round it.
        for (var known = 0; rejections.Count > known && rejections.Keys.Any(robot => routes[robot].Last > 0);)
        {
            known = rejections.Count;
            routes = Route(options, cancellation);
        }
        var plans = new SiteSchedule(terrains, tasks, routes).ToPlans(rejections);
        var validator = new PlanValidator(terrains.Default.FreeSpace.Cells, terrains.Options, terrains.Site);
        if (validator.FindFault(tasks, plans) is { } fault)
            plans = [.. tasks.Select(task => new RobotPlan(task.Name, [new Waypoint(task.Start, 0, 0, [])], $"the plan failed validation: {fault}"))];
        return new FleetPlan(plans, ResultOf(plans, Stopwatch.GetElapsedTime(started)));
    }

    private static RobotTask FromFork(RobotTask task) => task.Released is [.., var lastReleased]
        ? new RobotTask(task.Name, new Pose(lastReleased.X, lastReleased.Y, task.YawAtFork ?? task.Start.Yaw), task.Goal) { IsHeld = task.IsHeld }
        : task;

    /// <summary>Of two robots with one goal, that which is already there has it, or else the earlier in the list.</summary>
    private void Screen()
    {
        List<(PlannedRobot Robot, Motion Goal)> served = [];
        foreach (var task in tasks.OrderBy(task => task.Start.Position != task.Goal.Position))
        {
            var terrain = terrains.Of(task.Name);
            var fault = task.Start.IsFinite && terrain.Model.IsAt(task.Start, task.Goal)
                ? null
                : Screening.Fault(new Trip(task), terrain.FreeSpace) ?? Obstruction.AtGoal(task.Goal, terrain);
            var robot = new PlannedRobot(task.Name, terrain.Graph);
            var goal = terrain.Standing(task.Goal);
            if (fault is null && served.Find(other => goal.ConflictsWith(other.Goal)).Robot is { } rival)
                fault = $"goal {Screening.Describe(task.Goal.Position)} is too near the goal of {rival.Name}";
            if (fault is null)
                served.Add((robot, goal));
            else
                rejections[task.Name] = fault;
        }
    }

    private Dictionary<string, TimedRoute> Route(SearchOptions options, CancellationToken cancellation)
    {
        var planner = new LivePlanner(terrains, LiveTechniques.All & ~LiveTechniques.Queueing);
        var placed = tasks.FindAll(task => task.Start.IsFinite);
        var targets = placed.Index().ToDictionary(each => each.Item.Name, each => new Target(IsRejected(each.Item) ? null : each.Item.Goal, each.Index, 0));
        var slotsTaken = new Dictionary<string, int>();
        var routes = tasks.ToDictionary(task => task.Name, task => Standing(task, slotsTaken));
        var lastReleasedOf = tasks.ToDictionary(task => task.Name, _ => 0);
        IReadOnlyDictionary<string, Refusal> refusals = new Dictionary<string, Refusal>();
        var now = 0.0;
        var idleRounds = 0;
        for (var round = 0; idleRounds < MostIdleRounds && round < MostRoundsPerRobot * tasks.Count && !cancellation.IsCancellationRequested; round++)
        {
            var update = planner.Run(new FleetSnapshot(now, placed.ConvertAll(SnapshotOf), QueueOrder.Request) { Closed = closed }, options, cancellation);
            foreach (var (robot, route) in update.Changes.SelectMany(change => change.Routes))
                routes[robot] = route;
            refusals = update.Refusals;
            Count(update.Search);
            if (update.HasMore)
                continue;
            if (placed.TrueForAll(task => IsRejected(task) || IsDone(task) || refusals.GetValueOrDefault(task.Name)?.Hindrance >= Hindrance.Closed))
                break;

            // The robots drive all that they have, and those that are not yet at their goals are planned from there.
            idleRounds = placed.TrueForAll(task => lastReleasedOf[task.Name] == routes[task.Name].Last) ? idleRounds + 1 : 0;
            placed.ForEach(task => lastReleasedOf[task.Name] = routes[task.Name].Last);
            now = Math.Max(now + SecondsPerIdleRound, routes.Values.Max(route => route[route.Last].Arrival));
        }
        foreach (var task in placed.Where(task => !IsRejected(task) && !IsDone(task)))
            rejections[task.Name] = refusals.GetValueOrDefault(task.Name)?.Reason ?? "no plan was found that ends with all the robots at their goals";
        return routes;

        bool IsDone(RobotTask task) => terrains.Of(task.Name).Model.IsAt(routes[task.Name].Stops[^1].Pose, task.Goal);

        RobotSnapshot SnapshotOf(RobotTask task)
        {
            var condition = new RobotCondition(targets[task.Name], false, IsRejected(task), now, double.PositiveInfinity);
            var route = IsRejected(task) ? routes[task.Name] with { Target = targets[task.Name] } : routes[task.Name];
            return new RobotSnapshot(task.Name, route, lastReleasedOf[task.Name], lastReleasedOf[task.Name], condition, null);
        }
    }

    private bool IsRejected(RobotTask task) => rejections.ContainsKey(task.Name);

    private TimedRoute Standing(RobotTask task, Dictionary<string, int> slotsTaken)
    {
        var curve = Curve.Standing(task.Start);
        var standing = terrains.Of(task.Name).MotionOf(curve, double.PositiveInfinity, NextSlot, endsAtPlace: true);
        foreach (var slot in standing.Resources.OnTheWay)
            slotsTaken[slot.Zone] = slot.Number + 1;
        return TimedRoute.Standing(standing, double.NegativeInfinity);

        Slot NextSlot(Zone zone) => new(zone.Name, slotsTaken.GetValueOrDefault(zone.Name));
    }

    private void Count(SearchReport? round)
    {
        if (round?.Statistics is not { } more)
            return;
        statistics = new SearchStatistics(
            statistics.NodesExpanded + more.NodesExpanded,
            statistics.StatesExpanded + more.StatesExpanded,
            statistics.Merges + more.Merges,
            Math.Max(statistics.LargestMetaAgent, more.LargestMetaAgent));
    }

    /// <summary>It has no paths, since the routes lie on no one graph.</summary>
    private SearchResult ResultOf(List<RobotPlan> plans, TimeSpan elapsed) =>
        new(plans.Count == 0 || plans.Any(plan => plan.Rejection is null) ? SearchStatus.Feasible : SearchStatus.Unsolvable, [], 0, elapsed, statistics);
}

using MaCbs.Fleet.Graphs;
using MaCbs.Search;

namespace MaCbs.Fleet.Buildings;

/// <summary>A robot's task, with the floors of its start and of its goal.</summary>
internal sealed record FloorTask(RobotTask Task, string Floor, string GoalFloor);

/// <summary>One plan for the robots of all floors. Each floor is planned by itself, and nobody rides a lift.</summary>
internal static class BuildingPlan
{
    public static FleetPlan Make(Building building, IReadOnlyList<FloorTask> tasks, SearchOptions search)
    {
        var plans = tasks.GroupBy(task => task.Floor).Select(floor => Make(building[floor.Key], [.. floor], search)).ToList();
        if (plans is [var only])
            return only;
        var byName = plans.SelectMany(plan => plan.Robots).ToDictionary(robot => robot.Name);
        var searches = plans.ConvertAll(plan => plan.Search);
        var statistics = new SearchStatistics(
            searches.Sum(each => each.Statistics.NodesExpanded),
            searches.Sum(each => each.Statistics.StatesExpanded),
            searches.Sum(each => each.Statistics.Merges),
            searches.Max(each => each.Statistics.LargestMetaAgent));
        var status = searches.Find(each => !each.IsSolved)?.Status ?? SearchStatus.Feasible;
        var elapsed = TimeSpan.FromTicks(searches.Sum(each => each.Elapsed.Ticks));
        return new FleetPlan([.. tasks.Select(task => byName[task.Task.Name])], new SearchResult(status, [], 0, elapsed, statistics));
    }

    private static FleetPlan Make(FleetPlanner planner, List<FloorTask> tasks, SearchOptions search)
    {
        // The planner parks a robot whose goal is not finite, and plans the others round it.
        var nowhere = new Pose(double.NaN, double.NaN);
        var reasons = tasks.ConvertAll(task => WhyRejected(task, planner));
        var plan = planner.Plan(
            [.. tasks.Zip(reasons, (task, reason) => reason is null ? task.Task : task.Task with { Goal = nowhere })], search);
        return plan with
        {
            Robots = [.. plan.Robots.Zip(reasons, (robot, reason) => robot with { Rejection = reason ?? robot.Rejection })],
        };
    }

    private static string? WhyRejected(FloorTask task, FleetPlanner planner) => task.GoalFloor == task.Floor
        ? Obstruction.InShaft(task.Task.Goal, planner.Terrains.Of(task.Task.Name))
        : $"its goal is on the floor '{task.GoalFloor}' and it is on '{task.Floor}'; only a running fleet calls lifts";
}

using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Timetables;
using MaCbs.Search;

namespace MaCbs.Fleet.Planning;

/// <summary>One attempt to get a robot the route that its target needs, and when the next is due if it fails.</summary>
internal static class Attempt
{
    private const double FirstRetry = 0.25;
    private const double LastRetry = 4;

    // The seconds between a robot's attempts are so many times those that they take. A coupled search in a hurry gets more.
    private const double Leisure = 20;
    private const double Hurry = 4;

    public static bool IsDue(PlannedRobot robot, PlanningContext context)
    {
        var isTime = context.Now >= robot.RetryAt;
        if (isTime && context.Costs.EndsInClosedZone(robot, robot.Route))
            return true;
        if (robot.Refusal is { Hindrance: Hindrance.Rejected })
            return false;
        if (robot.NeedsRoute)
            return true;
        if (robot.HasStage(robot.Route))
            return isTime && !context.Stages.Lasts(robot, robot.Route);
        return isTime && !robot.IsAimless && robot.IsQueueing == robot.IsServed;
    }

    public static void Make(PlannedRobot robot, PlanningContext context, SearchOptions options)
    {
        robot.ImprovedAt = double.NegativeInfinity;
        robot.IdleImprovements = 0;
        var began = context.Effort.Spent;
        var search = new MetaAgentCbs(context, options);
        var isDone = Plan(robot, context, search);
        if (robot.NeedsRoute)
            context.Commit([(robot, robot.Route with { Target = robot.Target, PlaceIndex = null, Stage = null })]);
        if (isDone)
        {
            robot.Refusal = null;
            robot.ForgetFailures();
            context.ForgetKnot(robot);
            return;
        }
        var seconds = (context.Effort.Spent - began) / (1000.0 * Effort.Millisecond);
        var backOff = Math.Min(LastRetry, FirstRetry * Math.Pow(2, robot.Failures));
        robot.RetryAt = context.Now + (search.IsInHurry(robot) ? Hurry * seconds : Math.Max(Leisure * seconds, backOff));
        robot.Failures++;
    }

    private static bool Plan(PlannedRobot robot, PlanningContext context, MetaAgentCbs search)
    {
        if (!search.IsInHurry(robot))
            robot.Refusal = null;
        if (robot.IsAimless || robot.IsQueueing)
            return search.SearchTree(robot, queues: true, []);
        if (context.Finder.ZoneInTheWay(robot) is not { } zone)
            return search.SeekPlace(robot);
        if (robot.HasGoal || context.Costs.EndsInClosedZone(robot, robot.Route))
            search.SearchTree(robot, queues: true, []);
        robot.Refusal = new Refusal(robot.Target, Hindrance.Closed, zone.ClosedWords, []) { Zone = zone.Name };
        return false;
    }
}

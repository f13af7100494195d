using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.MetaAgents;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Planning;

/// <summary>What one conflict tree is searched for.</summary>
/// <param name="Lead">The robot to plan for.</param>
/// <param name="Queues">Whether it seeks a place to wait, and not its own place.</param>
/// <param name="Loose">The robots whose moves it may plan through.</param>
/// <param name="LeastGain">The seconds by which the fleet's cost must fall.</param>
/// <param name="Budget">The work after which no more branches are begun.</param>
internal sealed record TreeRequest(
    PlannedRobot Lead, bool Queues, IReadOnlyList<PlannedRobot> Loose, double LeastGain, long Budget)
{
    /// <summary>Where the conflicts are counted, or null.</summary>
    public ConflictMatrix? Conflicts { get; init; }
}

/// <summary>
/// The conflict tree for one robot and those in its way. It splits by priority, as priority-based search does (Ma et
/// al. 2019): the other robot gets a new route round this one, or this one gets a route round the other. It is searched
/// depth first, with a bound.
/// </summary>
/// <remarks>The timetable holds the node that is being expanded. Each branch leaves it as it found it.</remarks>
internal sealed class ConflictTree(Traffic traffic, RouteFinder finder, RouteCosts costs, Effort effort)
{
    private const int MostRobots = 10;
    private const int MostChildren = 4;
    private const long Overrun = 12 * Effort.Millisecond;

    private readonly List<PlannedRobot> planned = [];
    private List<(PlannedRobot Robot, TimedRoute Route)>? best;
    private TreeRequest? request;
    private PlannedRobot? lastStuck;
    private double bound;
    private long limit;

    /// <summary>The best routes found that lower the fleet's cost by enough. They are not yet booked.</summary>
    public List<(PlannedRobot Robot, TimedRoute Route)>? Resolve(TreeRequest asked)
    {
        request = asked;
        var (robot, _, loose, leastGain, budget) = asked;
        best = null;
        bound = -leastGain;
        limit = effort.Spent + budget;
        foreach (var other in loose)
            other.Stance = Stance.Loose;
        Branch([new Displaced(robot, IsOnlyAtEnd: false)], 0);
        foreach (var other in loose)
            other.Stance = Stance.Movable;
        return best;
    }

    /// <param name="open">The robots that still need new routes.</param>
    /// <param name="change">What the routes so far add to the fleet's cost.</param>
    private void Branch(List<Displaced> open, double change)
    {
        if (open.Count == 0)
        {
            bound = change - 0.05;
            best = planned.ConvertAll(robot => (robot, robot.Route));
            return;
        }
        var robot = open[0].Robot;
        var others = change - costs.Of(robot, robot.Route);
        var stances = new Stack<(PlannedRobot Robot, Stance Stance)>();
        lastStuck = robot;
        for (var child = 0; child < MostChildren && MayGoOn(child); child++)
        {
            effort.Nodes++;
            if (Replan(open[0], bound - others) is not { } route)
                break;
            var total = others + costs.Of(robot, route);
            if (total >= bound || Try(open, route, total) is not { } rival)
                break;
            stances.Push((rival, rival.Stance));
            rival.Stance = rival.Stance == Stance.Loose ? Stance.Movable : Stance.Firm;
            lastStuck = robot;
        }
        Restore(stances);
    }

    // A branch that has been begun is followed to its end, unless that takes far too long.
    private bool MayGoOn(int child) => effort.Spent < limit + (child == 0 ? Overrun : 0);

    /// <summary>Gives a robot a route, and plans for those in conflict with it.</summary>
    /// <returns>The robot to go round in the next child, or null if there is none.</returns>
    private PlannedRobot? Try(List<Displaced> open, TimedRoute route, double change)
    {
        var robot = open[0].Robot;
        var firstNew = FirstNewMove(open[0]);
        var stances = new Stack<(PlannedRobot Robot, Stance Stance)>([(robot, robot.Stance)]);
        using var trial = traffic.BeginTrial();
        trial.Book(robot, route);
        robot.Stance = Stance.Firm;
        planned.Add(robot);

        var conflicts = traffic.ConflictsOf(robot, firstNew);
        var next = Merged(open[1..], conflicts);
        var isPossible =
            planned.Count + next.Count <= MostRobots && conflicts.TrueForAll(conflict => CanYield(conflict.Robot));
        foreach (var (other, _) in conflicts)
            request!.Conflicts?.Count(robot, other);
        foreach (var displaced in next.FindAll(displaced => isPossible && !displaced.IsExtended))
        {
            stances.Push((displaced.Robot, displaced.Robot.Stance));
            displaced.Robot.Stance = Stance.Loose;
        }
        var known = best;
        if (isPossible)
            Branch(next, change);

        Restore(stances);
        planned.Remove(robot);
        // A stage would soon have been replaced anyway, so nothing is gained by going round its end.
        if (best != known)
            conflicts.RemoveAll(conflict => conflict.IsOnlyAtEnd && conflict.Robot.HasStage(conflict.Robot.Route));
        List<PlannedRobot> rivals =
            [.. conflicts.Select(conflict => conflict.Robot).Where(other => other.Stance != Stance.Firm)];
        return rivals.Find(other => other == lastStuck) ?? rivals.FirstOrDefault();
    }

    private static bool CanYield(PlannedRobot robot) =>
        robot.Stance != Stance.Firm && (!robot.Condition.IsHeld || robot.LastReleased < robot.Route.Last);

    private static void Restore(Stack<(PlannedRobot Robot, Stance Stance)> stances)
    {
        foreach (var (robot, stance) in stances)
            robot.Stance = stance;
    }

    /// <summary>The newest conflicts come first, as they are the likeliest to fail.</summary>
    private static List<Displaced> Merged(List<Displaced> open,
        List<(PlannedRobot Robot, bool IsOnlyAtEnd)> conflicts) =>
    [
        .. conflicts.Select(conflict => new Displaced(conflict.Robot, conflict.IsOnlyAtEnd)).Concat(open)
            .GroupBy(displaced => displaced.Robot)
            .Select(same => new Displaced(same.Key, same.All(displaced => displaced.IsOnlyAtEnd))),
    ];

    private static int FirstNewMove(Displaced displaced) =>
        displaced.IsExtended ? displaced.Robot.Route.PlaceIndex!.Value : displaced.Robot.LastReleased;

    private TimedRoute? Replan(Displaced displaced, double mostCost)
    {
        var robot = displaced.Robot;
        var isLead = robot == request!.Lead;
        if (displaced.IsExtended || robot.IsAimless)
            return finder.ToRest(robot, FirstNewMove(displaced));
        if (!robot.HasGoal)
        {
            var returns = isLead && !(robot.IsServed && robot.Route.PlaceIndex == robot.LastReleased);
            return returns
                ? finder.ToPlace(robot, costs.PlaceBound(robot, mostCost)) : finder.ToRest(robot, robot.LastReleased);
        }
        if (robot.IsQueueing || (isLead ? request.Queues : !robot.IsServed && robot.Failures > 0))
            return finder.ToQueue(robot, costs.QueueBound(robot, mostCost));
        var route = finder.ToPlace(robot, costs.PlaceBound(robot, mostCost));
        return route is not null || isLead || robot.IsServed || robot.HasStage(robot.Route) || !MayGoOn(child: 0)
            ? route
            : finder.ToQueue(robot, costs.QueueBound(robot, mostCost));
    }

    /// <summary>A robot whose route is in conflict with one that has been planned.</summary>
    private sealed record Displaced(PlannedRobot Robot, bool IsOnlyAtEnd)
    {
        /// <summary>Whether it keeps its route up to its place, and only makes way from there.</summary>
        public bool IsExtended => IsOnlyAtEnd && !Robot.IsReroutedWhenPushed;
    }
}

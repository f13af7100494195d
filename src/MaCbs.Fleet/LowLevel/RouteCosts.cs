using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.LowLevel;

/// <summary>What a route costs the fleet, in seconds. A change of routes is made if the sum falls.</summary>
internal sealed class RouteCosts(Traffic traffic, CostsToGo costs, RestPlaces rests, Stages stages)
{
    // More than any delay, so that serving a goal is worth every detour that it causes.
    private const double Unserved = 1_000_000;

    // A goal's seconds count double once it is this old, so that none is put off for ever.
    private const double SecondsToDouble = 300;

    // What the seconds count of a robot that queues, and of one that only returns to where it stood.
    private const double QueueWeight = 0.5;
    private const double ReturnWeight = 0.02;

    public double Of(PlannedRobot robot, TimedRoute route)
    {
        var driving = Math.Max(0, route[route.Last].Arrival - traffic.Now);
        if (costs.EndsInClosedZone(robot, route))
            return 4 * Unserved;
        if (robot.IsAimless)
            return route.Target == robot.Target ? ReturnWeight * driving : Unserved;
        if (!robot.HasGoal)
            return (ReturnWeight * driving) + (robot.IsServedBy(route) && !route.HasTail ? 0 : robot.TailPrice);
        if (robot.IsQueueing && stages.Lasts(robot, route))
            return QueueWeight * (driving + ((1 + RouteFinder.ClosenessOf(robot)) * route.Stage!.Value.Beyond));
        if (robot.IsQueueing && robot.HasStage(route))
            return Unserved;
        if (!stages.IsOnCourse(robot, route))
            return (robot.IsQueueing ? 0 : Unserved) + (QueueWeight * (driving + Waiting(robot, route.End)));
        if (robot.IsQueueing)
            return 2 * Unserved;
        return WeightOf(robot) * (robot.PlaceTime(route) - traffic.Now + (route.HasTail ? robot.TailPrice : 0));
    }

    /// <summary>The bound for a search for the place, if the route may cost this much.</summary>
    public double PlaceBound(PlannedRobot robot, double cost) => traffic.Now + (cost / WeightOf(robot));

    /// <summary>The bound for a search for a place in the queue, if the route may cost this much.</summary>
    public double QueueBound(PlannedRobot robot, double cost) =>
        traffic.Now + ((cost - (robot.IsQueueing ? 0 : Unserved)) / QueueWeight);

    private double WeightOf(PlannedRobot robot) =>
        robot.HasGoal ? 1 + (Math.Max(0, traffic.Now - robot.Target.Since) / SecondsToDouble) : ReturnWeight;

    private double Waiting(PlannedRobot robot, Point point) =>
        ((1 + RouteFinder.ClosenessOf(robot)) * costs.From(point, robot)) + rests.Price(robot, point, robot.Graph.VertexNear(point));
}

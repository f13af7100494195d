using MaCbs.Fleet.Floors;

namespace MaCbs.Fleet.Planning;

/// <summary>Finds one robot's route among the others': to its place, to a queue near it, or out of the way.</summary>
internal sealed class RouteFinder(Lanes lanes, Traffic traffic, CostsToGo costs, RestPlaces rests, Effort effort)
{
    /// <summary>The share of a rest place's price that counts for a robot that is only making way.</summary>
    public const double ShareForMakingWay = 0.3;

    private const int MostTails = 8;

    private readonly SearchAttempts attempts = new();

    /// <summary>Whether a robot whose place is taken drives towards it.</summary>
    public bool DrivesUp { get; init; }

    /// <summary>What a second still to go costs at the place where a robot queues. The first in line comes closest.</summary>
    public static double ClosenessOf(Traveller robot) => robot.QueueRank <= 1 ? 0.8 : 0.3;

    /// <summary>A route from the fork to the robot's place, that costs less than a bound.</summary>
    public TimedRoute? ToPlace(Traveller robot, double toBeat)
    {
        var start = StartAt(robot, robot.Route, robot.Fork);
        var search = SearchFrom(robot, robot.Fork, costs.Of(robot), mayEnter: true);
        var tails = 0;
        var best = attempts.Run(search, start, new Destination(EndAtPlace), toBeat, MovesToGo(robot));
        if (best is null)
            return null;
        var route = Continued(robot.Route, robot.Fork, best.Last);
        route = route with { Wish = robot.Wish, PlaceIndex = route.Last };
        return best.Tail is null ? route : Continued(route, route.Last, best.Tail.Last);

        Ending? EndAtPlace(Visit visit, double bound)
        {
            var isThere = visit.Parent is null
                ? visit.Passage.Way.To.DistanceTo(robot.Place.Position) <= Floor.Tolerance
                : visit.Passage.EndsAtPlace;
            if (!isThere)
                return null;
            var settling = robot.Model.Settle(visit.Passage.Heading, robot.Place);
            var cost = visit.Cost + settling;
            if (double.IsFinite(visit.RestToll))
                return new Ending(visit, cost + visit.RestToll);
            if (!robot.HasGoal || cost + robot.TailPrice >= bound || tails >= MostTails)
                return null;
            var leaving = Standing(visit, robot.Place.Yaw, visit.Arrival + settling + robot.PlannedStay);
            var tail = MakeWay(robot, leaving, startsWhereFound: false);
            tails += tail is null ? 0 : 1;
            return tail is null ? null : new Ending(visit, cost + robot.TailPrice + tail.Last.Tolls, tail);
        }
    }

    /// <summary>A route from the fork to where the robot can wait near its place, out of the others' way.</summary>
    public TimedRoute? ToQueue(Traveller robot, double toBeat)
    {
        var closeness = ClosenessOf(robot);
        var start = StartAt(robot, robot.Route, robot.Fork);
        var search = SearchFrom(robot, robot.Fork, costs.Of(robot), mayEnter: false);
        if (!search.HasDeparture || !DrivesUp)
            return ToRest(robot, robot.Fork);
        var best = attempts.Run(search, start, new Destination(EndInQueue, closeness), toBeat, MovesToGo(robot));
        return best is null ? null : Continued(robot.Route, robot.Fork, best.Last) with { Wish = robot.Wish, PlaceIndex = null };

        Ending? EndInQueue(Visit visit, double bound)
        {
            var passage = visit.Passage;
            if (visit.Parent is not null && passage.Vertex == Passage.NoVertex)
                return null;
            var toGo = visit.Parent is null ? costs.From(passage.Way.To, robot) : costs.Of(robot).From(passage.Vertex);
            return RestAt(robot, visit, visit.Cost + ((1 + closeness) * toGo), 1, bound);
        }
    }

    /// <summary>The robot's route up to a waypoint, and from there the least that it must drive to be in nobody's way.</summary>
    public TimedRoute? ToRest(Traveller robot, int waypoint)
    {
        var route = robot.Route;
        var ending = MakeWay(robot, StartAt(robot, route, waypoint), waypoint == route.FoundAt);
        if (ending is null)
            return null;
        var longer = Continued(route, waypoint, ending.Last);
        return route.Wish == robot.Wish ? longer : longer with { Wish = robot.Wish, PlaceIndex = null };
    }

    /// <summary>When the robot could stand at its place if it were alone. Infinite if the lanes do not lead there.</summary>
    public double LowerBound(Traveller robot)
    {
        var start = StartAt(robot, robot.Route, robot.Fork);
        if (start.Passage.Way.To.DistanceTo(robot.Place.Position) <= Floor.Tolerance)
            return start.Arrival + robot.Model.Settle(start.Passage.Heading, robot.Place);
        return SearchFrom(robot, robot.Fork, costs.Of(robot), mayEnter: true).LowerBound(start);
    }

    private static Visit Standing(Visit after, double heading, double since) =>
        new(new Passage(new Segment(after.Passage.Way.To), heading, 0), null, after.Entry, since, 0) { HasStopped = true };

    private static TimedRoute Continued(TimedRoute route, int waypoint, Visit last)
    {
        List<Stop> stops = [];
        var entry = double.PositiveInfinity;
        for (var visit = last; visit.Parent is not null; visit = visit.Parent)
        {
            stops.Add(new Stop(visit.Passage.Way.To, visit.Passage.Heading, visit.Arrival, entry));
            entry = visit.Entry;
        }
        stops.Reverse();
        return route.Continued(waypoint, entry, [.. stops]);
    }

    private double MovesToGo(Traveller robot)
    {
        var trip = robot.Place.Position - robot.Route[robot.Fork].Position;
        return trip.Length / lanes.Roadmap.Pitch;
    }

    private Ending? MakeWay(Traveller robot, Visit start, bool startsWhereFound)
    {
        var passages = new Passages(lanes, robot.Model, start.Passage.Way.To, null, false);
        var search = new SafeIntervalSearch(robot, passages, traffic, effort) { StartsWhereFound = startsWhereFound };
        return search.Run(start, new Destination(End), 1, double.PositiveInfinity, 3 * Effort.Millisecond);

        Ending? End(Visit visit, double bound)
        {
            // A robot that need not move at all stays, and one that is told to stop does so wherever it may.
            if (visit.Parent is null || robot.IsAimless)
                return new Ending(visit, visit.Cost + visit.RestToll);
            return visit.Passage.Vertex == Passage.NoVertex ? null : RestAt(robot, visit, visit.Cost, ShareForMakingWay, bound);
        }
    }

    private Ending? RestAt(Traveller robot, Visit visit, double cost, double share, double bound)
    {
        cost += visit.RestToll;
        if (cost >= bound)
            return null;
        var point = visit.Passage.Way.To;
        var vertex = visit.Parent is null ? lanes.VertexNear(point) : visit.Passage.Vertex;
        return new Ending(visit, cost + (share * rests.Price(robot, point, vertex)));
    }

    private SafeIntervalSearch SearchFrom(Traveller robot, int waypoint, CostToGo toGo, bool mayEnter)
    {
        var passages = new Passages(lanes, robot.Model, robot.Route[waypoint].Position, toGo, mayEnter);
        return new SafeIntervalSearch(robot, passages, traffic, effort) { StartsWhereFound = waypoint == robot.Route.FoundAt };
    }

    private Visit StartAt(Traveller robot, TimedRoute route, int waypoint)
    {
        var stop = route[waypoint];
        var entry = waypoint > robot.Fork ? route[waypoint - 1].Entry : double.NegativeInfinity;
        var arriving = new Visit(new Passage(new Segment(stop.Position), stop.Heading, 0), null, entry, stop.Arrival, 0);
        if (robot.HasGoal && robot.IsServed && waypoint == route.PlaceIndex)
            return Standing(arriving, robot.Place.Yaw, Math.Max(traffic.Now, robot.PlaceTime(route)) + robot.PlannedStay);
        var atRest = stop.Arrival + robot.Model.Braking;
        return waypoint == robot.Reached || atRest <= traffic.Now
            ? Standing(arriving, stop.Heading, Math.Max(traffic.Now, atRest))
            : arriving;
    }
}

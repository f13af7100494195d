using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Planning;

/// <summary>Finds one robot's route among the others': to its place, to a queue near it, or out of the way.</summary>
internal sealed class RouteFinder(Traffic traffic, CostsToGo costs, RestPlaces rests, Effort effort)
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
        if (ZoneRound(robot) is not null)
            return null;
        var start = StartAt(robot, robot.Route, robot.Fork);
        var search = SearchFrom(robot, start, costs.Of(robot), mayEnter: true);
        var tails = 0;
        var best = attempts.Run(search, start, new Destination(EndAtPlace), toBeat, MovesToGo(robot));
        if (best is null)
            return null;
        var route = Continued(robot.Route, robot.Fork, best.Last);
        route = route with { Wish = robot.Wish, PlaceIndex = route.Last };
        return best.Tail is null ? route : Continued(route, route.Last, best.Tail.Last);

        Ending? EndAtPlace(Visit visit, double bound)
        {
            var isThere = visit.Parent is null ? robot.Model.IsAt(visit.Passage.End, robot.Place) : visit.Passage.EndsAtPlace;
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
        var search = SearchFrom(robot, start, costs.Of(robot), mayEnter: false);
        if (!search.HasDeparture || !DrivesUp || ZoneRound(robot) is not null)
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

        // A robot stays at its place until another needs the room, so a place in a closed zone must not count as one.
        var keepsPlace = route.Wish == robot.Wish && (route.PlaceIndex != robot.Fork || ZoneRound(robot) is null);
        return keepsPlace ? longer : longer with { Wish = robot.Wish, PlaceIndex = null };
    }

    /// <summary>When the robot could stand at its place if it were alone. Infinite if the lanes do not lead there.</summary>
    public double LowerBound(Traveller robot)
    {
        var start = StartAt(robot, robot.Route, robot.Fork);
        if (robot.Model.IsAt(start.Passage.End, robot.Place))
            return start.Arrival + robot.Model.Settle(start.Passage.Heading, robot.Place);
        var passages = PassagesFrom(robot, start.Passage.End, start.Passage.Space.Leg, costs.Of(robot), mayEnter: true, FleetSnapshot.NoZones);
        return new SafeIntervalSearch(robot, passages, traffic, effort).LowerBound(start);
    }

    /// <summary>The closed zone that a robot is in, or else the first on its way if there is no way round. Null if it need not wait.</summary>
    public Zone? ZoneInTheWay(Traveller robot)
    {
        var rules = robot.Terrain.Rules;
        if (costs.Closed.Count == 0 || rules.IsEmpty)
            return null;
        if (ZoneRound(robot) is { } round)
            return round;
        var start = robot.Route[robot.Fork];
        var toGo = costs.Of(robot);
        var passages = PassagesFrom(robot, start.Pose, start.Leg, toGo, mayEnter: true, FleetSnapshot.NoZones);
        var options = robot.Model.IsAt(start.Pose, robot.Place) ? [] : passages.Departures(effort);
        for (Passage? last = null; options.Count > 0; passages.After(last, options))
        {
            last = options.MinBy(next => Estimate(last, next))!;
            if (!double.IsFinite(last.ToGo))
                break;
            if (rules.ClosedTo(last.Way, costs.Closed) is { } zone)
                return zone;
            if (last.ToGo < CostToGo.ClosedPenalty && !IsBarred(last))
                break;
        }
        return null;

        bool IsBarred(Passage? passage) => passage is not null && (rules.ClosedTo(passage.Way, costs.Closed) is not null || IsBarred(passage.Next));

        double Estimate(Passage? from, Passage next) => next.Seconds + next.ToGo + (IsBarred(next) ? CostToGo.ClosedPenalty : 0)
            + (from is null ? 0 : robot.Model.Pause(from.Heading, from.Gear, next.Heading, next.Gear));
    }

    /// <summary>Whether the zones let a robot rest at the end of a move, and it could get away again.</summary>
    public bool MayRestAfter(Traveller robot, Passage passage)
    {
        if (robot.Terrain.IsPlain)
            return true;
        if (passage.MustGoOn || passage.Gear == Gear.Turn || robot.Terrain.Rules.ClosedOn(new Segment(passage.Way.To), costs.Closed) is not null)
            return false;
        return LeadsBack(passage);

        bool LeadsBack(Passage last) => last.Next is { } next
            ? LeadsBack(next)
            : robot.Lanes.LeadsBack(last.Vertex, last.Heading)
                || (robot.Wish.Place is not null && double.IsFinite(costs.Of(robot).From(last.Vertex, last.Heading, last.Gear)));
    }

    /// <summary>The moves open to a robot that stands at a pose, which it came to by a leg.</summary>
    public Passages PassagesFrom(Traveller robot, Pose start, Leg? leg, CostToGo? toGo, bool mayEnter, IReadOnlySet<string>? closed = null) =>
        new(MakerFor(robot, leg, closed), start, toGo, mayEnter);

    public PassageMaker MakerFor(Traveller robot, Leg? leg, IReadOnlySet<string>? closed = null)
    {
        Dictionary<Zone, Slot> slots = [];
        return new PassageMaker(robot.Lanes, closed ?? costs.Closed, zone =>
        {
            if (!slots.ContainsKey(zone))
                slots[zone] = traffic.SlotIn(zone, robot, leg?.End);
            return slots[zone];
        });
    }

    private static Visit Standing(Visit after, double heading, double since) =>
        new(new Passage(after.Passage.Space.End, heading, 0), null, after.Entry, since, 0) { HasStopped = true };

    private static TimedRoute Continued(TimedRoute route, int waypoint, Visit last)
    {
        List<Stop> stops = [];
        var entry = double.PositiveInfinity;
        for (var visit = last; visit.Parent is not null; visit = visit.Parent)
        {
            stops.Add(new Stop(visit.Passage.Way.To, visit.Passage.Heading, visit.Arrival, entry, visit.Passage.Space.Leg));
            entry = visit.Entry;
        }
        stops.Reverse();
        return route.Continued(waypoint, entry, [.. stops]);
    }

    private static double MovesToGo(Traveller robot)
    {
        var trip = robot.Place.Position - robot.Route[robot.Fork].Position;
        return trip.Length / robot.Lanes.Roadmap.Pitch;
    }

    private Zone? ZoneRound(Traveller robot) => robot.Terrain.Rules.ClosedOn(new Segment(robot.Route[robot.Fork].Position), costs.Closed);

    private Ending? MakeWay(Traveller robot, Visit start, bool startsWhereFound)
    {
        var passages = PassagesFrom(robot, start.Passage.End, start.Passage.Space.Leg, null, mayEnter: false);
        var search = new SafeIntervalSearch(robot, passages, traffic, effort) { StartsWhereFound = startsWhereFound };
        return search.Run(start, new Destination(End), 1, double.PositiveInfinity, 3 * Effort.Millisecond);

        Ending? End(Visit visit, double bound)
        {
            // A robot that need not move at all stays, and one that is told to stop does so wherever it may.
            if (visit.Parent is null || robot.IsAimless)
                return MayRest(robot, visit) ? new Ending(visit, visit.Cost + visit.RestToll) : null;
            return visit.Passage.Vertex == Passage.NoVertex ? null : RestAt(robot, visit, visit.Cost, ShareForMakingWay, bound);
        }
    }

    private Ending? RestAt(Traveller robot, Visit visit, double cost, double share, double bound)
    {
        cost += visit.RestToll;
        if (cost >= bound || !MayRest(robot, visit))
            return null;
        var point = visit.Passage.Way.To;
        var vertex = visit.Parent is null ? robot.Lanes.VertexNear(point) : visit.Passage.Vertex;
        return new Ending(visit, cost + (share * rests.Price(robot, point, vertex)));
    }

    // A robot that is in a zone without waiting may stay there only if that is its place.
    private bool MayRest(Traveller robot, Visit visit)
    {
        if (visit.Parent is not null)
            return MayRestAfter(robot, visit.Passage);
        var rules = robot.Terrain.Rules;
        var point = visit.Passage.Way.To;
        return rules.IsEmpty
            || (rules.ClosedOn(new Segment(point), costs.Closed) is null && (rules.MayWaitAt(point) || robot.Wish.Place?.Position == point));
    }

    private SafeIntervalSearch SearchFrom(Traveller robot, Visit fork, CostToGo toGo, bool mayEnter)
    {
        var passages = PassagesFrom(robot, fork.Passage.End, fork.Passage.Space.Leg, toGo, mayEnter);
        return new SafeIntervalSearch(robot, passages, traffic, effort) { StartsWhereFound = robot.Fork == robot.Route.FoundAt };
    }

    private Visit StartAt(Traveller robot, TimedRoute route, int waypoint)
    {
        var stop = route[waypoint];
        var entry = waypoint > robot.Fork ? route[waypoint - 1].Entry : double.NegativeInfinity;
        var here = new Passage(new Space(new Segment(stop.Position), stop.Leg?.End), stop.Heading, 0) { Gear = stop.Gear };
        var arriving = new Visit(here, null, entry, stop.Arrival, 0);
        if (robot.HasGoal && robot.IsServed && waypoint == route.PlaceIndex)
            return Standing(arriving, robot.Place.Yaw, Math.Max(traffic.Now, robot.PlaceTime(route)) + robot.PlannedStay);
        var atRest = stop.Arrival + robot.Model.Braking;
        return waypoint == robot.Reached || atRest <= traffic.Now
            ? Standing(arriving, stop.Heading, Math.Max(traffic.Now, atRest))
            : arriving;
    }
}

using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.LowLevel;

/// <summary>Finds one robot's route among the others': to its place, to a queue near it, or out of the way.</summary>
internal sealed class RouteFinder(Traffic traffic, CostsToGo costs, RestPlaces rests, Stages stages, Effort effort)
{
    /// <summary>The share of a rest place's price that counts for a robot that is only making way.</summary>
    public const double ShareForMakingWay = 0.3;

    private const int MostTails = 8;

    // The best spot in a queue is sought within so many lanes of the place.
    private const double PitchesOfQueue = 8;

    private readonly SearchAttempts attempts = new(isRough: stages.AreUsed);

    public Traffic Traffic => traffic;

    public CostsToGo Costs => costs;

    public Gridlocks Gridlocks { get; } = new(traffic, effort);

    /// <summary>Whether a robot whose place is taken drives towards it.</summary>
    public bool DrivesUp { get; init; }

    /// <summary>What a second still to go costs at the place where a robot queues. The first in line comes closest.</summary>
    public static double ClosenessOf(PlannedRobot robot) => robot.QueueRank <= 1 ? 2 : 0.6;

    /// <summary>A route from the last released waypoint to the robot's place, that costs less than a bound.</summary>
    public TimedRoute? ToPlace(PlannedRobot robot, double toBeat)
    {
        if (ZoneRound(robot) is not null)
            return null;
        var start = StartAt(robot, robot.Route, robot.LastReleased);
        var search = SearchFrom(robot, start, costs.Of(robot), mayEnter: true);
        var tails = 0;
        var endsStage = stages.EndsOf(robot);
        var best = attempts.Run(search, start, new Destination(EndAtPlace), toBeat, MovesToGo(robot));
        if (best is null)
            return null;
        var route = Continued(robot.Route, robot.LastReleased, best.Last);
        var stage = StageOf(best, search, start);
        route = route with { Target = robot.Target, PlaceIndex = stage is null ? route.Last : null, Stage = stage };
        return best.Tail is null ? route : Continued(route, route.Last, best.Tail.Last);

        Ending? EndAtPlace(Visit visit, double bound)
        {
            if (endsStage(visit))
                return StageTo(robot, visit, visit.Cost + visit.Step.ToGo, bound);
            var isThere = visit.Parent is null ? robot.Model.IsAt(visit.Step.End, robot.Place) : visit.Step.EndsAtPlace;
            if (!isThere || (!robot.HasGoal && Locks(robot, visit)))
                return null;
            var settling = robot.Model.Settle(visit.Step.Heading, robot.Place);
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

    /// <summary>A route from the last released waypoint to where the robot can wait near its place, out of the others' way.</summary>
    public TimedRoute? ToQueue(PlannedRobot robot, double toBeat)
    {
        var closeness = ClosenessOf(robot);
        var start = StartAt(robot, robot.Route, robot.LastReleased);
        var search = SearchFrom(robot, start, costs.Of(robot), mayEnter: false);
        if (!search.HasDeparture || !DrivesUp || ZoneRound(robot) is not null)
            return ToRest(robot, robot.LastReleased);
        var endsStage = stages.EndsOf(robot);
        var destination = new Destination(EndInQueue, closeness, LeastPriceOfQueueing(robot));
        var best = attempts.Run(search, start, destination, toBeat, MovesToGo(robot));
        if (best is null)
            return null;
        var route = Continued(robot.Route, robot.LastReleased, best.Last);
        return route with { Target = robot.Target, PlaceIndex = null, Stage = StageOf(best, search, start) };

        Ending? EndInQueue(Visit visit, double bound)
        {
            var step = visit.Step;
            if (visit.Parent is not null && step.Vertex == Step.NoVertex)
                return null;
            if (endsStage(visit))
                return StageTo(robot, visit, visit.Cost + ((1 + closeness) * step.ToGo), bound);
            var toGo = visit.Parent is null ? costs.From(step.Way.To, robot)
                : robot.Model.Type.IsSteered ? costs.Of(robot).From(step.Vertex, step.Heading, step.Gear)
                : costs.Of(robot).From(step.Vertex);
            var ending = RestAt(robot, visit, visit.Cost + ((1 + closeness) * toGo), 1, bound);
            return ending is not null && visit.Parent is not null && Gridlocks.WouldWedge(robot, step.End) ? null : ending;
        }
    }

    /// <summary>The robot's route up to a waypoint, and from there the least that it must drive to be in nobody's way.</summary>
    public TimedRoute? ToRest(PlannedRobot robot, int waypoint)
    {
        var route = robot.Route;
        var ending = MakeWay(robot, StartAt(robot, route, waypoint), waypoint == route.FoundAt);
        if (ending is null)
            return null;
        var longer = Continued(route, waypoint, ending.Last);

        // A robot stays at its place until another needs the room, so a place in a closed zone must not count as one.
        var keepsPlace = route.Target == robot.Target && (route.PlaceIndex != robot.LastReleased || ZoneRound(robot) is null);
        return keepsPlace ? longer : longer with { Target = robot.Target, PlaceIndex = null };
    }

    /// <summary>When the robot could stand at its place if it were alone. Infinite if the lanes do not lead there.</summary>
    public double LowerBound(PlannedRobot robot)
    {
        var start = StartAt(robot, robot.Route, robot.LastReleased);
        if (robot.Model.IsAt(start.Step.End, robot.Place))
            return start.Arrival + robot.Model.Settle(start.Step.Heading, robot.Place);
        var successors = SuccessorsFrom(robot, start.Step.End, start.Step.Motion, costs.Of(robot), mayEnter: true, ZoneRules.NoZones);
        return new SafeIntervalSearch(robot, successors, traffic, effort).LowerBound(start);
    }

    /// <summary>The closed zone that a robot is in, or else the first on its way if there is no way round. Null if it need not wait.</summary>
    public Zone? ZoneInTheWay(PlannedRobot robot)
    {
        var rules = robot.Terrain.Rules;
        if (costs.Closed.Count == 0 || rules.IsEmpty)
            return null;
        if (ZoneRound(robot) is { } round)
            return round;
        var start = robot.Route[robot.LastReleased];
        var toGo = costs.Of(robot);
        var successors = SuccessorsFrom(robot, start.Pose, start.Motion, toGo, mayEnter: true, ZoneRules.NoZones);
        var options = robot.Model.IsAt(start.Pose, robot.Place) ? [] : successors.Departures(effort);
        for (Step? last = null; options.Count > 0; successors.After(last, options))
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

        bool IsBarred(Step? step) => step is not null && (rules.ClosedTo(step.Way, costs.Closed) is not null || IsBarred(step.Next));

        double Estimate(Step? from, Step next) => next.Seconds + next.ToGo + (IsBarred(next) ? CostToGo.ClosedPenalty : 0)
            + (from is null ? 0 : robot.Model.Pause(from.Heading, from.Gear, next.FirstHeading, next.Gear));
    }

    /// <summary>Whether the zones let a robot rest at the end of a move, and it could get away again.</summary>
    public bool MayRestAfter(PlannedRobot robot, Step step)
    {
        if (step.MustGoOn || step.Gear == Gear.Turn || robot.Terrain.Rules.ClosedOn(new Segment(step.Way.To), costs.Closed) is not null)
            return false;
        var last = step;
        while (last.Next is { } next)
            last = next;
        return last.EndsAtPlace || robot.Graph.LeadsBack(last.Vertex, last.Heading)
            || (robot.Target.Place is not null && double.IsFinite(costs.Of(robot).From(last.Vertex, last.Heading, last.Gear)));
    }

    /// <summary>The moves open to a robot that stands at a pose, which it came to by a motion.</summary>
    private Successors SuccessorsFrom(
        PlannedRobot robot, Pose start, Motion arriving, CostToGo? toGo, bool mayEnter, IReadOnlySet<string>? closed = null)
    {
        var maker = new StepMaker(robot.Graph, closed ?? costs.Closed, traffic.SlotsOf(robot, arriving))
        {
            Cabin = mayEnter ? toGo?.Cabin : null,
        };
        return new Successors(maker, start, toGo, mayEnter) { IsUnderWay = robot.HasStage(robot.Route) };
    }

    private static Visit Standing(Visit after, double heading, double since) =>
        new(new Step(after.Step.Motion.End, heading, Gear.Forward), null, after.Entry, since, 0) { HasStopped = true };

    private static TimedRoute Continued(TimedRoute route, int waypoint, Visit last)
    {
        List<Stop> stops = [];
        var entry = double.PositiveInfinity;
        for (var visit = last; visit.Parent is not null; visit = visit.Parent)
        {
            stops.Add(new Stop(visit.Step.Motion, visit.Arrival, entry));
            entry = visit.Entry;
        }
        stops.Reverse();
        return route.Continued(waypoint, entry, [.. stops]);
    }

    private double MovesToGo(PlannedRobot robot)
    {
        var trip = robot.Place.Position - robot.Route[robot.LastReleased].Position;
        return Math.Min(trip.Length, stages.SecondsFor(robot) * robot.Model.Limits.MaxSpeed) / robot.Graph.Roadmap.Pitch;
    }

    /// <summary>
    /// What the best spot in a queue costs beyond the seconds from there to the place. A search that did not know this
    /// would try every detour of as many seconds before it gave up.
    /// </summary>
    private double LeastPriceOfQueueing(PlannedRobot robot)
    {
        var closeness = ClosenessOf(robot);
        var graph = robot.Graph;
        var range = PitchesOfQueue * graph.Roadmap.Pitch;
        var toGo = costs.Of(robot);
        var least = closeness * robot.Model.Cruise(range);
        foreach (var vertex in graph.VerticesWithin(robot.Place.Position, range))
        {
            var price = closeness * toGo.From(vertex);
            if (price < least)
                least = Math.Min(least, price + rests.Price(robot, graph.Roadmap.Vertices[vertex], vertex));
        }

        return least;
    }

    private Zone? ZoneRound(PlannedRobot robot) => robot.Terrain.Rules.ClosedOn(new Segment(robot.Route[robot.LastReleased].Position), costs.Closed);

    private Ending? MakeWay(PlannedRobot robot, Visit start, bool startsWhereFound)
    {
        var successors = SuccessorsFrom(robot, start.Step.End, start.Step.Motion, null, mayEnter: false);
        var search = new SafeIntervalSearch(robot, successors, traffic, effort) { StartsWhereFound = startsWhereFound };
        return search.Run(start, new Destination(End), 1, double.PositiveInfinity, 3 * Effort.Millisecond);

        Ending? End(Visit visit, double bound)
        {
            // A robot that need not move at all stays, and one that is told to stop does so wherever it may.
            if (visit.Parent is null || robot.IsAimless)
                return MayRest(robot, visit) && !Locks(robot, visit) ? new Ending(visit, visit.Cost + visit.RestToll) : null;
            return visit.Step.Vertex == Step.NoVertex ? null : RestAt(robot, visit, visit.Cost, ShareForMakingWay, bound);
        }
    }

    private Ending? RestAt(PlannedRobot robot, Visit visit, double cost, double share, double bound)
    {
        cost += visit.RestToll;
        if (cost >= bound || !MayRest(robot, visit))
            return null;
        var point = visit.Step.Way.To;
        var vertex = visit.Parent is null ? robot.Graph.VertexNear(point) : visit.Step.Vertex;
        cost += share * rests.Price(robot, point, vertex);
        return cost < bound && !Locks(robot, visit) ? new Ending(visit, cost) : null;
    }

    private static Stage? StageOf(Ending ending, SafeIntervalSearch search, Visit start) =>
        ending.EndsStage ? new Stage(ending.Last.Step.ToGo, search.LowerBound(start)) : null;

    private Ending? StageTo(PlannedRobot robot, Visit visit, double cost, double bound)
    {
        cost += visit.RestToll;
        var isPossible = cost < bound && MayRest(robot, visit) && !Locks(robot, visit);
        return isPossible ? new Ending(visit, cost) { EndsStage = true } : null;
    }

    private bool Locks(PlannedRobot robot, Visit visit) => visit.Parent is not null && Gridlocks.AriseAt(robot, visit.Step.End);

    // A robot that is in a zone without waiting may stay there only if that is its place.
    private bool MayRest(PlannedRobot robot, Visit visit)
    {
        if (visit.Parent is not null)
            return MayRestAfter(robot, visit.Step);
        var rules = robot.Terrain.Rules;
        var point = visit.Step.Way.To;
        return rules.IsEmpty
            || (rules.ClosedOn(new Segment(point), costs.Closed) is null && (rules.MayWaitAt(point) || robot.Target.Place?.Position == point));
    }

    private SafeIntervalSearch SearchFrom(PlannedRobot robot, Visit start, CostToGo toGo, bool mayEnter)
    {
        var successors = SuccessorsFrom(robot, start.Step.End, start.Step.Motion, toGo, mayEnter);
        return new SafeIntervalSearch(robot, successors, traffic, effort) { StartsWhereFound = robot.LastReleased == robot.Route.FoundAt };
    }

    private Visit StartAt(PlannedRobot robot, TimedRoute route, int waypoint)
    {
        var stop = route[waypoint];
        var entry = waypoint > robot.LastReleased ? route[waypoint - 1].Entry : double.NegativeInfinity;
        var here = new Step(stop.Motion.End, stop.Heading, stop.Gear);
        var arriving = new Visit(here, null, entry, stop.Arrival, 0);
        if (robot.HasGoal && robot.IsServed && waypoint == route.PlaceIndex)
            return Standing(arriving, robot.Place.Yaw, Math.Max(traffic.Now, robot.PlaceTime(route)) + robot.PlannedStay);
        var atRest = stop.Arrival + robot.Model.Braking;
        return waypoint == robot.Reached || atRest <= traffic.Now
            ? Standing(arriving, stop.Heading, Math.Max(traffic.Now, atRest))
            : arriving;
    }
}

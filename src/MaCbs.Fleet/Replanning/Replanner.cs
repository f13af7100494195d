using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Scheduling;
using MaCbs.Fleet.Validation;
using MaCbs.Search;

namespace MaCbs.Fleet.Replanning;

/// <summary>Brings a running fleet's routes up to date, and disturbs as few robots as it can.</summary>
/// <remarks>
/// A robot that needs a route is first fitted into the gaps between the others'. Those that do not fit are searched for together with
/// the robots that end in their way, as if all routes were over, and those moves are put after the present ones. Only where a route
/// that has become impossible cannot be replaced, or nobody else is under way, is the whole fleet planned afresh.
/// </remarks>
internal sealed class Replanner(FleetPlanner planner, Floor floor, IReadOnlyList<RunningTask> tasks, SearchOptions options, CancellationToken cancellation)
{
    /// <summary>A held robot keeps its route, and is forecast to stand this long. So the others go round it if that takes less.</summary>
    private const double HoldSeconds = 300;

    private const double LeastGain = 10;
    private const int MostDetours = 12;
    private const int WideRange = 16;

    // Nothing is released during an update, so it must end before the robots have driven what they have.
    private static readonly TimeSpan LongestAppend = TimeSpan.FromSeconds(1);

    private readonly MotionLimits limits = planner.Options.Motion;
    private readonly Reservations reservations = new(floor);
    private readonly Refusal?[] refusals = new Refusal?[tasks.Count];
    private readonly HashSet<int> changed = [];
    private readonly OrderedDictionary<int, List<Point>> unfitted = [];
    private readonly List<Segment> newcomers = [.. tasks.Where(task => task.IsNewcomer).Select(task => new Segment(task.Route[^1].Pose.Position))];
    private readonly List<Segment> strays = [.. tasks.Select(task => task.Stray).OfType<Point>().Select(place => new Segment(place))];
    private Route[] routes = [];
    private SearchResult? search;

    private IEnumerable<int> Everyone => Enumerable.Range(0, tasks.Count);

    /// <param name="isUpset">Whether the routes were made for another map, or for other robots.</param>
    /// <param name="number">Differs from update to update, so that robots take turns where not all can be served.</param>
    public FleetUpdate Run(bool isUpset, int number)
    {
        var isOthersAtRest = tasks.All(task => task.Need != Need.Nothing || task.Route.Count == 1);
        var goals = tasks.Count(task => task.Need == Need.Goal);
        if (isOthersAtRest && !tasks.Any(task => task.Task.IsHeld) && (goals > 1 || tasks.All(task => task.IsNewcomer)))
            return Afresh();

        Forecast([.. tasks.Select(KeptRoute)], isUpset ? null : KeptDependencies());
        if (!Everyone.Where(robot => isUpset && IsImpossible(robot)).ToList().TrueForAll(robot => Fit(robot) || Refuse(robot, FitStop(robot))))
            return Afresh();
        foreach (var robot in Everyone.Where(robot => tasks[robot].Need != Need.Nothing && !changed.Contains(robot)))
        {
            if (!Fit(robot) && tasks[robot].Need == Need.Goal && refusals[robot] is { IsFinal: true })
                FitStop(robot);
        }
        List<int> waiting = [.. Everyone.Where(WaitsForHeldRobot)];
        for (var turn = 0; turn < Math.Min(MostDetours, waiting.Count); turn++)
        {
            var robot = waiting[(int)((((long)number * MostDetours) + turn) % waiting.Count)];
            Fit(robot, toBeat: routes[robot].Visits[^1].Arrival + (RunsIntoStray(robot) ? HoldSeconds : 0) - LeastGain);
        }
        if (!Append() && tasks.All(task => task.Route.Count == 1 && !task.Task.IsHeld) && changed.Count == 0)
            return Afresh();

        var plans = new Schedule(routes, floor, limits).ToPlans();
        var fault = new PlanValidator(floor.Cells, planner.Options).FindFault([.. routes.Select(route => route.Trip.Task)], plans, changed.Contains);
        return fault is null ? new FleetUpdate([.. plans.Select((plan, robot) => new RouteUpdate(plan.Waypoints, refusals[robot]))], search) : Afresh();
    }

    private static Route KeptRoute(RunningTask running) =>
        new(TripTo(running.Route[^1].Pose, running), [.. running.Route.Select(waypoint => new Visit(waypoint.Pose.Position, waypoint.Arrival, waypoint.Departure))]);

    private static Trip TripTo(Pose end, RunningTask running) =>
        new(running.Task with { Goal = end, IsHeld = false, Delay = running.Task.IsHeld ? HoldSeconds : 0 });

    private static Segment EndOf(Route route) => new(route.Visits[^1].Position);

    private FleetUpdate Afresh()
    {
        var plan = planner.Plan([.. tasks.Select(task => task.Task)], options, cancellation);
        string[] held = [.. tasks.Where(task => task.Task.IsHeld).Select(task => task.Task.Name)];
        var isFinal = plan.Robots.All(robot => robot.Waypoints.Count == 1) && held.Length == 0 && !cancellation.IsCancellationRequested;
        return new FleetUpdate(
            [.. plan.Robots.Zip(tasks, (robot, task) => new RouteUpdate(
                robot.Waypoints,
                robot.Rejection is { } reason
                    ? new Refusal(reason, isFinal || Screening.Fault(TripTo(task.Task.Goal, task), floor) is not null) { Blockers = held }
                    : null))],
            plan.Search);
    }

    /// <summary>The dependencies that the routes have, less those that have been met.</summary>
    private Schedule.Place[][][] KeptDependencies()
    {
        var numbers = tasks.Index().ToDictionary(each => each.Item.Task.Name, each => each.Index);
        Schedule.Place[] Unmet(Waypoint waypoint) => waypoint.After.Count == 0 ? [] : [.. waypoint.After
            .Select(after => new Schedule.Place(numbers[after.Robot], after.Waypoint - tasks[numbers[after.Robot]].Passed)).Where(place => place.Waypoint > 0)];
        return [.. tasks.Select(task => task.Route.Select(Unmet).ToArray())];
    }

    private void Forecast(Route[] ordered, Schedule.Place[][][]? after = null)
    {
        routes = new Schedule(ordered, floor, limits, after).Routes;
        foreach (var robot in Everyone)
        {
            reservations.Book(robot, routes[robot]);
            if (tasks[robot].Stray is { } stray)
                reservations.Add(new Reservation(robot, new Segment(stray), 0, HoldSeconds));
        }
    }

    /// <summary>Whether what is left to release of a route runs into a newcomer, or into a wall of a new map.</summary>
    private bool IsImpossible(int robot)
    {
        var route = routes[robot];
        for (var move = route.ReleasedMoves; move < route.Visits.Count - 1; move++)
        {
            var way = route.Move(move);
            if (!floor.Fits(way) || newcomers.Exists(place => floor.AreTooClose(place, way)))
                return true;
        }
        return false;
    }

    private bool WaitsForHeldRobot(int robot) => !tasks[robot].Task.IsHeld && !changed.Contains(robot) && refusals[robot] is null
        && tasks[robot].Need == Need.Nothing && (RunsIntoStray(robot) || routes[robot].Visits.Any(visit => visit.Departure - visit.Arrival > HoldSeconds / 2));

    private bool RunsIntoStray(int robot) => strays.Exists(stray => Enumerable.Range(0, routes[robot].Visits.Count - 1)
        .Skip(routes[robot].ReleasedMoves).Any(move => floor.AreTooClose(stray, routes[robot].Move(move))));

    private bool Refuse(int robot, bool hasStopped)
    {
        refusals[robot] ??= new Refusal("its route has been cut, and no other was found", IsFinal: false);
        return hasStopped;
    }

    /// <summary>Gives a robot a route that meets its need through the gaps between the others', or else notes why not.</summary>
    private bool Fit(int robot, double toBeat = double.PositiveInfinity)
    {
        var running = tasks[robot];
        if (running.Need == Need.Stop)
            return FitStop(robot);
        var trip = TripTo(running.Task.Goal, running);
        var gaps = new GapSearch(robot, planner.Roadmap, floor, reservations, limits);
        if (Screening.Fault(trip, floor) is { } fault)
        {
            refusals[robot] = new Refusal(fault, IsFinal: true);
            return false;
        }
        var rival = Everyone.FirstOrDefault(other => other != robot && floor.AreTooClose(EndOf(routes[other]), new Segment(trip.Goal)), -1);
        if (rival < 0 && Search(gaps, robot, trip.Goal) is { } visits)
            return visits[^1].Arrival < toBeat && Adopt(robot, new Route(trip, visits));
        if (double.IsFinite(toBeat))
            return false;

        var way = rival < 0 ? gaps.WayAlone() : [routes[robot].Visits[^1].Position, trip.Goal];
        unfitted[robot] = way ?? [];
        refusals[robot] = new Refusal(rival < 0 ? "other robots stand in its way" : $"its goal is taken by {tasks[rival].Task.Name}", IsFinal: false)
        {
            IsTaken = rival >= 0,
            Blockers = rival >= 0 ? [tasks[rival].Task.Name] : StandingOn(way ?? [], robot),
        };
        return false;
    }

    private string[] StandingOn(List<Point> way, int robot) => way.Count < 2 ? [] : [.. Everyone
        .Where(other => other != robot && way.Segments().Any(move => floor.AreTooClose(move, EndOf(routes[other])))).Select(other => tasks[other].Task.Name)];

    private bool FitStop(int robot)
    {
        if (Search(new GapSearch(robot, planner.Roadmap, floor, reservations, limits), robot, null) is not { } visits)
            return false;
        var (end, start) = (visits[^1].Position, tasks[robot].Task.Start);
        var heading = visits.Count == 1 ? start.Yaw : Route.HeadingAfter(new Segment(visits[^2].Position, end), start.Yaw);
        return Adopt(robot, new Route(TripTo(new Pose(end.X, end.Y, heading), tasks[robot]), visits));
    }

    private List<Visit>? Search(GapSearch gaps, int robot, Point? goal)
    {
        var (route, released) = (routes[robot], routes[robot].ReleasedMoves);
        var origin = route.Visits[released] with { Arrival = Math.Max(route.Visits[released].Arrival, route.Trip.Task.Delay) };
        var heading = released == 0 ? route.Trip.Task.Start.Yaw : route.Headings()[released - 1];
        List<Segment> standing = [.. routes.Where(other => other != route).Select(EndOf)];
        return gaps.Find(origin, heading, goal, standing) is { } onward ? [.. route.Visits.Take(released), .. onward] : null;
    }

    private bool Adopt(int robot, Route route)
    {
        routes[robot] = route;
        reservations.Book(robot, routes[robot] = Straightening.Straightened(robot, routes, reservations, floor, limits) ?? route);
        changed.Add(robot);
        return true;
    }

    /// <summary>Searches for the robots that did not fit, and for those that must make way, from the ends of all routes. True if all are served.</summary>
    private bool Append()
    {
        // Robots that want each other's places can be served together. One whose goal is taken by any other must wait for it.
        bool IsTaken(int robot) => Everyone.Any(other => other != robot && !unfitted.ContainsKey(other)
            && floor.AreTooClose(EndOf(routes[other]), new Segment(tasks[robot].Task.Goal.Position)));
        var areAllTried = true;
        while (unfitted.Keys.FirstOrDefault(robot => IsTaken(robot) || tasks[robot].Task.IsHeld, -1) is >= 0 and var waiting)
            areAllTried = !unfitted.Remove(waiting);
        if (unfitted.Count == 0)
            return areAllTried;

        List<Segment> ways = [.. unfitted.Values.Where(way => way.Count > 1).SelectMany(way => way.Segments())];
        var (trips, moves) = RouteFromEnds(ways, 2 * floor.Separation);
        if (unfitted.Keys.Any(robot => trips[robot].Rejection is not null && unfitted[robot].Count > 0))
            (trips, moves) = RouteFromEnds(ways, WideRange * floor.Separation);
        foreach (var robot in unfitted.Keys)
        {
            refusals[robot] = trips[robot].Rejection is { } reason
                ? refusals[robot]! with { Reason = reason, IsFinal = unfitted[robot].Count == 0 && !trips[robot].NeedsLongRamp }
                : null;
            if (refusals[robot] is null)
                routes[robot] = routes[robot] with { Trip = TripTo(tasks[robot].Task.Goal, tasks[robot]) };
        }
        int[] movers = [.. moves.Select(move => move.Robot).Distinct()];
        if (movers.Length > 0)
            Forecast(Route.Extend(routes, moves));
        foreach (var robot in movers)
            Adopt(robot, routes[robot]);
        return areAllTried && unfitted.Keys.All(robot => refusals[robot] is null);
    }

    /// <summary>Searches with the robots that end within this many metres of the ways free to step aside.</summary>
    private (Trip[] Trips, List<Move> Moves) RouteFromEnds(List<Segment> ways, double range)
    {
        var trips = Array.ConvertAll([.. Everyone], robot => TripFromEnd(robot, ways, range));
        var limited = options with { TimeLimit = options.TimeLimit < LongestAppend ? options.TimeLimit : LongestAppend };
        (var moves, search) = new Router(planner.Roadmap, floor, trips, limited, cancellation).Run();
        return (trips, moves);
    }

    private Trip TripFromEnd(int robot, List<Segment> ways, double range)
    {
        var (end, task) = (routes[robot].Trip.Task.Goal, tasks[robot].Task);
        var trip = new Trip(new RobotTask(task.Name, end, unfitted.ContainsKey(robot) ? task.Goal : end));
        if (!unfitted.ContainsKey(robot) && (task.IsHeld || !ways.Exists(way => way.DistanceTo(end.Position) < range)))
            trip.Park("");
        return trip;
    }
}

using MaCbs.Fleet.Graphs;

namespace MaCbs.Fleet.LowLevel;

/// <summary>A robot's arrival at the end of a step, in one of the step's safe intervals.</summary>
internal sealed class Visit(Step step, Visit? parent, double entry, double arrival, double tolls)
{
    public Step Step => step;

    /// <summary>Null at the start of a search.</summary>
    public Visit? Parent => parent;

    public double Entry => entry;

    public double Arrival => arrival;

    /// <summary>The price, in seconds, of the robots that must make way for the moves so far.</summary>
    public double Tolls => tolls;

    /// <summary>Whether the robot is at rest by <see cref="Arrival"/>, and does not come at full speed.</summary>
    public bool HasStopped { get; init; }

    public int Gap { get; init; }

    public double Cost => arrival + tolls;

    /// <summary>The price of resting here for ever. Infinite if a robot that cannot make way comes later.</summary>
    public double RestToll => entry < step.EndFreeFrom ? double.PositiveInfinity : step.TollAtEnd;
}

/// <summary>A way to end a route.</summary>
/// <param name="Last">The last visit.</param>
/// <param name="Cost">In seconds, on the fleet's clock.</param>
/// <param name="Tail">The ending of the search that goes on from there, if the robot cannot stay.</param>
internal sealed record Ending(Visit Last, double Cost, Ending? Tail = null)
{
    /// <summary>Whether it only ends a stage of a longer trip.</summary>
    public bool EndsStage { get; init; }
}

/// <summary>What one search looks for.</summary>
/// <param name="End">The best ending at a visit, if there is one that costs less than a bound.</param>
/// <param name="Closeness">What a second still to go costs at the end of a route, beyond that second.</param>
/// <param name="LeastExtra">The seconds that any ending costs beyond those of driving on to the place.</param>
internal sealed record Destination(Func<Visit, double, Ending?> End, double Closeness = 0, double LeastExtra = 0);

/// <summary>
/// Safe interval path planning (Phillips and Likhachev, 2011) in seconds, for one robot among the others' routes.
/// A state is a move and not a place, so that it knows the heading, and turns and stops cost what they take.
/// </summary>
internal sealed class SafeIntervalSearch(PlannedRobot robot, Successors successors, Traffic traffic, Effort effort)
{
    private const int NoLane = -1;

    private readonly PriorityQueue<Opening, double> open = new();

    // The departures that have not been tried, by the least priority that they could have among the open visits.
    private readonly PriorityQueue<Departure, double> untried = new();
    private readonly List<Step> nextSteps = [];
    private readonly List<Step> touched = [];
    private List<Departure>? departures;
    private double weight;
    private double bound;
    private double leastExtra;

    /// <summary>Whether the last run ended for lack of budget, so that a better ending may exist.</summary>
    public bool RanOut { get; private set; }

    /// <summary>Whether the walls leave any first move that leads to the place.</summary>
    public bool HasDeparture => Departures.Exists(departure => departure.FirstStep(effort) is not null);

    /// <summary>Whether the search begins where the robot was found.</summary>
    public bool StartsWhereFound { get; init; }

    private List<Departure> Departures => departures ??= successors.WaysOut(effort);

    /// <summary>The cost of the best route to the place if there were no other robots.</summary>
    public double LowerBound(Visit start)
    {
        var least = double.PositiveInfinity;
        foreach (var departure in Departures.OrderBy(departure => LeastCost(start, departure)))
        {
            if (LeastCost(start, departure) >= least)
                break;
            if (departure.FirstStep(effort) is { } first)
                least = Math.Min(least, EarliestEntry(start, first) + first.Seconds + first.ToGo);
        }

        return least;
    }

    /// <param name="start">Its step is a point.</param>
    /// <param name="destination">Judges the visits.</param>
    /// <param name="inflation">Of the heuristic. The more, the faster and the rougher the search.</param>
    /// <param name="toBeat">No ending of this cost or more is wanted.</param>
    /// <param name="budget">The most work.</param>
    public Ending? Run(Visit start, Destination destination, double inflation, double toBeat, long budget)
    {
        Reset();
        weight = Math.Max(inflation, 1 + destination.Closeness);
        bound = toBeat;
        leastExtra = destination.LeastExtra;
        var limit = effort.Spent + budget;
        var enough = double.PositiveInfinity;
        Ending? best = null;
        traffic.Read(robot, start.Step, StartsWhereFound);
        open.Enqueue(new(start), double.NegativeInfinity);
        while (true)
        {
            TryDepartures(start, enough);
            if (!open.TryPeek(out var item, out var priority) || priority >= enough)
                break;
            RanOut = effort.Spent > limit;
            if (RanOut)
                break;
            open.Dequeue();
            var visit = item.Visit;
            if (item.Next is { } next)
            {
                Enter(visit, next);
                continue;
            }
            if (item.Lane != NoLane)
            {
                TakeLane(visit, item.Lane);
                continue;
            }
            if (visit.Cost > visit.Step.BestCosts[visit.Gap])
                continue;
            if (destination.End(visit, bound) is { } ending && ending.Cost < bound)
            {
                best = ending;
                bound = ending.Cost;
                enough = ending.Cost + ((weight - 1 - destination.Closeness) * visit.Step.ToGo);
            }
            if (visit.Cost < bound)
                Expand(visit);
        }
        return best;
    }

    private void Reset()
    {
        RanOut = false;
        open.Clear();
        untried.Clear();
        foreach (var step in touched)
            Array.Fill(step.BestCosts, double.PositiveInfinity);
    }

    private double EarliestEntry(Visit visit, Step next) => EarliestEntry(visit, next.FirstHeading, next.Gear);

    private double EarliestEntry(Visit visit, double heading, Gear gear)
    {
        var from = visit.Step;
        var pause = visit.HasStopped
            ? robot.Model.Aim(from.Heading, heading, gear)
            : robot.Model.Pause(from.Heading, from.Gear, heading, gear);
        return Math.Max(traffic.Now, visit.Arrival + pause);
    }

    private double Pause(Step from, Step next) => robot.Model.Pause(from.Heading, from.Gear, next.FirstHeading, next.Gear);

    private bool IsWorthwhile(double costAtPlace) => costAtPlace + leastExtra < bound;

    private double LeastCost(Visit start, Departure departure) =>
        EarliestEntry(start, departure.Heading, departure.Gear) + departure.LeastSeconds + start.Tolls;

    private void Expand(Visit visit)
    {
        effort.States++;
        if (visit.Parent is null)
        {
            ListDepartures(visit);
            return;
        }

        if (visit.Step.Vertex != Step.NoVertex)
            ListLanes(visit);
        successors.OffLanesAfter(visit.Step, nextSteps);
        effort.Spend(Effort.State * nextSteps.Count);
        foreach (var next in nextSteps)
            Consider(visit, next);
    }

    /// <summary>Most lanes are never taken, so their moves are made only when they come first.</summary>
    private void ListLanes(Visit visit)
    {
        var graph = robot.Graph;
        var vertex = visit.Step.Vertex;
        for (var lane = graph.FirstFrom(vertex); lane < graph.FirstFrom(vertex + 1); lane++)
        {
            if (!graph.MayTurn(vertex, visit.Step.Heading, graph[lane].Heading))
                continue;
            effort.Spend(Effort.State);
            var cost = EarliestEntry(visit, graph[lane].Heading, graph[lane].Gear) + graph[lane].Seconds + graph[lane].Price + visit.Tolls;
            var toGo = successors.ToGoAfter(lane);
            if (IsWorthwhile(cost + toGo))
                open.Enqueue(new(visit, null, lane), cost + (weight * toGo));
        }
    }

    private void TakeLane(Visit visit, int lane)
    {
        if (successors.Onto(lane, visit.Step) is { } first && IsWorthwhile(CostAfter(visit, first) + first.ToGo))
            Enter(visit, first);
    }

    private double CostAfter(Visit visit, Step next) => EarliestEntry(visit, next) + next.Seconds + visit.Tolls;

    private void ListDepartures(Visit start)
    {
        effort.Spend(Effort.State * Departures.Count);
        foreach (var departure in Departures)
        {
            var cost = LeastCost(start, departure);
            if (IsWorthwhile(cost))
                untried.Enqueue(departure, cost + ((weight - 1) * departure.LeastToGo));
        }
    }

    /// <summary>Opens the departures that could come before the best of the open visits.</summary>
    private void TryDepartures(Visit start, double enough)
    {
        while (untried.TryPeek(out var departure, out var least) && least < enough)
        {
            if (open.TryPeek(out _, out var best) && best < least)
                return;
            untried.Dequeue();
            if (departure.FirstStep(effort) is { } first)
                Consider(start, first);
        }
    }

    private void Consider(Visit visit, Step next)
    {
        var cost = CostAfter(visit, next);
        if (!IsWorthwhile(cost + next.ToGo))
            return;

        // Reading the timetable costs most, so it waits until the move looks worth it.
        if (next.Closures is null)
            open.Enqueue(new(visit, next), cost + (weight * next.ToGo));
        else
            Enter(visit, next);
    }

    /// <summary>Makes a move as soon as possible in each of its safe intervals that the robot can wait for.</summary>
    private void Enter(Visit from, Step step)
    {
        if (step.Closures is null)
        {
            traffic.Read(robot, step, StartsWhereFound && from.Parent is null);
            touched.Add(step);
        }
        var closures = step.Closures!;
        effort.Spend(Effort.State + closures.Length);
        if (from.Parent is not null && from.Step.MustGoOn)
        {
            Cross(from, step);
            return;
        }
        var latestArrival = LatestArrival(from, step);
        var drive = step.Seconds;
        var entry = EarliestEntry(from, step);
        for (var gap = 0; gap <= closures.Length && entry + drive <= latestArrival; gap++)
        {
            if (gap == closures.Length || entry + drive <= closures[gap].From)
                Offer(from, step, gap, entry, entry + drive);
            if (gap < closures.Length)
                entry = Math.Max(entry, closures[gap].To);
        }
    }

    /// <summary>By when a move must be done, because another robot needs the place where this one waits for it.</summary>
    private static double LatestArrival(Visit from, Step step)
    {
        var latest = double.MaxValue;
        foreach (var closure in step.Closures!)
        {
            if (closure.CoversStart && closure.To > from.Entry)
                latest = Math.Min(latest, closure.From);
        }
        return latest;
    }

    /// <summary>Makes a move that the robot may not wait for. It is claimed with those before it, which are put off until all are free.</summary>
    private void Cross(Visit from, Step step)
    {
        List<Step> moves = [step];
        var origin = from;
        for (; origin.Parent is not null && origin.Step.MustGoOn; origin = origin.Parent)
            moves.Add(origin.Step);
        moves.Reverse();
        var latestEntry = LatestArrival(origin, moves[0]) - moves[0].Seconds;
        var entry = from.Entry;
        while (entry <= latestEntry)
        {
            var (last, freeFrom) = Time(origin, moves, entry);
            if (freeFrom > entry)
            {
                entry = freeFrom;
                continue;
            }
            var later = Array.FindIndex(step.Closures!, closure => closure.From >= last.Arrival);
            Offer(last.Parent!, step, later < 0 ? step.Closures!.Length : later, entry, last.Arrival);
            entry = later < 0 || step.MustGoOn ? double.PositiveInfinity : Math.Max(step.Closures![later].To, last.Arrival);
        }
    }

    /// <summary>Times moves that are all claimed at one entry, and finds from when the closures that they meet are over.</summary>
    private (Visit Last, double FreeFrom) Time(Visit origin, List<Step> moves, double entry)
    {
        var visit = origin;
        var freeFrom = entry;
        foreach (var move in moves)
        {
            effort.Spend(Effort.State + move.Closures!.Length);
            var arrival = (visit == origin ? entry : visit.Arrival + Pause(visit.Step, move)) + move.Seconds;
            foreach (var closure in move.Closures)
            {
                if (closure.From < arrival)
                    freeFrom = Math.Max(freeFrom, closure.To);
            }

            visit = new Visit(move, visit, entry, arrival, TollsAfter(visit, move, arrival));
        }
        return (visit, freeFrom);
    }

    private static double TollsAfter(Visit from, Step step, double arrival)
    {
        var tolls = from.Tolls + step.Price;
        foreach (var toll in step.Tolls)
        {
            if (arrival > toll.From && !toll.CoversStart)
                tolls += toll.Price;
        }
        return tolls;
    }

    private void Offer(Visit from, Step step, int gap, double entry, double arrival)
    {
        var tolls = TollsAfter(from, step, arrival);
        var cost = arrival + tolls;
        if (cost >= step.BestCosts[gap] - 1e-3 || !IsWorthwhile(cost + step.ToGo))
            return;
        step.BestCosts[gap] = cost;
        var visit = new Visit(step, from, entry, arrival, tolls) { Gap = gap };
        open.Enqueue(new(visit), cost + (weight * step.ToGo));
    }

    /// <summary>A visit to expand or, with a move or a lane, one way on from it.</summary>
    private readonly record struct Opening(Visit Visit, Step? Next = null, int Lane = NoLane);
}

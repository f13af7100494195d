using MaCbs.Fleet.Occupancy;
using MaCbs.Search;

namespace MaCbs.Fleet.Routing;

/// <summary>
/// Finds, for screened trips of discs that share a roadmap, a sequence of moves that takes every robot that can be
/// served to its goal, and parks the rest.
/// </summary>
internal sealed class Router(Roadmap roadmap, FreeSpace freeSpace, IReadOnlyList<Trip> trips, SearchOptions options, CancellationToken cancellation)
{
    public const string NoRoomToPass = "the roadmap has no room for it and the other robots to pass each other";
    public const string Cancelled = "planning was cancelled";

    /// <summary>The part of its time that a search on the sheltered graph may take before the whole graph is tried.</summary>
    private const double ShelteredShare = 0.75;

    private SearchResult? failure;
    private TimeSpan timeLeft = options.TimeLimit;

    private SearchStatus StatusWithoutSearch => trips.Any(trip => trip.Rejection is not null) ? SearchStatus.Unsolvable : SearchStatus.Optimal;

    /// <summary>The moves, by index into the trips, and the search behind them: the failed one, if that left nobody to route.</summary>
    public (List<Move> Moves, SearchResult Search) Run()
    {
        while (true)
        {
            Screening.ParkBlocked(trips);
            if (trips.All(trip => trip.IsParked || trip.IsIdle))
                return ([.. DirectMoves()], failure ?? new SearchResult(StatusWithoutSearch, [], 0, TimeSpan.Zero, new SearchStatistics(0, 0, 0, 0)));
            if (TryRoute([.. Enumerable.Range(0, trips.Count).Where(i => !trips[i].IsParked)]) is var (moves, search))
                return ([.. DirectMoves(), .. moves], search);
        }
    }

    private IEnumerable<Move> DirectMoves() =>
        trips.Index().Where(trip => trip.Item.DirectMove is not null).Select(trip => new Move(trip.Index, trip.Item.DirectMove!.Value));

    /// <summary>Whether a straight line serves a robot and is in nobody's way. A pocket too near a lane for a vertex has no other route.</summary>
    private bool CanGoDirectly(Trip trip)
    {
        var line = new Segment(trip.Origin, trip.Goal);
        return !trip.IsIdle && freeSpace.Fits(line) && trips.Where(other => other != trip)
            .SelectMany(other => other.IsParked ? other.KeptSpace : [other.AtOrigin, other.AtGoal])
            .All(space => !freeSpace.AreTooClose(line, space.Way));
    }

    /// <summary>Routes all of these robots, or else parks at least one.</summary>
    private (List<Move>, SearchResult)? TryRoute(int[] robots)
    {
        Trip[] active = [.. robots.Select(robot => trips[robot])];
        var parked = trips.Where(trip => trip.IsParked);
        List<Segment> keptSpace = [.. parked.SelectMany(trip => trip.KeptSpace).Select(space => space.Way)];
        var open = new OpenRoadmap(roadmap, freeSpace, keptSpace);
        int[] components = [.. active.Select(trip => ChooseComponent(trip, open, keptSpace))];
        if (active.Any(trip => trip.IsParked))
            return null;

        var on = new Boarding(roadmap, freeSpace, open, keptSpace, active, trip => trip.Origin, components);
        if (on.Stranded is [.., var boxedIn])
            return Park(active[boxedIn], $"other robots leave no room to drive off from {Screening.Describe(active[boxedIn].Origin)}");
        var off = new Boarding(roadmap, freeSpace, open, keptSpace, active, trip => trip.Goal, components);
        if (off.Stranded is [.., var shutOut])
            return Park(active[shutOut], $"other robots' goals leave no room to drive up to goal {Screening.Describe(active[shutOut].Goal)}");

        Agent[] agents = [.. on.Vertices.Zip(off.Vertices, (start, goal) => new Agent(new Vertex(start), new Vertex(goal)))];
        var sheltered = open.Sheltering(active.Select((trip, i) => (trip.Goal, off.Vertices[i])), [.. on.Vertices, .. off.Vertices]);
        var share = components.Distinct().Count() > 1 ? 0.5 : 1;
        var search = Solve(sheltered, agents, sheltered == open.Graph ? share : share * ShelteredShare);
        if (!search.IsSolved && sheltered != open.Graph)
            search = Solve(open.Graph, agents, share);
        if (!search.IsSolved)
        {
            ParkUnsolved(active, agents, open, failure = search);
            return null;
        }
        var leaving = Enumerable.Reverse(off.Moves).Select(move => move with { Way = new Segment(move.Way.To, move.Way.From) });
        return ([.. on.Moves.Concat(InSequence(search)).Concat(leaving).Select(move => move with { Robot = robots[move.Robot] })], search);
    }

    private static (List<Move>, SearchResult)? Park(Trip trip, string reason)
    {
        trip.Park(reason);
        return null;
    }

    /// <summary>Searches for a share of the time that is left. The rest is kept for the searches that would follow a failure.</summary>
    private SearchResult Solve(Graph graph, Agent[] agents, double share)
    {
        var limit = TimeSpan.FromTicks(Math.Max(Math.Min(1, options.TimeLimit.Ticks), (long)(timeLeft.Ticks * share)));
        var search = MapfSolver.Solve(graph, agents, options with { AllowRotations = false, TimeLimit = limit }, cancellation);
        timeLeft -= search.Elapsed;
        return search;
    }

    /// <summary>A connected part of the roadmap that both the start and the goal reach. Without one the robot is parked.</summary>
    private int ChooseComponent(Trip trip, OpenRoadmap open, List<Segment> keptSpace)
    {
        var ramps = new Ramps(roadmap, freeSpace);
        var (first, last) = (Reached(trip.Origin, 0), Reached(trip.Goal, 0));
        if (first != 0 && last != 0)
        {
            if (first == last)
                return first;
            var (smaller, larger) = ((Place: trip.Origin, Component: first), (Place: trip.Goal, Component: last));
            if (open.SizeOf(first) > open.SizeOf(last))
                (smaller, larger) = (larger, smaller);
            if (Reached(smaller.Place, larger.Component) != 0)
                return larger.Component;
            var ways = roadmap.WidestWays;
            trip.NeedsLongRamp = ways.IsDrivable(ways.RegionAt(trip.Origin), ways.RegionAt(trip.Goal));
            if (trip.NeedsLongRamp && Reached(smaller.Place, larger.Component) != 0)
                return larger.Component;
        }
        if (CanGoDirectly(trip))
            trip.SendDirectly();
        else
            trip.Park(NoWay.Explain(trip, roadmap.WidestWays, freeSpace, keptSpace.Count > 0));
        return 0;

        int Reached(Point place, int wanted) =>
            ramps.Find(place, vertex => open.ComponentOf(vertex) is not 0 and var found && (wanted == 0 || found == wanted), keptSpace, trip.NeedsLongRamp) is { } ramp
                ? open.ComponentOf(ramp.Vertex)
                : 0;
    }

    /// <summary>Parks the robots that a failed search is due to. Those on other connected parts of the roadmap are not to blame.</summary>
    private void ParkUnsolved(Trip[] active, Agent[] agents, OpenRoadmap open, SearchResult whole)
    {
        List<int[]> groups = [.. Enumerable.Range(0, agents.Length).GroupBy(i => open.ComponentOf(agents[i].Start.Index)).Select(group => group.ToArray())];
        var failures = groups.Select((group, done) =>
                (Group: group, Search: groups.Count == 1 ? whole : Solve(open.Graph, [.. group.Select(i => agents[i])], 1.0 / (groups.Count - done + 1))))
            .Where(outcome => !outcome.Search.IsSolved).DefaultIfEmpty(([.. Enumerable.Range(0, agents.Length)], whole));
        foreach (var (group, search) in failures)
        {
            if (search.Status == SearchStatus.Unsolvable)
            {
                active[group.LastOrDefault(i => !active[i].IsIdle, group[^1])].Park(NoRoomToPass);
                continue;
            }
            foreach (var i in group)
            {
                active[i].Park(cancellation.IsCancellationRequested
                    ? Cancelled
                    : $"the search found no plan for {group.Length} robots within time_limit ({options.TimeLimit.TotalSeconds} s) and memory_limit ({options.MemoryLimitMegabytes} MB)");
            }
        }
    }

    /// <summary>A solution's moves one at a time. Within a time step, a robot that follows another goes after it.</summary>
    private IEnumerable<Move> InSequence(SearchResult search)
    {
        var paths = search.Paths;
        for (int time = 1, makespan = search.Makespan; time <= makespan; time++)
        {
            var leaving = Enumerable.Range(0, paths.Count).Where(i => time < paths[i].Count && paths[i][time] != paths[i][time - 1])
                .ToDictionary(i => paths[i][time - 1]);
            var train = new Stack<int>();
            foreach (var first in leaving.Keys.ToList())
            {
                for (var vertex = first; leaving.Remove(vertex, out var robot); vertex = paths[robot][time])
                    train.Push(robot);
                while (train.TryPop(out var robot))
                    yield return new Move(robot, roadmap.Between(paths[robot][time - 1].Index, paths[robot][time].Index));
            }
        }
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Routing;
using MaCbs.Search;

namespace MaCbs.Fleet.Planning;

/// <summary>What came of planning some robots as one.</summary>
/// <param name="Routes">Not yet booked. Null if the lead is not served.</param>
/// <param name="Reason">Why not.</param>
/// <param name="IsProven">Whether no search could serve it while the others keep their places.</param>
internal sealed record JointOutcome(List<(Traveller Robot, TimedRoute Route)>? Routes, string Reason = "", bool IsProven = false);

/// <summary>
/// Plans a meta-agent: robots that cannot be planned in turn, because one must go out and come back for another.
/// It is complete, given time. Its moves begin at the ends of the routes and come after all that is booked near them,
/// so they always fit the timetable. Later improvements take out the waiting.
/// </summary>
internal sealed class JointSearch(Traffic traffic, RouteFinder finder, RestPlaces rests, Effort effort)
{
    /// <param name="members">Discs of one type. The first is the lead.</param>
    /// <param name="fleet">Those that are no members stand at the ends of their routes.</param>
    /// <param name="servesAll">Whether every member that has its turn seeks its place, or the lead alone.</param>
    /// <param name="options">Govern the search.</param>
    /// <param name="cancellation">Ends it.</param>
    public JointOutcome Plan(
        List<Traveller> members, IEnumerable<Traveller> fleet, bool servesAll, SearchOptions options, CancellationToken cancellation)
    {
        var lanes = members[0].Lanes;
        List<Traveller> outsiders = [.. fleet.Except(members)];
        var seekers = members.FindAll(robot => robot == members[0] || (servesAll && CanSeek(robot, outsiders)));
        if (Goals(members, seekers, outsiders) is not { } goals)
            return new JointOutcome(null, "the floor has no room for the robots that are in the way");
        Trip[] trips = [.. members.Select(robot => TripOf(robot, goals[robot])), .. outsiders.Select(Parked)];
        effort.Spend((lanes.Count * Effort.Lane) + (trips.Length * (trips.Length + (10 * Effort.SightLine))));
        effort.Merges += members.Count - 1;
        effort.LargestMetaAgent = Math.Max(effort.LargestMetaAgent, members.Count);
        var alone = options with { Threads = 1, Clock = new WorkClock(effort) };
        var (moves, search) = new Router(lanes.Roadmap, lanes.Floor, trips, alone, cancellation).Run();
        effort.Nodes += search.Statistics.NodesExpanded;
        effort.States += search.Statistics.StatesExpanded;
        if (trips[0].Rejection is { } reason)
            return new JointOutcome(null, reason, reason == Router.NoRoomToPass);
        return new JointOutcome(Timed(members, moves), "the robots in the way stand too close to move");
    }

    public static bool WantsPlace(Traveller robot) => !robot.IsAimless && !robot.IsQueueing && !robot.IsServed;

    private static bool CanSeek(Traveller robot, List<Traveller> outsiders) => WantsPlace(robot)
        && outsiders.TrueForAll(other => other.Route.End.DistanceTo(robot.Place.Position) >= robot.SeparationFrom(other));

    private static Trip TripOf(Traveller robot, Point goal)
    {
        var end = robot.Route.End;
        return new Trip(new RobotTask(robot.Name, new Pose(end.X, end.Y), new Pose(goal.X, goal.Y)));
    }

    private static Trip Parked(Traveller robot)
    {
        var trip = TripOf(robot, robot.Route.End);
        trip.Park("");
        return trip;
    }

    /// <summary>The members that seek no place return to where they stand or, if that is sought, rest near it.</summary>
    private Dictionary<Traveller, Point>? Goals(List<Traveller> members, List<Traveller> seekers, List<Traveller> outsiders)
    {
        var goals = seekers.ToDictionary(robot => robot, robot => robot.Place.Position);
        var displaced = members.Except(seekers).Where(robot => !IsFree(robot, robot.Route.End)).ToList();
        foreach (var robot in members.Except(seekers).Except(displaced).Concat(outsiders))
            goals[robot] = robot.Route.End;
        foreach (var robot in displaced)
        {
            if (NearestRest(robot, point => IsFree(robot, point)) is not { } rest)
                return null;
            goals[robot] = rest;
        }
        return goals;

        bool IsFree(Traveller robot, Point point) => goals.All(goal => goal.Value.DistanceTo(point) >= robot.SeparationFrom(goal.Key));
    }

    private Point? NearestRest(Traveller robot, Func<Point, bool> isFree)
    {
        var roadmap = robot.Lanes.Roadmap;
        var exits = Exits.From(robot.Route.End, roadmap.Pitch, robot.Lanes, effort);
        List<int> frontier = [.. exits.Select(ramp => ramp.Vertex)];
        var seen = frontier.ToHashSet();
        Point? best = null;
        var least = double.PositiveInfinity;
        for (var seconds = 0.0; frontier.Count > 0 && seconds < least; seconds += robot.Model.Cruise(roadmap.Pitch) / 2)
        {
            foreach (var vertex in frontier.Where(vertex => isFree(roadmap.Vertices[vertex])))
            {
                var cost = seconds + rests.Price(robot, roadmap.Vertices[vertex], vertex);
                best = cost < least ? roadmap.Vertices[vertex] : best;
                least = Math.Min(least, cost);
            }
            frontier = [.. frontier.SelectMany(vertex => roadmap.Graph.Neighbours(vertex).ToArray()).Distinct().Except(seen)];
            seen.UnionWith(frontier);
        }
        return best;
    }

    /// <summary>The routes with these moves made in this order, each as soon as its space is free. Null if they conflict, or break a rule.</summary>
    private List<(Traveller Robot, TimedRoute Route)>? Timed(List<Traveller> members, List<Move> moves)
    {
        var before = members.ToDictionary(robot => robot, robot => robot.Route);
        var isLawful = true;
        for (var move = 0; isLawful && move < moves.Count; move++)
            isLawful = TryAppend(members[moves[move].Robot], moves[move].Way);
        var moved = members.FindAll(robot => robot.Route != before[robot] || robot == members[0]);
        var isValid = isLawful && moved.TrueForAll(robot => traffic.ConflictsOf(robot, before[robot].Last).Count == 0);
        var routes = moved.ConvertAll(robot => (robot, Labelled(robot)));
        moved.ForEach(robot => traffic.Book(robot, before[robot]));
        return isValid ? routes : null;
    }

    private static TimedRoute Labelled(Traveller robot)
    {
        var route = robot.Route;
        var endsAtPlace = !robot.IsAimless && route.End.DistanceTo(robot.Place.Position) <= Floors.Floor.Tolerance;
        return endsAtPlace && !robot.IsQueueing && !(robot.HasGoal && robot.IsServed)
            ? route with { Wish = robot.Wish, PlaceIndex = route.Last }
            : route;
    }

    private bool TryAppend(Traveller robot, Segment way)
    {
        if (way.Length <= 1e-9)
            return true;

        // The vertex is of no account here.
        var first = finder.MakerFor(robot, robot.Route[robot.Route.Last].Leg).ToVertex([new Run(way, Gear.Forward)], 0, 0);
        List<Passage> passages = [];
        for (var passage = first; passage is not null; passage = passage.Next)
            passages.Add(passage);
        if (passages is [] || passages.Exists(passage => passage.MustGoOn) || robot.Terrain.Rules.OneWayAgainst(way) is not null)
            return false;
        traffic.Append(robot, passages);
        return true;
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Scheduling;

/// <summary>
/// Turns routes whose moves are safe in the order of their departures into an action dependency graph (Hönig et al. 2019), in which
/// a move waits only for the earlier ones that it comes near, and forecasts the earliest times that obey it.
/// </summary>
internal sealed class Schedule
{
    private readonly Place[] order;
    private readonly Place[][][] after;

    public Schedule(Route[] routes, FreeSpace freeSpace, MotionLimits limits)
    {
        order = InOrder(routes);
        after = [.. routes.Select(route => route.Visits.Select(_ => Array.Empty<Place>()).ToArray())];
        FindDependencies(routes, freeSpace);
        Routes = Forecast(routes, limits);
    }

    /// <summary>The routes with their forecast times.</summary>
    public Route[] Routes { get; }

    public List<RobotPlan> ToPlans() => [.. Routes.Select((route, robot) =>
    {
        var headings = route.Headings();
        Waypoint[] waypoints = [.. route.Visits.Select((visit, i) => new Waypoint(
            new Pose(visit.Position.X, visit.Position.Y, headings[i]), visit.Arrival, visit.Departure,
            [.. after[robot][i].Select(place => new Dependency(Routes[place.Robot].Trip.Task.Name, place.Waypoint))]))];
        return new RobotPlan(route.Trip.Task.Name, waypoints, route.Trip.Rejection);
    })];

    /// <summary>The released moves, then the others by their departures.</summary>
    private static Place[] InOrder(Route[] routes)
    {
        Place[] moves = [.. routes.SelectMany((route, robot) => Enumerable.Range(0, route.Visits.Count - 1).Select(i => new Place(robot, i)))];
        var keys = new (double Departure, int Rank)[moves.Length];
        foreach (var (rank, (robot, waypoint)) in moves.Index())
            keys[rank] = (waypoint < routes[robot].ReleasedMoves ? -1 : routes[robot].Visits[waypoint].Departure, rank);
        Array.Sort(keys, moves);
        return moves;
    }

    private void FindDependencies(Route[] routes, FreeSpace freeSpace)
    {
        // How far each robot has surely come when a move begins. A dependency that adds nothing to this is left out.
        int[][][] known = [.. routes.Select(route => new int[route.Visits.Count][])];
        var nothing = new int[routes.Length];
        var earlier = new SpatialIndex<int>(Segment.LongestMove + freeSpace.Separation);
        var (ways, near, needed) = (new Segment[order.Length], new List<int>(), new List<Place>());
        for (var rank = 0; rank < order.Length; rank++)
        {
            var (robot, waypoint) = order[rank];
            var (route, way) = (routes[robot], ways[rank] = routes[robot].Move(waypoint));
            var progress = waypoint == 0 ? nothing : known[robot][waypoint - 1];
            if (waypoint >= route.ReleasedMoves)
            {
                KeepUnsettled(earlier.Around(way, freeSpace.Separation, near), robot, progress);
                needed.Clear();
                for (var i = near.Count - 1; i >= 0; i--)
                {
                    var (other, from) = order[near[i]];
                    if (progress[other] > from || !freeSpace.AreTooClose(way, ways[near[i]]))
                        continue;
                    needed.Add(new Place(other, from + 1));
                    progress = needed.Count == 1 ? [.. progress] : progress;
                    Progress.Learn(progress, known[other][from]);
                    progress[other] = from + 1;
                }
                after[robot][waypoint] = [.. needed];
            }
            known[robot][waypoint] = progress;
            if (route.Trip.IsLocated && !route.Trip.Task.IsHeld)
                earlier.Add(way, rank);
        }
    }

    /// <summary>Keeps, in order, the moves of other robots that are not known to be over.</summary>
    private void KeepUnsettled(List<int> ranks, int robot, int[] progress)
    {
        var kept = 0;
        for (var i = 0; i < ranks.Count; i++)
        {
            if (order[ranks[i]] is var (other, from) && other != robot && progress[other] <= from)
                ranks[kept++] = ranks[i];
        }
        ranks.RemoveRange(kept, ranks.Count - kept);
        ranks.Sort();
    }

    /// <summary>A robot that must wait must also brake, which delays others in turn. So stops are added until no new one is needed.</summary>
    private Route[] Forecast(Route[] routes, MotionLimits limits)
    {
        Timing[] timings = [.. routes.Select(route => new Timing(route, limits))];
        for (var hasNewStop = true; hasNewStop;)
        {
            hasNewStop = false;
            foreach (var (robot, waypoint) in order)
            {
                var clear = 0.0;
                foreach (var place in after[robot][waypoint])
                    clear = Math.Max(clear, timings[place.Robot].Arrivals[place.Waypoint]);
                hasNewStop |= timings[robot].Leave(waypoint, clear);
            }
        }
        return [.. timings.Select(timing => timing.ToRoute())];
    }

    /// <summary>A robot's waypoint, or the move that leaves it.</summary>
    public readonly record struct Place(int Robot, int Waypoint);
}

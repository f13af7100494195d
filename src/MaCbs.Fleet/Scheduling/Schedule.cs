using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Scheduling;

/// <summary>
/// Turns routes whose moves are safe in the order of their entries into an action dependency graph (Hönig et al.
/// 2019), in which a move waits only for the earlier ones that it conflicts with. Forecasts the earliest times that
/// obey it.
/// </summary>
internal sealed class Schedule
{
    private readonly Place[] order;
    private readonly Place[][][] after;

    public Schedule(Route[] routes)
    {
        order = InOrder(routes);
        after = [.. routes.Select(route => route.Stops.Select(_ => Array.Empty<Place>()).ToArray())];
        FindDependencies(routes);
        Routes = Forecast(routes);
    }

    /// <summary>The routes with their forecast times.</summary>
    public Route[] Routes { get; }

    public List<RobotPlan> ToPlans() => [.. Routes.Select(ToPlan)];

    private RobotPlan ToPlan(Route route, int robot)
    {
        var headings = route.Headings();
        var waypoints = route.Stops.Select((stop, index) => new Waypoint(
            stop.Pose with { Yaw = headings[index] },
            stop.Arrival,
            stop.Entry,
            [.. after[robot][index].Select(DependencyOn)]));
        Manner[] manners = [.. route.Stops.Skip(1).Select(stop => stop.Motion.Manner)];
        return new RobotPlan(route.Trip.Task.Name, [.. waypoints], route.Trip.Rejection)
        {
            Manners = Array.TrueForAll(manners, manner => manner == Manner.Plain) ? [] : manners,
        };

        Dependency DependencyOn(Place place) => new(Routes[place.Robot].Trip.Task.Name, place.Waypoint);
    }

    /// <summary>The moves by their entries. Those that are released together stay side by side.</summary>
    private static Place[] InOrder(Route[] routes)
    {
        Place[] moves = [.. routes.SelectMany((route, robot) =>
            Enumerable.Range(0, route.Last).Select(move => new Place(robot, move)))];
        var keys = new (double Entry, int Rank)[moves.Length];
        foreach (var (rank, (robot, move)) in moves.Index())
        {
            // On a straight run the live planner may enter a move before the one that leads to it.
            var earliest = move == 0 ? double.NegativeInfinity : keys[rank - 1].Entry;
            keys[rank] = (Math.Max(earliest, routes[robot].EntryOf(move)), rank);
        }
        Array.Sort(keys, moves);
        return moves;
    }

    private void FindDependencies(Route[] routes)
    {
        // How far each robot has surely come when a move begins. A dependency that adds nothing to this is left out.
        int[][][] known = [.. routes.Select(route => new int[route.Stops.Count][])];
        var nothing = new int[routes.Length];
        var earlier = new MotionIndex<int>(routes);
        List<int> near = [];
        List<Place> needed = [];
        foreach (var (rank, (robot, move)) in order.Index())
        {
            var route = routes[robot];
            var motion = route.MotionOf(move);
            var progress = move == 0 ? nothing : known[robot][move - 1];
            if (move >= route.ReleasedMoves)
            {
                KeepUnsettled(earlier.Around(motion, near), robot, progress);
                needed.Clear();
                for (var index = near.Count - 1; index >= 0; index--)
                {
                    var (other, from) = order[near[index]];
                    if (progress[other] > from || !motion.ConflictsWith(routes[other].MotionOf(from)))
                        continue;
                    needed.Add(new Place(other, from + 1));
                    progress = needed.Count == 1 ? [.. progress] : progress;
                    Progress.Learn(progress, known[other][from]);
                    progress[other] = from + 1;
                }
                WaitAt(new Place(robot, route.FirstMoveWith(move)), needed);
            }
            known[robot][move] = progress;
            if (route.Trip.IsLocated && !route.Trip.Task.IsHeld)
                earlier.Add(motion, rank);
        }
    }

    /// <summary>Adds to what a waypoint waits for. A later waypoint of a robot replaces an earlier one.</summary>
    private void WaitAt(Place place, List<Place> needed)
    {
        if (needed.Count == 0)
            return;
        var kept = after[place.Robot][place.Waypoint].ExceptBy(needed.Select(each => each.Robot), each => each.Robot);
        after[place.Robot][place.Waypoint] = [.. kept, .. needed];
    }

    /// <summary>Keeps, in order, the moves of other robots that are not known to be over.</summary>
    private void KeepUnsettled(List<int> ranks, int robot, int[] progress)
    {
        var kept = 0;
        for (var index = 0; index < ranks.Count; index++)
        {
            var (other, from) = order[ranks[index]];
            if (other == robot || progress[other] > from)
                continue;
            ranks[kept] = ranks[index];
            kept++;
        }
        ranks.RemoveRange(kept, ranks.Count - kept);
        ranks.Sort();
    }

    /// <summary>A robot that must wait must also brake, which delays others in turn. So stops are added until no new one is needed.</summary>
    private Route[] Forecast(Route[] routes)
    {
        Timing[] timings = [.. routes.Select(route => new Timing(route))];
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
    private readonly record struct Place(int Robot, int Waypoint);
}

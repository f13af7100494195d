namespace MaCbs.Fleet.Coordination;

/// <summary>
/// Turns the coordinator's routes into the orders that robots get. Every update renumbers and retimes every route, but a robot that it
/// does not concern keeps its order and its revision.
/// </summary>
internal sealed class Outbox(long revision)
{
    // A forecast that is off by more seconds than this is sent anew.
    private const double MostDrift = 5;

    // The offset is how many waypoints of the order lie before the first of the coordinator's route.
    private readonly Dictionary<string, (RobotOrder Order, int Offset)> orders = [];
    private readonly Dictionary<string, RobotOrder> sent = [];

    public void Forget(string robot) => orders.Remove(robot);

    /// <summary>Gives a robot's order a new revision, and changes nothing else.</summary>
    public void Reissue(string robot)
    {
        if (orders.TryGetValue(robot, out var entry))
            orders[robot] = entry with { Order = entry.Order with { Revision = ++revision } };
    }

    /// <summary>Takes an update: each robot's new route, and how many waypoints of its old one were left off the front.</summary>
    public void Renew(IReadOnlyList<(RobotOrder Route, int Dropped)> routes)
    {
        revision++;
        var offsets = routes.ToDictionary(each => each.Route.Robot, each =>
            orders.TryGetValue(each.Route.Robot, out var old) && old.Offset + each.Dropped is var offset && GoesOnAlike(old.Order, offset, each.Route) ? offset : -1);
        foreach (var (route, _) in routes)
        {
            var (offset, old) = (offsets[route.Robot], orders.GetValueOrDefault(route.Robot).Order);
            Dependency[] Renumbered(int waypoint) =>
                [.. route.Waypoints[waypoint].After.Select(after => after with { Waypoint = after.Waypoint + Math.Max(0, offsets[after.Robot]) })];

            // Dependencies that have been met drop out of an update. That alone is no news.
            if (offset >= 0 && (route.Waypoints.Count == 1 || Math.Abs(EndTime(route) - EndTime(old)) <= MostDrift)
                && route.Waypoints.Index().All(each => each.Item.After.Count == 0 || !Renumbered(each.Index).Except(old.Waypoints[offset + each.Index].After).Any()))
            {
                orders[route.Robot] = (old, offset);
                continue;
            }
            List<Waypoint> waypoints = [.. route.Waypoints.Select((waypoint, index) => waypoint with { After = Renumbered(index) })];
            if (offset >= 0)
            {
                waypoints[0] = waypoints[0] with { Pose = old.Waypoints[offset].Pose };
                waypoints.InsertRange(0, old.Waypoints.Take(offset).Select(passed => new Waypoint(passed.Pose, 0, 0, [])));
            }
            orders[route.Robot] = (route with { Revision = revision, Waypoints = waypoints }, Math.Max(0, offset));
        }
    }

    /// <summary>The robot's order with as much released as its route has, or null if it has had that already, or has no order.</summary>
    public RobotOrder? TakeIfChanged(RobotOrder route)
    {
        if (!orders.TryGetValue(route.Robot, out var entry))
            return null;
        var (last, released) = (sent.GetValueOrDefault(route.Robot), entry.Offset + route.Released);
        return last?.Revision == entry.Order.Revision && last.Released == released ? null : sent[route.Robot] = entry.Order with { Released = released };
    }

    private static double EndTime(RobotOrder order) => order.StartTime + order.Waypoints[^1].Arrival;

    private static bool GoesOnAlike(RobotOrder old, int offset, RobotOrder route) =>
        old.Waypoints.Count == offset + route.Waypoints.Count && old.Waypoints[^1].Pose == route.Waypoints[^1].Pose
        && Enumerable.Range(1, route.Waypoints.Count - 1).All(index => route[index] == old[offset + index]);
}

namespace MaCbs.Fleet.Coordination;

/// <summary>Decides how much of its route a robot may drive.</summary>
internal sealed class ReleaseRule(FleetOptions options, IReadOnlyDictionary<string, TrackedRobot> robots)
{
    // Enough to drive on through a search or a few lost messages, and little enough that a new goal soon takes effect.
    private const double SecondsAhead = 3;
    private const double SharpestTurn = 0.75 * Math.PI;

    private readonly double metresAhead = options.Motion.MaxSpeed * (SecondsAhead + (options.Motion.MaxSpeed / options.Motion.MaxAcceleration));

    /// <summary>Metres within which a robot counts as on its route, or at a waypoint. The safety margin pays for it.</summary>
    public double Tolerance { get; } = options.RouteTolerance;

    /// <summary>The robot's order with every further waypoint released that can be.</summary>
    public RobotOrder Extend(TrackedRobot robot, IEnumerable<TrackedRobot> strays)
    {
        var order = robot.Order!;
        while (!order.IsFullyReleased && MetresLeft(robot, order) < metresAhead && !Awaited(robot, order, strays).Any() && !DoublesBack(robot, order))
            order = order with { Released = order.Released + 1 };
        return order;
    }

    /// <summary>The robots that must move on before the next waypoint is released.</summary>
    /// <param name="others">At least the robots that are off their routes, which no dependency keeps clear of.</param>
    public IEnumerable<string> Awaited(TrackedRobot robot, RobotOrder order, IEnumerable<TrackedRobot> others) => order.Waypoints[order.Released - 1].After
        .Where(after => robots.GetValueOrDefault(after.Robot)?.Reached < after.Waypoint).Select(after => after.Robot)
        .Concat(others
            .Where(other => other != robot && other.Stray is { } stray
                && order.MoveFrom(order.Released - 1).DistanceTo(stray) < (2 * options.Footprint) - Floors.Floor.Tolerance)
            .Select(other => other.Name));

    private static double MetresLeft(TrackedRobot robot, RobotOrder order)
    {
        var (metres, from) = (0.0, robot.Vigil.Pose!.Value.Position);
        for (var waypoint = robot.Reached + 1; waypoint < order.Released; from = order[waypoint++])
            metres += from.DistanceTo(order[waypoint]);
        return metres;
    }

    // Poses alone could not tell how far a robot has come on a released part that returns onto itself.
    private bool DoublesBack(TrackedRobot robot, RobotOrder order)
    {
        var (last, near) = (order.Released - 1, 2 * Tolerance);
        var next = order.MoveFrom(last);
        for (var earlier = robot.Reached; earlier < last; earlier++)
        {
            // A move may touch the next only at a corner that is not sharp. Very short moves between them are part of the corner.
            var move = order.MoveFrom(earlier);
            var turn = Math.Abs(Pose.Turn((move.To - move.From).Heading, (next.To - next.From).Heading));
            if (move.DistanceTo(next) <= near && (move.To.DistanceTo(next.From) > near || turn > SharpestTurn || move.From.DistanceTo(next.To) <= near))
                return true;
        }
        return false;
    }
}

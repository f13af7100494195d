using MaCbs.Fleet.Planning;

namespace MaCbs.Fleet.Execution;

/// <summary>Decides how much of its route a robot may drive.</summary>
/// <remarks>
/// Safety does not rest on the order of passing. A move is released only if it is also clear of all the space that
/// other robots hold, and of wherever one was seen off its route.
/// </remarks>
internal sealed class ReleaseRule(FleetOptions options, PassingOrder order)
{
    // Enough to drive on through a few lost messages, and little enough that a better route soon takes effect.
    private const double SecondsAhead = 1.5;
    private const double SharpestTurn = 0.75 * Math.PI;

    /// <summary>Metres within which a robot counts as on its route, or at a waypoint. The safety margin pays for it.</summary>
    public double Tolerance { get; } = options.RouteTolerance;

    /// <summary>Releases every further waypoint that can be.</summary>
    /// <returns>Whether the next is held up by space that the order of passing knows nothing of.</returns>
    public bool Extend(TrackedRobot robot, IReadOnlyList<TrackedRobot> offRoute, double now)
    {
        var limits = robot.Model.Limits;
        var metresAhead = limits.MaxSpeed * (SecondsAhead + (limits.MaxSpeed / limits.MaxAcceleration));
        while (robot.Fork < robot.Route.Last && MetresLeft(robot) < metresAhead)
        {
            if (StaysAtPlace(robot, now) || robot.Dependencies.Open(robot.Fork).Length > 0 || DoublesBack(robot))
                return false;
            if (InTheWay(robot, offRoute).Any())
                return true;
            robot.Fork++;
        }
        return false;
    }

    /// <summary>The robots that must move on before the next waypoint is released.</summary>
    public List<TrackedRobot> Awaited(TrackedRobot robot, IEnumerable<TrackedRobot> offRoute)
    {
        List<TrackedRobot> awaited = [.. robot.Dependencies.Open(robot.Fork).ToArray().Select(open => open.Robot)];
        return awaited.Count > 0 ? awaited : [.. InTheWay(robot, offRoute).Distinct()];
    }

    private static bool StaysAtPlace(TrackedRobot robot, double now) =>
        robot.PlaceAhead == robot.Fork && (!robot.IsNeededToMove || now < robot.StaysUntil());

    private static double MetresLeft(TrackedRobot robot)
    {
        var metres = 0.0;
        var from = robot.Monitor.Pose!.Value.Position;
        for (var waypoint = robot.Reached + 1; waypoint <= robot.Fork; waypoint++)
        {
            metres += from.DistanceTo(robot.Route[waypoint].Position);
            from = robot.Route[waypoint].Position;
        }
        return metres;
    }

    private IEnumerable<TrackedRobot> InTheWay(TrackedRobot robot, IEnumerable<TrackedRobot> offRoute)
    {
        var move = robot.Route.Move(robot.Fork);
        var held = order.Near(robot, move)
            .Where(claim => claim.Move <= claim.Robot.Fork)
            .Select(claim => (claim.Robot, Space: claim.Move < claim.Robot.Fork ? claim.Way : new Segment(claim.Way.From)));
        var seen = offRoute.Where(other => other != robot).Select(other => (Robot: other, Space: new Segment(other.OffRoutePosition!.Value)));
        return held.Concat(seen)
            .Where(each => move.DistanceTo(each.Space) < robot.SeparationFrom(each.Robot) && !Booking.ComeNoCloser(move, each.Space))
            .Select(each => each.Robot);
    }

    // Poses alone could not tell how far a robot has come on a released part that returns onto itself.
    private bool DoublesBack(TrackedRobot robot)
    {
        var near = 2 * Tolerance;
        var next = robot.Route.Move(robot.Fork);
        for (var earlier = robot.Reached; earlier < robot.Fork; earlier++)
        {
            var move = robot.Route.Move(earlier);
            if (move.DistanceTo(next) > near)
                continue;

            // A move may touch the next only at a corner that is not sharp. Very short moves between them are part of it.
            var turn = Math.Abs(Pose.Turn((move.To - move.From).Heading, (next.To - next.From).Heading));
            if (move.To.DistanceTo(next.From) > near || turn > SharpestTurn || move.From.DistanceTo(next.To) <= near)
                return true;
        }
        return false;
    }
}

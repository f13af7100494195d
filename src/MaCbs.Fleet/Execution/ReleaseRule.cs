using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Timetables;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>The thresholds of one floor, and the equipment that opens them.</summary>
internal readonly record struct Gates(ThresholdFinder Thresholds, Equipment Equipment)
{
    /// <summary>The first threshold on some of a robot's moves that does not admit it, or null.</summary>
    public Threshold? FirstShut(TrackedRobot robot, IEnumerable<int> moves)
    {
        if (Thresholds.IsEmpty)
            return null;
        var touched = moves.Select(robot.Route.MotionOf).SelectMany(Thresholds.TouchedBy).Distinct();
        return Equipment.StopAtShut(robot, [.. touched]);
    }
}

/// <summary>Decides how much of its route a robot may drive.</summary>
/// <remarks>
/// Safety does not rest on the order of passing. A move is released only if it is also clear of all the space that
/// other robots hold, and of wherever one was seen off its route.
/// </remarks>
internal sealed class ReleaseRule(ActionDependencyGraph order, CornerRule corners)
{
    // Enough to drive on through a few lost messages, and little enough that a better route soon takes effect.
    private const double SecondsAhead = 1.5;
    private const double SharpestTurn = 0.75 * Math.PI;

    // A controller with a goal tolerance never drives the last of a move. After this long at rest, the robot is taken to have one.
    private const double SecondsToStopShort = 2;

    /// <summary>
    /// By the last forecast, the robots for which another will soon have to wait unless they leave their places.
    /// </summary>
    public IReadOnlySet<TrackedRobot> NeededToMove { get; set; } = new HashSet<TrackedRobot>();

    /// <summary>More is released to a robot that has less than this left to drive.</summary>
    public static double MetresAhead(MotionLimits limits) =>
        limits.MaxSpeed * (SecondsAhead + (limits.MaxSpeed / limits.MaxAcceleration));

    /// <summary>Releases every further waypoint that can be.</summary>
    /// <returns>Whether the next is held up by space that the order of passing knows nothing of.</returns>
    public bool Extend(TrackedRobot robot, IReadOnlyList<TrackedRobot> offRoute, IReadOnlySet<string> closed, Gates gates, double now)
    {
        var metresAhead = MetresAhead(robot.Model.Limits);
        while (robot.LastReleased < robot.Route.Last && (IsWantedAtOnce(robot) || MetresLeft(robot) < metresAhead))
        {
            var last = robot.Route.LastMoveWith(robot.LastReleased);
            if (StaysAtPlace(robot, now) || AwaitsOthers(robot, last))
                return false;
            if (DoublesBack(robot) || CouldReachNextTooSoon(robot, now))
                return false;
            if (IsBlocked(robot, offRoute))
                return true;
            if (gates.FirstShut(robot, NextMoves(robot)) is { } shut)
                return gates.Equipment.Bars(robot, shut);
            order.Release(robot, robot.LastReleased + 1);
            corners.Round(robot, offRoute, closed);
        }
        return false;
    }

    /// <summary>The robots that must move on before the next waypoint is released.</summary>
    public List<TrackedRobot> Awaited(TrackedRobot robot, IEnumerable<TrackedRobot> offRoute)
    {
        var moves = NextMoves(robot);
        List<TrackedRobot> awaited = [.. moves.SelectMany(move => robot.Dependencies.Open(move).ToArray()).Select(open => open.Robot).Distinct()];
        return awaited.Count > 0 ? awaited : [.. moves.SelectMany(move => InTheWay(robot, move, offRoute)).Distinct()];
    }

    /// <summary>The next move, and those up to where the robot may wait again.</summary>
    private static IEnumerable<int> NextMoves(TrackedRobot robot) =>
        Enumerable.Range(robot.LastReleased, robot.Route.LastMoveWith(robot.LastReleased) + 1 - robot.LastReleased);

    /// <summary>A line-guided vehicle is sent its last turn together with the node, however far off that is.</summary>
    private static bool IsWantedAtOnce(TrackedRobot robot) => robot.Route[robot.LastReleased].MustGoOn
        || (robot.Model.Type.IsLineGuided
            && robot.Route[robot.Route.LastMoveWith(robot.LastReleased) + 1].Gear == Gear.Turn);

    private static double MetresLeft(TrackedRobot robot)
    {
        var metres = 0.0;
        var from = robot.Monitor.Pose!.Value.Position;
        for (var waypoint = robot.Reached + 1; waypoint <= robot.LastReleased; waypoint++)
        {
            metres += from.DistanceTo(robot.Route[waypoint].Position);
            from = robot.Route[waypoint].Position;
        }
        return metres;
    }

    private static bool AwaitsOthers(TrackedRobot robot, int lastMove)
    {
        for (var move = robot.LastReleased; move <= lastMove; move++)
        {
            if (robot.Dependencies.Open(move).Length > 0)
                return true;
        }

        return false;
    }

    private bool IsBlocked(TrackedRobot robot, IReadOnlyList<TrackedRobot> offRoute) =>
        NextMoves(robot).Any(move => InTheWay(robot, move, offRoute).Count > 0);

    private bool StaysAtPlace(TrackedRobot robot, double now) =>
        robot.PlaceAhead == robot.LastReleased && (!NeededToMove.Contains(robot) || now < robot.StaysUntil());

    private List<TrackedRobot> InTheWay(TrackedRobot robot, int move, IEnumerable<TrackedRobot> offRoute)
    {
        var motion = robot.Route.MotionOf(move);
        List<TrackedRobot> found = [];
        foreach (var (other, theirMove, theirs) in order.Near(robot, motion))
        {
            if (theirMove <= other.LastReleased && IsBarredBy(theirMove < other.LastReleased ? theirs : theirs.Start))
                found.Add(other);
        }

        foreach (var other in offRoute)
        {
            if (other != robot && IsBarredBy(other.Terrain!.Standing(other.OffRoutePose!.Value)))
                found.Add(other);
        }

        found.AddRange(corners.HoldersOf(robot, motion));
        return found;

        bool IsBarredBy(Motion held) => motion.ConflictsWith(held) && !motion.PartsFrom(held);
    }

    private static double AngleOf(TimedRoute route, int move) => Pose.Turn(route[move].Heading, route[move + 1].Heading);

    // On its way out to a turn, a robot could pass for being back from it. The turn's space would be freed before it got there.
    private static bool CouldReachNextTooSoon(TrackedRobot robot, double now)
    {
        var secondsAtRest = Math.Min(robot.Monitor.StandingFor(now), now - robot.ProgressedAt);
        if (secondsAtRest > SecondsToStopShort || !robot.IsShortOfWaypoint())
            return false;
        var left = new Segment(robot.Monitor.Pose!.Value.Position, robot.Route[robot.Reached].Position);
        var next = robot.Route[robot.LastReleased + 1].Position;
        var liesBehind = (next - left.To).Dot(left.To - left.From) < 0;
        return liesBehind && left.DistanceTo(next) <= robot.Model.Type.Tolerance;
    }

    // Poses alone could not tell how far a robot has come on a released part that returns onto itself.
    private static bool DoublesBack(TrackedRobot robot)
    {
        var route = robot.Route;
        var near = 2 * robot.Model.Type.Tolerance;
        var next = route.Move(robot.LastReleased);
        var isTurn = route[robot.LastReleased + 1].Gear == Gear.Turn;
        for (var earlier = robot.Reached; earlier < robot.LastReleased; earlier++)
        {
            var move = route.Move(earlier);
            if (move.DistanceTo(next) > near || isTurn != (route[earlier + 1].Gear == Gear.Turn))
                continue;
            if (isTurn)
            {
                var both = Math.Abs(AngleOf(route, earlier) + AngleOf(route, robot.LastReleased));
                if (earlier + 1 < robot.LastReleased || both < Math.Abs(AngleOf(route, earlier)) + Math.Abs(AngleOf(route, robot.LastReleased)) - 1e-9)
                    return true;
                continue;
            }

            // A move may touch the next only at a corner that is not sharp. Very short moves between them are part of it.
            var turn = Math.Abs(Pose.Turn((move.To - move.From).Heading, (next.To - next.From).Heading));
            if (move.To.DistanceTo(next.From) > near || turn > SharpestTurn || move.From.DistanceTo(next.To) <= near)
                return true;
        }
        return false;
    }
}

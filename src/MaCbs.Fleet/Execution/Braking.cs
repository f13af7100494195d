using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>Where a robot comes to rest if it is told to brake now.</summary>
/// <param name="Move">The move that it is on.</param>
/// <param name="Position">A point of that move.</param>
/// <param name="Yaw">The heading at which it breaks off that move, if that is a turn.</param>
internal readonly record struct StoppingPoint(int Move, Point Position, double? Yaw = null);

/// <summary>Decides who must brake before the end of its released part, and where it stops. The space stays the robot's all the while.</summary>
internal static class Braking
{
    // For the age of the last pose, and the order's way to the wheels.
    private const double SecondsToReact = 0.3;
    private const double LeastSpeed = 0.03;
    private const double SecondsToStand = 2;

    /// <summary>A bridge pauses its vehicles by their own means, and one that sends no poses may be anywhere on its released part.</summary>
    public static bool IsDue(TrackedRobot robot) =>
        !robot.Monitor.IsStated && (robot.Hazard is not null || (robot.IsPaused && robot.Monitor.Word is null));

    /// <summary>Whether a robot has braked for its hazard, so that the rest of its released part can be given up.</summary>
    /// <remarks>One that has stalled short of its stop could still drive there.</remarks>
    public static bool HasStopped(TrackedRobot robot, double now) => HasStood(robot, now)
        && robot.Monitor.Word is not { IsCommitted: true }
        && (!StopsByOrder(robot) || WasToldToStopAt(robot, SoonestStop(robot)));

    /// <summary>Whether a robot has had no order for its hazard, or stands short of the stop that it was given.</summary>
    public static bool NeedsNewStop(TrackedRobot robot, double now) =>
        robot is { Hazard.Stop: null, IsAtEndOfReleasedPart: false }
        || (HasStood(robot, now) && StopsByOrder(robot) && !WasToldToStopAt(robot, StopOf(robot)));

    /// <summary>For a robot that has some of its released part to drive.</summary>
    public static StoppingPoint StopOf(TrackedRobot robot)
    {
        var route = robot.Route;
        var rules = robot.Terrain!.Rules;
        var stop = SoonestStop(robot);
        if (robot.Hazard is { IsSolid: true } || MayWaitAt(stop.Position))
            return stop;
        var last = stop.Move;
        while (last + 1 < robot.LastReleased && !MayWaitAt(route[last + 1].Position))
            last++;
        return new StoppingPoint(last, route[last + 1].Position);

        // A robot that is told to stop inside a rounded corner does so on the arc.
        bool MayWaitAt(Point point) => rules.MayWaitAt(point) && robot.Corners.All(each =>
            each.Corner.DistanceToLines(point) > RobotOrder.CloseEnough || rules.MayWaitAt(each.Corner.Arc.Nearest(point).Position));
    }

    /// <summary>A robot that stands, or was seen, in the way of another's released move.</summary>
    public static Hazard? FromRobot(TrackedRobot robot, int move, TrackedRobot other, Motion theirs, double now)
    {
        var mine = robot.MotionLeftOf(move);
        var isInTheWay = mine.Envelope.Overlaps(theirs.Envelope) && !mine.Envelope.ComesNoCloser(theirs.Envelope);
        return isInTheWay ? new Hazard(HazardCause.Robot, now) { Name = other.Name } : null;
    }

    /// <summary>What a new map, mask or site has put on a robot's released part.</summary>
    /// <param name="before">The terrain on which that part was released, or null after a restart.</param>
    public static Hazard? FromTerrain(TrackedRobot robot, Terrain? before, double now)
    {
        var moves = Enumerable.Range(robot.Reached, robot.LastReleased - robot.Reached).ToList();
        var arcs = robot.Corners.SelectMany(corner => corner.Space);
        if (moves.Exists(IsCut) || arcs.Any(arc => !robot.Terrain!.Fit.Fits(arc.Curve) && before?.Fit.Fits(arc.Curve) != false))
            return new Hazard(HazardCause.Obstacle, now);
        var isOutdated = before is not null
            && (TurnsOtherwise(before.Type) || moves.Exists(BreaksNewRule) || robot.Corners.Any(IsNowBarred));
        return isOutdated ? new Hazard(HazardCause.NewRule, now) : null;

        bool TurnsOtherwise(RobotType former) => former.MinTurningRadius != robot.Model.Type.MinTurningRadius;

        bool IsCut(int move) => !RouteCheck.Fits(robot.Route, move, robot.Terrain!, mayLeave: before is null || !Fitted(move));

        bool Fitted(int move) => RouteCheck.Fits(robot.Route, move, before!, mayLeave: false);

        bool IsNowBarred(RoundedCorner rounded)
        {
            var speed = Math.Min(robot.Model.SpeedOn(robot.Route[rounded.Waypoint].Motion), robot.Model.SpeedOn(robot.Route.MotionOf(rounded.Onward)));
            return !robot.Terrain!.Rules.AllowRounding(rounded.Corner, speed, ZoneRules.NoZones);
        }

        bool BreaksNewRule(int move)
        {
            var way = robot.MotionLeftOf(move).Way;
            var speed = robot.Model.SpeedOn(robot.Route[move + 1].Motion);
            return robot.Terrain!.Rules.OneWayAgainst(robot.MotionLeftOf(move).Curve) is not null || LimitOn(robot.Terrain, way, speed) < LimitOn(before!, way, speed);
        }
    }

    /// <summary>A closed zone on a robot's released part, if it can still stop before it.</summary>
    public static Hazard? FromZones(TrackedRobot robot, IReadOnlySet<string> closed, double now)
    {
        if (robot.IsAtEndOfReleasedPart || closed.Count == 0)
            return null;
        var stop = StopOf(robot);
        for (var move = robot.Reached; move < robot.LastReleased; move++)
        {
            if (robot.Terrain!.Rules.ClosedTo(robot.MotionLeftOf(move).Way, closed) is not { } zone)
                continue;
            var canStop = move >= stop.Move && robot.Terrain.Rules.ClosedOn(new Segment(stop.Position), closed) is null;
            return canStop ? new Hazard(HazardCause.ClosedZone, now) { Name = zone.Name } : null;
        }
        return null;
    }

    /// <summary>Doors on a robot's released part that are not seen open. One that cannot stop before them drives through.</summary>
    public static Hazard? FromThreshold(TrackedRobot robot, Threshold threshold, double now)
    {
        if (robot is not { IsAtEndOfReleasedPart: false, Hazard: not { IsSolid: true }, Monitor.Pose: { } pose })
            return null;
        var type = robot.Model.Type;
        var stop = SoonestStop(robot);
        var braking = new Segment(pose.Position, stop.Position);
        var count = braking.PieceCount(type.HalfWidth / 2);
        var canStop = Enumerable.Range(0, count + 1)
            .Select(step => braking.At((double)step / count))
            .All(point => !threshold.IsStraddledAt(pose with { X = point.X, Y = point.Y }, type));
        var isAhead = Enumerable.Range(stop.Move, robot.LastReleased - stop.Move)
            .Any(move => threshold.IsTouchedBy(robot.MotionLeftOf(move).Envelope));
        var name = threshold.Door is { } door ? $"the door '{door.Name}'" : $"the lift '{threshold.Lift!.Name}'";
        var hasCrossed = threshold.Encloses(pose, type) && threshold.Encloses(robot.Route[robot.LastReleased].Pose, type);
        return canStop && isAhead && !hasCrossed ? new Hazard(HazardCause.Threshold, now) { Name = name } : null;
    }

    private static bool HasStood(TrackedRobot robot, double now) => robot.Hazard is { } hazard
        && Math.Min(robot.Monitor.StandingFor(now), now - hazard.HeardSince) > SecondsToStand;

    // A bridge says for itself whether its vehicle still has an order.
    private static bool StopsByOrder(TrackedRobot robot) => robot is { IsAtEndOfReleasedPart: false, Monitor.Word: null };

    private static bool WasToldToStopAt(TrackedRobot robot, StoppingPoint stop)
    {
        if (robot.Hazard?.Stop is not { } told)
            return false;
        var type = robot.Model.Type;
        var turn = robot.Model.HasShape ? Math.Abs(Pose.Turn(YawAt(told), YawAt(stop))) : 0;
        return told.Position.DistanceTo(stop.Position) <= RobotOrder.ShareForReaching * type.Tolerance
            && turn <= type.HeadingTolerance;

        double YawAt(StoppingPoint point) => point.Yaw ?? robot.Route[Math.Max(point.Move + 1, robot.Reached)].Heading;
    }

    private static double LimitOn(Terrain terrain, Segment way, double speed) => terrain.Rules.Stretches(way, speed).Min(stretch => stretch.Speed);

    private static StoppingPoint SoonestStop(TrackedRobot robot)
    {
        if (robot.Route[robot.Reached + 1].Gear == Gear.Turn)
            return StopInTurn(robot);
        var metres = StoppingDistance(robot);
        if (metres > 0 && robot.CornerAfter(robot.Reached)?.Corner is { } corner)
            metres += MetresRound(corner, robot.Monitor.Pose!.Value.Position, robot.Model.Type.Tolerance);
        for (var move = robot.Reached; ; move++)
        {
            var curve = robot.MotionLeftOf(move).Curve;
            if (metres < curve.Length || (metres == 0 && curve.Gear != Gear.Turn))
                return new StoppingPoint(move, curve.At(metres == 0 ? 0 : metres / curve.Length).Position);
            metres -= curve.Length;
            if (robot.CornerAfter(move) is { } rounded)
                move = rounded.Onward - 1;
            else if (move + 1 == robot.LastReleased || IsCorner(robot.Route[move + 1], robot.Route[move + 2], robot.Model))
                return new StoppingPoint(move, curve.To.Position);
        }
    }

    private static bool IsCorner(Stop here, Stop next, RobotModel model) =>
        here.Gear != next.Gear || model.Turn(here.Heading, next.FirstHeading) > 0;

    /// <summary>How much farther than its foot on the first line a robot inside a corner has come, along the two lines.</summary>
    private static double MetresRound(Corner corner, Point position, double tolerance)
    {
        if (!corner.Holds(position, tolerance) || corner.Inward.DistanceTo(position) <= RobotOrder.CloseEnough)
            return 0;
        var foot = corner.Inward.From.DistanceTo(corner.Inward.Nearest(position));
        return Math.Max(0, (2 * corner.Cut * Math.Clamp(corner.Arc.Along(position), 0, 1)) - foot);
    }

    private static StoppingPoint StopInTurn(TrackedRobot robot)
    {
        var from = robot.Route[robot.Reached];
        var turn = Pose.Turn(from.Heading, robot.Route[robot.Reached + 1].Heading);
        var turned = Math.Sign(turn) * Pose.Turn(from.Heading, robot.Monitor.Pose?.Yaw ?? from.Heading);
        var reaction = robot.Monitor.IsResting ? 0 : SecondsToReact * robot.Model.Limits.MaxTurnRate;
        var angle = Math.Sign(turn) * Math.Clamp(turned + reaction, 0, Math.Abs(turn));
        return new StoppingPoint(robot.Reached, from.Position, Pose.Turn(0, from.Heading + angle));
    }

    private static double StoppingDistance(TrackedRobot robot)
    {
        if (robot.Monitor.IsResting || robot.Monitor.Speed < LeastSpeed)
            return 0;
        var limits = robot.Model.Limits;
        var speed = Math.Min(limits.MaxSpeed, robot.Monitor.Speed + (SecondsToReact * limits.MaxAcceleration));
        return (speed * SecondsToReact) + (speed * speed / (2 * RobotModel.BrakingShare * limits.MaxAcceleration));
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Execution;

/// <summary>Decides how widely a robot may round a corner, when the line after it is released, and knows who holds such arcs.</summary>
/// <remarks>
/// The corner itself stays reserved, so a robot that stops and turns there is as safe. The arc lies within a released
/// part, which its robot drives without waiting, so it adds nothing to the order of passing.
/// </remarks>
internal sealed class CornerRule(ActionDependencyGraph order)
{
    private const double Shrinking = 0.75;

    private const double LeastCut = CornerPrices.LeastCut;

    // The share of a line that the arc before it may take. The rest is for a corner that a new route may put at its end.
    private const double ShareOfLine = 0.8;
    private const double BucketSize = 2;

    private readonly List<Held> found = [];
    private SpatialIndex<Held> held = new(BucketSize);
    private int heldCount;

    /// <summary>The cut that a corner gets where there is room. None is wider.</summary>
    public static double WantedCut(Corner corner, RobotType type) =>
        Math.Max(LeastCut * type.Tolerance, corner.WithRadius(type.RadiusAtTopSpeed).Cut);

    /// <summary>The other robots whose arcs are in the way of a motion, unless that draws away from them.</summary>
    public IEnumerable<TrackedRobot> HoldersOf(TrackedRobot robot, Motion motion) => heldCount == 0 ? [] : held
        .Around(motion.Way, motion.Envelope.Reach, found)
        .FindAll(each => each.Robot != robot && each.Robot.Corners.Contains(each.Corner))
        .Where(each => Array.Exists(each.Corner.Space, piece => motion.ConflictsWith(piece) && !DrawsAway(motion, piece)))
        .Select(each => each.Robot);

    /// <summary>Forgets the arcs that have been driven, once they are many.</summary>
    public void Tidy(IReadOnlyList<TrackedRobot> robots)
    {
        if (heldCount <= 4 * robots.Count)
            return;
        held = new(BucketSize);
        heldCount = 0;
        foreach (var robot in robots)
        {
            foreach (var corner in robot.Corners)
                File(robot, corner);
        }
    }

    /// <summary>Gives a robot an arc that it was allowed under other rules, or by an earlier planner.</summary>
    public void Restore(TrackedRobot robot, int waypoint, double cut)
    {
        var route = robot.Route;
        var onward = waypoint;
        while (onward < route.Last && route[onward + 1].Gear == Gear.Turn)
            onward++;
        if (waypoint <= robot.Reached || onward >= robot.LastReleased)
            return;
        var corner = Corner.Between(route[waypoint].Motion.Curve, route.MotionOf(onward).Curve, cut);
        Hold(robot, new RoundedCorner(waypoint, onward, corner, RoundedCorner.SpaceOf(corner, robot.Model.Type)));
    }

    /// <summary>Rounds the corner before the move that has just been released, if there is one.</summary>
    public void Round(TrackedRobot robot, IReadOnlyList<TrackedRobot> offRoute, IReadOnlySet<string> closed)
    {
        var route = robot.Route;
        var type = robot.Model.Type;
        var onward = robot.LastReleased - 1;
        if (!type.RoundsCorners || CornerBefore(robot, onward) is not var (waypoint, widest))
            return;
        var speed = Math.Min(robot.Model.SpeedOn(route[waypoint].Motion), robot.Model.SpeedOn(route.MotionOf(onward)));
        var least = LeastCut * type.Tolerance;
        // A disc on an arc of no more than its own radius stays within the space of the two lines.
        var free = robot.Model.HasShape ? 0 : widest.WithRadius(type.Footprint).Cut;
        for (var cut = widest.Cut; cut >= least; cut = cut > free ? Math.Max(free, Shrinking * cut) : Shrinking * cut)
        {
            var corner = widest with { Cut = cut };
            if (!robot.Terrain!.Rules.AllowRounding(corner, speed, closed))
                continue;
            var isFree = cut <= free && IsClear(route[waypoint].Motion) && IsClear(route.MotionOf(onward));
            var space = isFree ? [] : RoundedCorner.SpaceOf(corner, type);
            if (Array.TrueForAll(space, piece => IsOpen(robot, piece, offRoute, route[waypoint].Arrival)))
            {
                Hold(robot, new RoundedCorner(waypoint, onward, corner, space));
                return;
            }
        }

        // A robot that was found too near to something may have lines that are not clear.
        bool IsClear(Motion line) => IsOpen(robot, line, offRoute, double.MinValue);
    }

    /// <summary>The corner before a move, with the widest arc that its lines have room for.</summary>
    private static (int Waypoint, Corner Corner)? CornerBefore(TrackedRobot robot, int move)
    {
        var route = robot.Route;
        var type = robot.Model.Type;
        var waypoint = move;
        var turned = 0.0;
        for (; waypoint > robot.Reached && route[waypoint].Gear == Gear.Turn; waypoint--)
            turned += Math.Abs(route[waypoint].Motion.Curve.Angle);
        if (waypoint == robot.Reached || route[waypoint].Gear != route[move + 1].Gear || route[move + 1].Gear == Gear.Turn)
            return null;
        var first = route[waypoint].Motion.Curve;
        var second = route.MotionOf(move).Curve;
        var corner = Corner.Between(first, second, 0);
        var angle = Math.Abs(corner.Angle);
        if (angle <= type.LeastCorner || Math.Max(angle, turned) > Corner.Sharpest || IsOnApproach(robot, second))
            return null;
        if (first.Bend != 0 || second.Bend != 0)
            return null;
        var taken = robot.Corners is [.., var last] && last.Onward == waypoint - 1 ? last.Corner.Cut
            : CutShown(robot, waypoint - 1);
        var left = waypoint - 1 == robot.Reached ? robot.Monitor.Pose!.Value.Position.DistanceTo(corner.Tip) : double.PositiveInfinity;
        var share = EndsInCorner(route, move, type.LeastCorner) ? 0.5 : ShareOfLine;
        var onLayout = type.Layout is null ? double.PositiveInfinity : corner.WithRadius(type.WidestRadius(angle)).Cut;
        var room = Math.Min(Math.Min(first.Length - taken, left), Math.Min(share * second.Length, onLayout));
        return (waypoint, corner with { Cut = Math.Min(room, WantedCut(corner, type)) });
    }

    /// <summary>
    /// What a passed corner takes of the move after it. Its rounding stays in the order, where no other may overlap
    /// it.
    /// </summary>
    private static double CutShown(TrackedRobot robot, int move) =>
        robot.Order is { Roundings: [.., var last] } shown
            && shown.DriveFrom(last.Waypoint) + robot.OrderOffset == move ? last.Cut : 0;

    private static bool DrawsAway(Motion motion, Motion piece) => motion.Curve.From != motion.Curve.To && motion.PartsFrom(piece);

    private static bool EndsInCorner(TimedRoute route, int move, double leastCorner) =>
        move + 1 < route.Last && Math.Abs(Pose.Turn(route[move + 1].Heading, route[move + 2].FirstHeading)) > leastCorner;

    private static bool IsOnApproach(TrackedRobot robot, Curve line) => robot.Target.Place is { } place
        && robot.Terrain!.ApproachTo(place)?.DistanceTo(line.Chord.Middle) <= robot.Model.Type.Tolerance;

    /// <summary>Whether a motion keeps clear of the walls, of all that others hold, and of what they need before some time.</summary>
    private bool IsOpen(TrackedRobot robot, Motion motion, IReadOnlyList<TrackedRobot> offRoute, double until) =>
        robot.Terrain!.Fit.Fits(motion.Curve)
        && order.Near(robot, motion).TrueForAll(claim => claim.Robot.BlocksFrom(claim.Move, claim.Motion, motion) >= until)
        && !HoldersOf(robot, motion).Any()
        && !offRoute.Any(other => other != robot && motion.ConflictsWith(other.Terrain!.Standing(other.OffRoutePose!.Value)));

    private void Hold(TrackedRobot robot, RoundedCorner corner)
    {
        robot.Round(corner);
        File(robot, corner);
    }

    private void File(TrackedRobot robot, RoundedCorner corner)
    {
        if (corner.Space is [])
            return;
        // The index takes an item for a disc round its segment.
        var reach = new Point(corner.Corner.Cut + corner.Space[0].Envelope.Reach, 0);
        held.Add(new Segment(corner.Corner.Tip - reach, corner.Corner.Tip + reach), new Held(robot, corner));
        heldCount++;
    }

    private readonly record struct Held(TrackedRobot Robot, RoundedCorner Corner);
}

using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Vda5050.Driving;

/// <summary>A vehicle's way from some pose on: its plan, with an arc in each corner that it rounds.</summary>
/// <param name="Plan">Has no roundings.</param>
/// <param name="Move">The waypoint that <paramref name="Start"/> is at, or has last left.</param>
/// <param name="Start">The vehicle's pose, or the end of its base.</param>
/// <param name="Type">The vehicle's.</param>
internal sealed record Course(RobotOrder Plan, int Move, Pose Start, RobotType Type)
{
    /// <summary>Metres, and radians, within which two nodes are the same.</summary>
    public const double Same = 0.001;

    // Metres. A shorter line before an arc is not worth an edge.
    private const double LeastLine = 0.01;
    private const double Slack = 1e-6;

    // Of the cut that a corner wants. A better route may yet make the corner sharper, and its cut longer.
    private const double ShareKeptFree = 1.25;

    /// <summary>Whether there is a released waypoint to drive to.</summary>
    public bool LeadsOn => Move + 1 < Plan.Released;

    /// <summary>The course from where a vehicle stands.</summary>
    /// <param name="rounds">Whether the vehicle rounds corners.</param>
    public static Course From(Pose pose, PlanTracker tracker, RobotType type, bool rounds)
    {
        var plan = Rounded(tracker, pose.Position, type, rounds);
        return new Course(plan, plan.Progress(tracker.Reached, pose, type.Tolerance), pose, type);
    }

    /// <summary>The course from the end of a base, or null if that is off the rest of the released part.</summary>
    /// <param name="rounds">Whether the vehicle rounds corners.</param>
    public static Course? After(Pose end, PlanTracker tracker, RobotType type, bool rounds)
    {
        var plan = Rounded(tracker, end.Position, type, rounds);
        if (Find(end, plan, tracker.Reached, type, Same) is not { } move)
            return null;
        var beginsArc = move + 2 < plan.Released
            && plan.MannerOf(move) is { Bend: 0 } line
            && plan.MannerOf(move + 1) is { Bend: not 0 } arc
            && line.Gear == arc.Gear
            && plan[move + 1].DistanceTo(end.Position) < LeastLine;
        return new Course(plan, beginsArc ? move + 1 : move, end, type);
    }

    /// <summary>The last released waypoint, from <paramref name="first"/> on, that a pose is at or has left.</summary>
    /// <param name="radians">Within which a vehicle with a footprint must face as the plan has it.</param>
    public static int? Find(Pose pose, RobotOrder plan, int first, RobotType type, double radians)
    {
        for (var move = plan.Released - 1; move >= first; move--)
        {
            var isDrive = move + 1 < plan.Released && plan.MannerOf(move).Gear != Gear.Turn;
            if (IsAt(plan.Waypoints[move].Pose) || (isDrive && IsAt(plan.CurveOf(move).Nearest(pose.Position))))
                return move;
        }
        return null;

        bool IsAt(Pose other) => other.Position.DistanceTo(pose.Position) <= Same
            && (type.Outline is null || Math.Abs(Pose.Turn(other.Yaw, pose.Yaw)) <= radians);
    }

    /// <summary>This course. A released part that ends at a corner is cut short, so that an arc can follow.</summary>
    /// <remarks>Leave to round a corner comes only with the line after it, and a base cannot change.</remarks>
    /// <param name="hasWaited">
    /// Whether the vehicle has stood at its base's end for a while. It is then sent on to the corner, where the
    /// planner and other robots may be waiting to see it.
    /// </param>
    public Course ShortOfCorner(bool hasWaited)
    {
        if (StopBeforeCorner() is not { } stop || Move > stop.Move)
            return this;
        var tip = Plan[stop.Move + 1];
        var metresLeft = Start.Position.DistanceTo(tip);
        if (Move < stop.Move || metresLeft > stop.Position.DistanceTo(tip) + Type.Tolerance)
            return this with { Plan = Plan.StoppingAt(stop) };
        var mayStillRound = !hasWaited && metresLeft > Type.Tolerance;
        return mayStillRound ? this with { Plan = Plan with { Released = Move + 1 } } : this;
    }

    private static RobotOrder Rounded(PlanTracker tracker, Point start, RobotType type, bool rounds)
    {
        var plan = tracker.Plan!;
        var ahead = plan.Roundings.Where(rounding => rounding.Waypoint > tracker.Reached);
        Rounding[] taken = [.. ahead.Where(rounding => TakesArc(plan.CornerOf(rounding), start, type, rounds))];
        return RoundedOrder.Of(plan with { Roundings = taken }, type);
    }

    /// <summary>A vehicle that starts inside a corner goes on by the way that it is on.</summary>
    private static bool TakesArc(Corner corner, Point start, RobotType type, bool rounds)
    {
        if (!corner.Holds(start, type.Tolerance))
            return rounds;
        var offLines = corner.DistanceToLines(start);
        var offArc = corner.Arc.DistanceTo(start);
        return (rounds || offLines > type.Tolerance) && offArc <= Math.Min(offLines + Slack, type.Tolerance);
    }

    /// <summary>A point before any arc of the corner that ends the released part. Null if none does.</summary>
    private StoppingPoint? StopBeforeCorner()
    {
        var onward = Plan.DriveFrom(Plan.Released - 1);
        var move = Plan.Released - 2;
        while (move >= 0 && Plan.MannerOf(move).Gear == Gear.Turn)
            move--;
        if (move < 0 || onward + 1 >= Plan.Waypoints.Count)
            return null;
        var first = Plan.CurveOf(move);
        var second = Plan.CurveOf(onward);
        var corner = Corner.Between(first, second, 0);
        var angle = Math.Abs(corner.Angle);
        if (first.Gear != second.Gear || first.Bend != 0 || angle <= Type.LeastCorner || angle > Corner.Sharpest)
            return null;
        var wanted = ShareKeptFree * CornerRule.WantedCut(corner, Type);
        var cut = Math.Min(wanted, Math.Min(first.Length, second.Length));
        return cut > Type.Tolerance ? new StoppingPoint(move, (corner with { Cut = cut }).Inward.From) : null;
    }
}

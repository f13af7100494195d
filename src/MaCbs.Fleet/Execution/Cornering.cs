using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>
/// The robot's choice of arcs. Leave to round a corner may come too late to slow down for all of it, so the robot
/// takes what it still can, and then keeps to that.
/// </summary>
internal sealed class Cornering
{
    private const double Shrinking = 0.85;
    private const double LeastCut = 0.03;

    // Of the robot's limit. It is more than routes are driven with, so a robot that has begun to brake can still round.
    private const double BrakingShare = 0.95;

    private Dictionary<int, Corner> chosen = [];
    private long? revision;

    /// <summary>An order with the arcs that a robot at this pose, and with this speed, will drive.</summary>
    /// <remarks>Within a revision the waypoints that the robot has reached keep their numbers.</remarks>
    public RobotOrder Round(RobotOrder order, RobotType type, Pose pose, double speed)
    {
        // A robot without a type goes by its own parameters, which may forbid what the planner's allow.
        if (!type.RoundsCorners)
            return order with { Roundings = [] };
        var earlier = chosen;
        if (order.Revision != revision)
            chosen = [];
        revision = order.Revision;
        List<Rounding> roundings = [];
        foreach (var rounding in order.Roundings)
        {
            var isChosen = chosen.TryGetValue(rounding.Waypoint, out var corner);
            if (!isChosen)
            {
                var allowed = order.CornerOf(rounding);
                var kept = earlier == chosen || speed == 0
                    ? null
                    : CutBefore(allowed, earlier, pose.Position, type.Tolerance);
                corner = allowed with { Cut = kept ?? CutOf(allowed, type, pose.Position, speed) };
                chosen[rounding.Waypoint] = corner;
            }
            if (corner.Cut > 0)
                roundings.Add(rounding with { Cut = corner.Cut });
        }
        return order.Roundings.Count == 0 ? order : RoundedOrder.Of(order with { Roundings = roundings }, type);
    }

    /// <summary>What it chose for the same corner in the revision before, if it is on its way to that arc or on it.</summary>
    private static double? CutBefore(Corner allowed, Dictionary<int, Corner> earlier, Point position, double tolerance) => earlier.Values
        .Where(corner => corner.Tip == allowed.Tip && corner.Cut <= allowed.Cut)
        .Where(corner => Math.Abs(Pose.Turn(corner.Before, allowed.Before)) + Math.Abs(Pose.Turn(corner.After, allowed.After)) < 1e-6)
        .Where(corner => position.DistanceTo(corner.Tip) >= corner.Cut || corner.Arc.DistanceTo(position) <= tolerance / 2)
        .Select(corner => (double?)corner.Cut)
        .LastOrDefault();

    private static double CutOf(Corner allowed, RobotType type, Point position, double speed)
    {
        // The space of a smaller arc is reserved only for a disc.
        var mayShrink = type.Outline is null;
        var metres = position.DistanceTo(allowed.Tip);
        if (metres < allowed.Cut && allowed.Holds(position, type.Tolerance))
        {
            var offLines = allowed.DistanceToLines(position);
            if (mayShrink && offLines > type.Tolerance / 2 && allowed.CutThrough(position) is var cut && cut <= allowed.Cut)
                return cut;
            // Where the arc begins it is as near as the line, and a robot that brakes for the tip is too fast for it.
            var mayBeOnArc = offLines > type.Tolerance / 2 || Math.Abs(speed) <= type.SpeedOnArc(allowed.Radius);
            if (mayBeOnArc && allowed.Arc.DistanceTo(position) < offLines)
                return allowed.Cut;
            if (allowed.Outward.DistanceTo(position) <= allowed.Inward.DistanceTo(position))
                return 0;
        }
        var braking = BrakingShare * type.Motion.MaxAcceleration;
        for (var corner = allowed; corner.Cut >= LeastCut; corner = corner with { Cut = Shrinking * corner.Cut })
        {
            var limit = type.SpeedOnArc(corner.Radius);
            if (corner.Cut <= metres && (speed * speed) - (limit * limit) <= 2 * braking * (metres - corner.Cut))
                return corner.Cut;
            if (!mayShrink)
                break;
        }
        return 0;
    }
}

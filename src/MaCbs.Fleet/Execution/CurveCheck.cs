using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Execution;

/// <summary>
/// Finds the arcs and roundings of an order that no robot could drive. A follower refuses such an order.
/// </summary>
internal static class CurveCheck
{
    // Metres. Nav2 gets a pose for every few centimetres of a move.
    private const double LongestMove = 10_000;
    private const double LeastCut = 0.01;

    // Metres by which the planner's sums may differ from these, and radians within which two moves are one line.
    private const double Slack = 1e-6;
    private const double Straight = 1e-4;

    /// <summary>Why the order cannot be followed, or null.</summary>
    public static string? FaultOf(RobotOrder order)
    {
        for (var move = 0; move + 1 < order.Waypoints.Count; move++)
        {
            if (FaultOfMove(order, move) is { } fault)
                return $"move {move} {fault}";
        }
        Rounding? last = null;
        foreach (var rounding in order.Roundings)
        {
            if ((FaultOfCorner(order, rounding) ?? FaultOfCut(order, rounding, last)) is { } fault)
                return $"the rounding at waypoint {rounding.Waypoint} {fault}";
            last = rounding;
        }
        return null;
    }

    private static string? FaultOfMove(RobotOrder order, int move)
    {
        var (gear, _, bend) = order.MannerOf(move);
        var chord = order.MoveFrom(move).Length;
        var least = order.Type?.MinTurningRadius ?? 0;
        if (chord > LongestMove)
            return $"is longer than {LongestMove} m";
        if (!(Math.Abs(bend) < Math.PI))
            return $"has a bend of {bend}, and not less than pi either way";
        if (bend != 0 && (gear == Gear.Turn || chord == 0))
            return "has a bend, but stays on the spot";
        if (gear == Gear.Turn && least > 0)
            return "turns on the spot, but the type has a min_turning_radius";
        var radius = order.CurveOf(move).Radius;
        return radius < least - Slack ? $"has a radius of {radius:0.###} m, but min_turning_radius is {least} m" : null;
    }

    private static string? FaultOfCorner(RobotOrder order, Rounding rounding)
    {
        var last = order.Waypoints.Count - 1;
        if (order.Type is { IsSteered: true })
            return "is for a type with a min_turning_radius, whose route has no corners";
        if (rounding.Waypoint < 1 || rounding.Waypoint >= last || order.DriveFrom(rounding.Waypoint) >= last)
            return "is not between two lines of the route";
        var before = order.MannerOf(rounding.Waypoint - 1);
        var after = order.MannerOf(order.DriveFrom(rounding.Waypoint));
        if (before.Gear != after.Gear || before.Bend != 0 || after.Bend != 0)
            return "is not between two lines in the same gear";
        var angle = Math.Abs(order.CornerOf(rounding).Angle);
        return angle is > Straight and <= Corner.Sharpest + Straight
            ? null
            : $"is at a corner of {angle:0.###} rad, and not of more than 0 and up to {Corner.Sharpest}";
    }

    private static string? FaultOfCut(RobotOrder order, Rounding rounding, Rounding? last)
    {
        var (waypoint, cut) = rounding;
        if (!(cut >= LeastCut))
            return $"has a cut of {cut}, and not {LeastCut} m or more";
        var room = Math.Min(LineThrough(order, waypoint - 1, -1), LineThrough(order, order.DriveFrom(waypoint), 1));
        if (cut > room + Slack)
            return $"has a cut of {cut:0.###} m, but a line of only {room:0.###} m";
        if (last is not { } earlier)
            return null;
        if (earlier.Waypoint >= waypoint)
            return $"comes after that at waypoint {earlier.Waypoint}";
        var between = Enumerable.Range(earlier.Waypoint, waypoint - earlier.Waypoint)
            .Sum(move => order.MoveFrom(move).Length);
        return earlier.Cut + cut > between + Slack ? $"overlaps that at waypoint {earlier.Waypoint}" : null;
    }

    /// <summary>The metres of a move and of those in line with it. An order to brake splits a line in two.</summary>
    /// <param name="order">The route.</param>
    /// <param name="first">The move.</param>
    /// <param name="step">1 for the moves after it, and -1 for those before.</param>
    private static double LineThrough(RobotOrder order, int first, int step)
    {
        var line = order.CurveOf(first);
        var metres = 0.0;
        for (var move = first; move >= 0 && move + 1 < order.Waypoints.Count; move += step)
        {
            var next = order.CurveOf(move);
            if (next.Gear != line.Gear || next.Bend != 0
                || Math.Abs(Pose.Turn(line.From.Yaw, next.From.Yaw)) > Straight)
                break;
            metres += next.Length;
        }
        return metres;
    }
}

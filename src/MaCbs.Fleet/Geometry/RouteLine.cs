namespace MaCbs.Fleet.Geometry;

/// <summary>Routes as points, close enough together on arcs to be drawn as lines.</summary>
internal static class RouteLine
{
    private const double MostRadians = 0.12;

    /// <summary>
    /// The poses inside an arc, each with its share of the way. A line or a turn on the spot has none.
    /// </summary>
    public static IEnumerable<(double Share, Pose Pose)> Inside(Curve curve)
    {
        var steps = (int)Math.Ceiling(Math.Abs(curve.Bend) / MostRadians);
        for (var step = 1.0; step < steps; step++)
            yield return (step / steps, curve.At(step / steps));
    }

    /// <summary>The way from a robot to the end of some moves.</summary>
    /// <param name="position">On the first move, or in the corner after it.</param>
    /// <param name="moves">Each with the corner at its end, if that is rounded.</param>
    public static List<Point> From(Point position, IEnumerable<(Curve Curve, Corner? Corner)> moves)
    {
        List<Point> points = [position];
        foreach (var (curve, corner) in moves.Where(move => move.Curve.Gear != Gear.Turn))
        {
            var isFirst = points.Count == 1;
            var rest = corner?.Arc ?? curve;
            if (corner is { } rounded && !(isFirst && position.DistanceTo(rounded.Tip) < rounded.Cut))
                points.Add(rest.From.Position);
            else if (isFirst)
                rest = rest with { From = rest.Nearest(position) };
            points.AddRange(Inside(rest).Select(each => each.Pose.Position));
            points.Add(rest.To.Position);
        }
        return points;
    }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Formats.Layouts;

/// <summary>Follows a NURBS with lines and pairs of arcs, halving each part until it is near enough.</summary>
internal sealed class NurbsFit
{
    /// <summary>The most metres between the fit and the curve.</summary>
    public const double Tolerance = 0.002;

    private const int SamplesPerSpan = 12;
    private const int MostHalvings = 16;
    private const double LeastRadius = 0.005;
    private const double LeastLength = 1e-6;

    // Headings that differ by fewer radians are the same.
    private const double SameHeading = 2e-4;

    // The share of a part over which its heading at an end is measured.
    private const double Step = 1e-5;

    private readonly Nurbs curve;
    private readonly Point origin;
    private readonly double[] breaks;
    private readonly List<Curve> way = [];
    private Segment ends;

    /// <param name="curve">Its knots never fall and leave it a range, and its weights are above 0.</param>
    public NurbsFit(Nurbs curve)
    {
        this.curve = curve;
        origin = curve.ControlPoints[0].Point;
        breaks = [.. curve.Knots.Take(curve.Degree..(curve.ControlPoints.Count + 1)).Distinct()];
        Ends = new Segment(origin + OffsetAt(breaks[0]), origin + OffsetAt(breaks[^1]));
    }

    /// <summary>Where the curve starts and ends.</summary>
    public Segment Ends { get; }

    /// <summary>The way, smooth wherever the curve is. Null if no arcs can follow it.</summary>
    /// <param name="nodes">
    /// Where the way must start and end exactly. The gaps to <see cref="Ends"/> are spread along it.
    /// </param>
    public List<Curve>? Between(Segment nodes)
    {
        ends = nodes;
        var from = 0;
        for (var to = 1; to < breaks.Length; to++)
        {
            if (to + 1 < breaks.Length && !IsJoint(to))
                continue;
            if (!TryAdd(breaks[from], breaks[to], 0))
                return null;
            from = to;
        }
        return way;
    }

    /// <summary>Whether two curves meet at a knot, so that the curvature or even the heading jumps.</summary>
    private bool IsJoint(int index)
    {
        var knot = breaks[index];
        var turn = Pose.Turn(HeadingAt(knot, breaks[index - 1]), HeadingAt(knot, breaks[index + 1]));
        return Math.Abs(turn) > 10 * SameHeading || curve.Knots.Count(other => other == knot) >= curve.Degree;
    }

    private bool TryAdd(double from, double to, int halvings)
    {
        var inner = Array.FindAll(breaks, knot => knot > from && knot < to);
        double[] bounds = [from, .. inner, to];
        var samples = bounds.Zip(bounds[1..])
            .SelectMany(span => Enumerable.Range(0, SamplesPerSpan)
                .Select(step => double.Lerp(span.First, span.Second, (step + 0.5) / SamplesPerSpan)))
            .Select(PointAt);
        var chord = new Segment(PointAt(from), PointAt(to));
        if (chord.Length < LeastLength && samples.All(point => chord.DistanceTo(point) < Tolerance))
            return true;
        var fit = Join(chord, HeadingAt(from, bounds[1]), HeadingAt(to, bounds[^2]));
        if (fit is not null && samples.All(point => fit.Any(part => part.DistanceTo(point) <= 0.9 * Tolerance)))
        {
            way.AddRange(fit);
            return true;
        }
        var middle = inner is [] ? (from + to) / 2 : inner[inner.Length / 2];
        var depth = inner is [] ? halvings + 1 : halvings;
        return halvings < MostHalvings && TryAdd(from, middle, depth) && TryAdd(middle, to, depth);
    }

    private static Curve[]? Join(Segment chord, double leaving, double arriving)
    {
        if (chord.Length < LeastLength)
            return null;
        var heading = (chord.To - chord.From).Heading;
        var before = Pose.Turn(leaving, heading);
        var after = Pose.Turn(heading, arriving);
        if (Math.Max(Math.Abs(before), Math.Abs(after)) > 0.79)
            return null;
        if (Math.Max(Math.Abs(before), Math.Abs(after)) < SameHeading)
            return [Curve.Line(chord, Gear.Forward)];
        if (Math.Abs(before - after) < SameHeading)
            return [Curve.Arc(chord, Gear.Forward, before + after)];
        var start = new Pose(chord.From.X, chord.From.Y, leaving);
        var end = new Pose(chord.To.X, chord.To.Y, arriving);
        var smoothest = Bends.Between(start, end, LeastRadius, Gear.Forward).FirstOrDefault();
        return smoothest is { Length: <= 2 } ? smoothest : null;
    }

    /// <summary>The direction of travel at a parameter, on the side of another.</summary>
    private double HeadingAt(double parameter, double side)
    {
        var step = OffsetAt(double.Lerp(parameter, side, Step)) - OffsetAt(parameter);

        // Where control points are repeated the curve all but stands still, and a short step is only rounding.
        if (step.Length < 1e-11)
            step = OffsetAt(double.Lerp(parameter, side, 0.01)) - OffsetAt(parameter);
        return (side > parameter ? step : step * -1).Heading;
    }

    private Point PointAt(double parameter)
    {
        var share = (parameter - breaks[0]) / (breaks[^1] - breaks[0]);
        var gap = new Segment(ends.From - Ends.From, ends.To - Ends.To).At(share);
        return share == 0 ? ends.From : share == 1 ? ends.To : origin + OffsetAt(parameter) + gap;
    }

    /// <summary>
    /// De Boor's algorithm, relative to the first control point so that far coordinates lose no digits.
    /// </summary>
    private Point OffsetAt(double parameter)
    {
        var (degree, knots, controls) = curve;
        var span = degree;
        while (knots[span + 1] <= parameter && knots[span + 1] < breaks[^1])
            span++;
        Span<(Point Point, double Weight)> points = stackalloc (Point, double)[degree + 1];
        for (var index = 0; index <= degree; index++)
        {
            var (point, weight) = controls[span - degree + index];
            points[index] = ((point - origin) * weight, weight);
        }
        for (var round = 1; round <= degree; round++)
        {
            for (var index = degree; index >= round; index--)
            {
                var low = knots[span - degree + index];
                var share = (parameter - low) / (knots[span + 1 + index - round] - low);
                var (before, after) = (points[index - 1], points[index]);
                var point = new Segment(before.Point, after.Point).At(share);
                points[index] = (point, double.Lerp(before.Weight, after.Weight, share));
            }
        }
        return points[degree].Point * (1 / points[degree].Weight);
    }
}

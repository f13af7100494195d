namespace MaCbs.Fleet.Geometry;

/// <summary>A robot's shape about its turning point, with x ahead: the convex hull of its footprint.</summary>
internal sealed record Outline
{
    // A turn is drawn in steps of this many radians at most.
    private const double TurnStep = Math.PI / 16;
    private const int SidesOfDisc = 24;

    private readonly Point[] corners;

    public Outline(IEnumerable<Point> footprint)
    {
        corners = Convex.Hull(footprint);
        Radius = corners.Max(corner => corner.Length);
        HalfWidth = corners.Max(corner => Math.Abs(corner.Y));
    }

    /// <summary>Anticlockwise.</summary>
    public IReadOnlyList<Point> Corners => corners;

    /// <summary>Metres from the turning point to the farthest corner.</summary>
    public double Radius { get; }

    /// <summary>Metres from the line that it drives along to its farther side.</summary>
    public double HalfWidth { get; }

    /// <summary>A polygon that holds a disc.</summary>
    public static Outline Round(double radius)
    {
        var corner = new Point(radius / Math.Cos(Math.PI / SidesOfDisc), 0);
        return new(
            Enumerable.Range(0, SidesOfDisc).Select(side => corner.Rotated((side + 0.5) * Math.Tau / SidesOfDisc)));
    }

    public bool Equals(Outline? other) => other is not null && corners.SequenceEqual(other.corners);

    public override int GetHashCode() => HashCode.Combine(Radius, HalfWidth);

    public Point[] At(Pose pose)
    {
        var (sin, cos) = Math.SinCos(pose.Yaw);
        var placed = new Point[corners.Length];
        for (var index = 0; index < placed.Length; index++)
        {
            var (x, y) = corners[index];
            placed[index] = pose.Position + new Point((x * cos) - (y * sin), (x * sin) + (y * cos));
        }

        return placed;
    }

    /// <summary>A convex polygon that holds the outline at every pose of a curve.</summary>
    public Point[] Sweep(Curve curve) =>
        curve.From == curve.To ? At(curve.From) : Convex.Hull(PointsRound(curve));

    /// <summary>The same space in several convex parts, which follow a turn more closely.</summary>
    public IEnumerable<Point[]> SweepInParts(Curve curve)
    {
        var points = PointsRound(curve);
        var perStep = 2 * corners.Length;
        if (points.Length == perStep)
            yield return Convex.Hull(points);
        for (var first = 0; first + perStep < points.Length; first += perStep)
            yield return Convex.Hull(points[first..(first + perStep + corners.Length)]);
    }

    /// <summary>
    /// The corners at the start of a curve and then, for each step of its turn, points beyond their arcs and the
    /// corners at the step's end. A line has only the corners at its two ends.
    /// </summary>
    private Point[] PointsRound(Curve curve)
    {
        var angle = Math.Abs(curve.Angle);
        var count = Math.Ceiling(angle / TurnStep);
        var start = At(curve.From);
        if (count == 0)
            return [.. start, .. At(curve.To)];

        // Each corner's arc lies within the triangle of its ends and the point where their tangents meet.
        var bulge = 1 + (1 / Math.Cos(angle / count / 2));
        var points = new Point[((2 * (int)count) + 1) * corners.Length];
        start.CopyTo(points, 0);
        for (var step = 0; step < count; step++)
        {
            var middle = At(curve.At((step + 0.5) / count));
            var end = At(curve.At((step + 1) / count));
            var first = ((2 * step) + 1) * corners.Length;
            for (var corner = 0; corner < corners.Length; corner++)
            {
                var onChord = new Segment(start[corner], end[corner]).Middle;
                points[first + corner] = onChord + ((middle[corner] - onChord) * bulge);
            }

            end.CopyTo(points, first + corners.Length);
            start = end;
        }

        return points;
    }
}

namespace MaCbs.Fleet.Geometry;

/// <summary>A robot's shape about its turning point, with x ahead: the convex hull of its footprint.</summary>
internal sealed record Outline
{
    // A turn is drawn in steps of this many radians at most.
    private const double TurnStep = Math.PI / 16;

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

    public bool Equals(Outline? other) => other is not null && corners.SequenceEqual(other.corners);

    public override int GetHashCode() => HashCode.Combine(Radius, HalfWidth);

    public Point[] At(Pose pose) => Array.ConvertAll(corners, corner => pose.Position + corner.Rotated(pose.Yaw));

    /// <summary>A convex polygon that holds all of a straight drive, or of a turn on the spot by the shorter way.</summary>
    public Point[] Sweep(Pose from, Pose to) => from == to ? At(from) : Convex.Hull(Steps(from, to).SelectMany(points => points));

    /// <summary>The same space in several convex parts, which follow a turn more closely.</summary>
    public IEnumerable<Point[]> SweepInParts(Pose from, Pose to) => Steps(from, to).Select(Convex.Hull);

    private IEnumerable<Point[]> Steps(Pose from, Pose to)
    {
        var angle = Pose.Turn(from.Yaw, to.Yaw);
        var count = Math.Ceiling(Math.Abs(angle) / TurnStep);
        if (count == 0 || from.Position != to.Position)
            yield return [.. At(from), .. At(to)];
        for (var step = 0; step < count; step++)
        {
            var start = new Pose(from.X, from.Y, from.Yaw + (angle * step / count));
            var end = start with { Yaw = start.Yaw + (angle / count) };

            // Each corner's arc lies within the triangle of its ends and the point where their tangents meet.
            var bulge = 1 / Math.Cos(angle / count / 2);
            var tips = corners.Select(corner => from.Position + (corner.Rotated((start.Yaw + end.Yaw) / 2) * bulge));
            yield return [.. At(start), .. tips, .. At(end)];
        }
    }
}

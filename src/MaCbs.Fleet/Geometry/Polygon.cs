namespace MaCbs.Fleet.Geometry;

/// <summary>A polygon that may be concave, with its corners in either order.</summary>
internal class Polygon(Point[] corners)
{
    private readonly Point low = new(corners.Min(corner => corner.X), corners.Min(corner => corner.Y));
    private readonly Point high = new(corners.Max(corner => corner.X), corners.Max(corner => corner.Y));

    public IReadOnlyList<Point> Corners => corners;

    /// <summary>The middle of its bounding box.</summary>
    public Point Middle => (low + high) * 0.5;

    public double Area => Math.Abs(Sides.Sum(side => (side.From - low).Cross(side.To - low))) / 2;

    private IEnumerable<Segment> Sides => Enumerable.Range(0, corners.Length).Select(first => Convex.Side(corners, first));

    /// <summary>The first corners of two sides that cross or touch, or null if the polygon is simple.</summary>
    public (int First, int Second)? FindCrossing()
    {
        for (var first = 0; first < corners.Length; first++)
        {
            var last = first == 0 ? corners.Length - 2 : corners.Length - 1;
            for (var second = first + 2; second <= last; second++)
            {
                if (Convex.Side(corners, first).DistanceTo(Convex.Side(corners, second)) < 1e-9)
                    return (first, second);
            }
        }
        return null;
    }

    public virtual bool Contains(Point point)
    {
        var isInside = false;
        for (var first = 0; first < corners.Length; first++)
        {
            var (from, to) = Convex.Side(corners, first);
            if (from.Y > point.Y != to.Y > point.Y && point.X < double.Lerp(from.X, to.X, (point.Y - from.Y) / (to.Y - from.Y)))
                isInside = !isInside;
        }
        return isInside;
    }

    /// <summary>Metres from a way, and 0 where any of that is inside.</summary>
    public virtual double DistanceTo(Segment way)
    {
        var least = Contains(way.From) ? 0 : double.PositiveInfinity;
        for (var first = 0; first < corners.Length && least > 0; first++)
            least = Math.Min(least, Convex.Side(corners, first).DistanceTo(way));
        return least;
    }

    public bool IsWithin(double metres, Segment way) =>
        Math.Max(way.From.X, way.To.X) >= low.X - metres && Math.Min(way.From.X, way.To.X) <= high.X + metres
        && Math.Max(way.From.Y, way.To.Y) >= low.Y - metres && Math.Min(way.From.Y, way.To.Y) <= high.Y + metres
        && DistanceTo(way) <= metres;
}

namespace MaCbs.Fleet.Geometry;

/// <summary>
/// Convex polygons, given by their corners in anticlockwise order. One or two corners make a point or a line.
/// </summary>
internal static class Convex
{
    // A corner this near to the line between its neighbours is rounding, and the direction of so short a side would
    // mean nothing.
    private const double LeastBulge = 1e-9;

    /// <summary>The smallest convex polygon that holds some points (Andrew's monotone chain).</summary>
    public static Point[] Hull(IEnumerable<Point> points)
    {
        Point[] sorted = [.. points];
        SortFromLeft(sorted);
        if (sorted.Length < 2 || sorted[0] == sorted[^1])
            return [.. sorted.Take(1)];
        var lower = Chain(sorted);
        Array.Reverse(sorted);
        return WithoutFlatCorners([.. lower, .. Chain(sorted)]);
    }

    /// <summary>Metres between two polygons, and 0 where they overlap.</summary>
    public static double Distance(ReadOnlySpan<Point> a, ReadOnlySpan<Point> b)
    {
        if (Contains(a, b[0]) || Contains(b, a[0]))
            return 0;
        var least = double.PositiveInfinity;
        for (var mine = 0; mine < a.Length && least > 0; mine++)
        {
            var side = Side(a, mine);
            for (var theirs = 0; theirs < b.Length; theirs++)
                least = Math.Min(least, side.DistanceTo(Side(b, theirs)));
        }
        return least;
    }

    /// <summary>The same as asking for the distance, but the sides' lines alone mostly decide it.</summary>
    public static bool AreCloserThan(ReadOnlySpan<Point> a, ReadOnlySpan<Point> b, double metres)
    {
        if (a.Length < 3 && b.Length < 3)
            return Distance(a, b) < metres;
        var gap = WidestGap(a, b, metres);
        if (gap < metres)
            gap = Math.Max(gap, WidestGap(b, a, metres));
        return gap < metres && (gap == 0 || HasCornerWithin(a, b, metres) || HasCornerWithin(b, a, metres));
    }

    public static Segment Side(ReadOnlySpan<Point> corners, int first) =>
        new(corners[first], corners[first + 1 < corners.Length ? first + 1 : 0]);

    public static bool Contains(ReadOnlySpan<Point> corners, Point point)
    {
        for (var first = 0; first < corners.Length; first++)
        {
            var (from, to) = Side(corners, first);
            if ((to - from).Cross(point - from) < 0)
                return false;
        }
        return corners.Length >= 3;
    }

    /// <summary>
    /// The most metres by which all of one polygon lies outside a side of another, or the first that are enough.
    /// </summary>
    private static double WidestGap(ReadOnlySpan<Point> a, ReadOnlySpan<Point> b, double enough)
    {
        var widest = 0.0;
        var from = a[^1];
        foreach (var to in a)
        {
            var along = to - from;
            var deepest = double.NegativeInfinity;
            for (var corner = 0; corner < b.Length && deepest < 0; corner++)
                deepest = double.MaxNative(deepest, along.Cross(b[corner] - from));
            if (deepest < 0)
                widest = Math.Max(widest, -deepest / along.Length);
            if (widest >= enough)
                break;
            from = to;
        }
        return widest;
    }

    private static bool HasCornerWithin(ReadOnlySpan<Point> a, ReadOnlySpan<Point> b, double metres)
    {
        for (var first = 0; first < b.Length; first++)
        {
            var side = Side(b, first);
            foreach (var corner in a)
            {
                if (side.IsCloserThan(metres, corner))
                    return true;
            }
        }
        return false;
    }

    // Sorting by plain keys is several times as fast as by a comparison.
    private static void SortFromLeft(Point[] points)
    {
        Array.Sort(Array.ConvertAll(points, point => point.X), points);
        for (var next = 1; next < points.Length; next++)
        {
            for (var at = next; at > 0 && points[at].X == points[at - 1].X && points[at].Y < points[at - 1].Y; at--)
                (points[at], points[at - 1]) = (points[at - 1], points[at]);
        }
    }

    private static Point[] WithoutFlatCorners(List<Point> ring)
    {
        for (var index = ring.Count - 1; index >= 0 && ring.Count > 2; index--)
        {
            var shortcut = new Segment(ring[(index + ring.Count - 1) % ring.Count], ring[(index + 1) % ring.Count]);
            if (shortcut.DistanceTo(ring[index]) < LeastBulge)
                ring.RemoveAt(index);
        }
        return [.. ring];
    }

    /// <summary>One half of a hull, without its last point.</summary>
    /// <remarks>
    /// It must allow no tolerance. On an upright side rounding decides how the points are sorted, and the one in the
    /// middle of that order may be a true corner.
    /// </remarks>
    private static List<Point> Chain(Point[] sorted)
    {
        var chain = new List<Point>(sorted.Length);
        foreach (var point in sorted)
        {
            while (chain.Count >= 2 && (chain[^1] - chain[^2]).Cross(point - chain[^2]) <= 0)
                chain.RemoveAt(chain.Count - 1);
            chain.Add(point);
        }
        chain.RemoveAt(chain.Count - 1);
        return chain;
    }
}

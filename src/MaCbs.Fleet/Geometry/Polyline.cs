namespace MaCbs.Fleet.Geometry;

/// <summary>Operations on a way given by its points.</summary>
internal static class Polyline
{
    public static IEnumerable<Segment> Segments(this IReadOnlyList<Point> points) =>
        Enumerable.Range(1, points.Count - 1).Select(i => new Segment(points[i - 1], points[i]));

    /// <summary>The fewest equal pieces of at most <paramref name="longest"/> metres. A point has none.</summary>
    public static IEnumerable<Segment> Pieces(this Segment segment, double longest)
    {
        var count = segment.PieceCount(longest);
        for (var index = 0; index < count; index++)
            yield return segment.Piece(index, count);
    }

    public static int PieceCount(this Segment segment, double longest) => (int)Math.Ceiling((segment.Length / longest) - 1e-9);

    public static Segment Piece(this Segment segment, int index, double count) =>
        new(segment.At(index / count), segment.At((index + 1) / count));

    public static List<Point> Subdivided(this IReadOnlyList<Point> points, double longest) =>
        [points[0], .. points.Segments().SelectMany(segment => segment.Pieces(longest)).Select(piece => piece.To)];

    /// <summary>Leaves out the points that an allowed shortcut passes by.</summary>
    public static List<Point> Shortened(this IReadOnlyList<Point> points, Func<Segment, bool> isAllowed)
    {
        List<Point> kept = [points[0]];
        for (var i = 0; i < points.Count - 1;)
        {
            i = points.FarthestInSight(i, isAllowed);
            kept.Add(points[i]);
        }
        return kept;
    }

    /// <summary>Pulls a way taut from each end in turn, so that its corners move up to the obstacles that cause them.</summary>
    public static List<Point> Tightened(this IReadOnlyList<Point> points, double step, Func<Segment, bool> isAllowed)
    {
        var taut = points.Shortened(isAllowed);
        for (var pull = 0; pull < 4 && taut.Count > 2; pull++)
        {
            taut.Reverse();
            taut = taut.Subdivided(step).Shortened(isAllowed);
        }
        if (taut[0] != points[0])
            taut.Reverse();
        return taut;
    }

    /// <summary>A late point that an allowed shortcut reaches, found by bisection; at least the next one.</summary>
    public static int FarthestInSight(this IReadOnlyList<Point> points, int from, Func<Segment, bool> isAllowed)
    {
        var (seen, hidden) = (from + 1, points.Count);
        for (var probe = hidden - 1; probe > seen; probe = (seen + hidden) / 2)
            (seen, hidden) = isAllowed(new Segment(points[from], points[probe])) ? (probe, hidden) : (seen, probe);
        return seen;
    }
}

using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Occupancy;

/// <summary>Measures from convex polygons to the blocked cells.</summary>
internal static class ShapeClearance
{
    /// <summary>Metres to the nearest blocked cell, or <paramref name="upTo"/> if that is less.</summary>
    public static double Clearance(this BlockedCells cells, Point[] polygon, double upTo) => Measure(cells, polygon, upTo, stopsAtFirst: false);

    public static bool AreClearOf(this BlockedCells cells, Point[] polygon, double metres) =>
        Measure(cells, polygon, metres, stopsAtFirst: true) >= metres;

    private static double Measure(BlockedCells cells, Point[] polygon, double upTo, bool stopsAtFirst)
    {
        var corners = Array.ConvertAll(polygon, cells.ToGrid);
        var reach = upTo / cells.CellSize;
        var least = Math.Min(reach, corners.Min(cells.Inset));
        var top = Math.Min(cells.Height, corners.Max(corner => corner.Y) + reach);
        var enough = stopsAtFirst ? reach : double.Epsilon;
        for (var y = (int)Math.Max(0, corners.Min(corner => corner.Y) - reach); y < top && least >= enough; y++)
        {
            var (left, right) = Extent(corners, y - reach, y + 1 + reach);
            var end = (int)Math.Clamp(right + reach + 1, 0, cells.Width);
            for (var x = (int)Math.Clamp(left - reach, 0, cells.Width); x < end && least >= enough; x++)
            {
                var skip = cells.Row(y)[x..end].IndexOf(true);
                if (skip < 0)
                    break;
                x += skip;
                ReadOnlySpan<Point> cell = [new(x, y), new(x + 1, y), new(x + 1, y + 1), new(x, y + 1)];
                if (Convex.AreCloserThan(corners, cell, least))
                    least = Convex.Distance(corners, cell);
            }
        }
        return least >= reach ? upTo : Math.Max(0, least) * cells.CellSize;
    }

    /// <summary>The least and the greatest x of the part of a polygon that lies between two heights.</summary>
    private static (double Left, double Right) Extent(Point[] corners, double bottom, double top)
    {
        var left = double.PositiveInfinity;
        var right = double.NegativeInfinity;
        for (var first = 0; first < corners.Length; first++)
        {
            var (from, to) = Convex.Side(corners, first);
            if (Math.Max(from.Y, to.Y) < bottom || Math.Min(from.Y, to.Y) > top)
                continue;
            var isLevel = from.Y == to.Y;
            var a = isLevel ? from.X : double.Lerp(from.X, to.X, Math.Clamp((bottom - from.Y) / (to.Y - from.Y), 0, 1));
            var b = isLevel ? to.X : double.Lerp(from.X, to.X, Math.Clamp((top - from.Y) / (to.Y - from.Y), 0, 1));
            left = Math.Min(left, Math.Min(a, b));
            right = Math.Max(right, Math.Max(a, b));
        }
        return (left, right);
    }
}

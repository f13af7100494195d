using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>Finds the angle by which a map's walls are tilted against its grid.</summary>
internal static class WallDirection
{
    private const int MostPoints = 8_000;
    private const double Degree = Math.PI / 180;

    /// <summary>The angle, in radians, at which the walls' shadows on two square axes are sharpest.</summary>
    public static double Of(BlockedCells cells)
    {
        var points = WallPoints(cells);
        var span = cells.Width + cells.Height;
        var best = 0.0;
        foreach (var (step, count, bin) in (ReadOnlySpan<(double, int, double)>)[(Degree, 45, 4), (Degree / 5, 5, 2), (Degree / 40, 8, 1)])
        {
            var (centre, sharpest) = (best, Sharpness(points, best, bin, span));
            for (var i = 1; i <= 2 * count; i++)
            {
                var angle = centre + (step * ((i + 1) / 2) * (i % 2 == 0 ? 1 : -1));
                if (Sharpness(points, angle, bin, span) is var sharpness && sharpness > sharpest * 1.002)
                    (best, sharpest) = (angle, sharpness);
            }
        }
        return best;
    }

    /// <summary>An even sample of the cells that differ from the one to their left or the one below.</summary>
    private static Point[] WallPoints(BlockedCells cells)
    {
        var (sample, random, seen) = (new Point[MostPoints], new Random(0), 0);
        for (var y = 1; y < cells.Height; y++)
        {
            var row = cells.Row(y);
            var below = cells.Row(y - 1);
            for (var x = 1; x < row.Length; x++)
            {
                if ((row[x] != row[x - 1] || row[x] != below[x]) && (seen++ < MostPoints ? seen - 1 : random.Next(seen)) is < MostPoints and var slot)
                    sample[slot] = new Point(x + 0.5, y + 0.5);
            }
        }
        return sample[..Math.Min(seen, MostPoints)];
    }

    /// <summary>How many pairs of points fall in one bin.</summary>
    private static long Sharpness(Point[] points, double angle, double bin, int span)
    {
        var axis = new Point(1 / bin, 0).Rotated(angle);
        var offset = (int)(span / bin) + 1;
        var (columns, rows, pairs) = (new int[2 * offset], new int[2 * offset], 0L);
        foreach (var point in points)
            pairs += columns[(int)(axis.Dot(point) + offset)]++ + rows[(int)(axis.Cross(point) + offset)]++;
        return pairs;
    }
}

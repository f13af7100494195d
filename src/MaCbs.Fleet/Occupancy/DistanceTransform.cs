namespace MaCbs.Fleet.Occupancy;

/// <summary>The exact Euclidean distance transform of Felzenszwalb and Huttenlocher (2012), on the cells' corners.</summary>
/// <remarks>The point of a cell that is nearest to any corner is itself a corner, so these are true distances to the cells' edges.</remarks>
internal static class DistanceTransform
{
    /// <summary>For each corner, row by row, the cells to the nearest blocked one.</summary>
    public static float[] OfCorners(BlockedCells cells)
    {
        var stride = cells.Width + 1;
        var distances = new float[stride * (cells.Height + 1)];
        for (var y = 1; y < cells.Height; y++)
        {
            var below = cells.Row(y - 1);
            var above = cells.Row(y);
            for (int x = 1, corner = (y * stride) + 1; x < cells.Width; x++, corner++)
                distances[corner] = below[x - 1] | below[x] | above[x - 1] | above[x] ? 0 : distances[corner - stride] + 1;
        }
        for (var corner = distances.Length - stride - 1; corner >= 0; corner--)
            distances[corner] = float.MinNative(distances[corner], distances[corner + stride] + 1);

        var envelope = new Parabola[stride];
        for (var y = 1; y < cells.Height; y++)
            SpreadAlong(distances.AsSpan(y * stride, stride), envelope);
        return distances;
    }

    private static void SpreadAlong(Span<float> row, Parabola[] envelope)
    {
        var last = 0;
        envelope[0] = new Parabola(0, 0, double.NegativeInfinity);
        for (var x = 1; x < row.Length; x++)
        {
            var level = ((double)row[x] * row[x]) + ((double)x * x);
            while (level - envelope[last].Level <= envelope[last].LowestFrom * 2 * (x - envelope[last].X))
                last--;
            envelope[last + 1] = new Parabola(x, level, (level - envelope[last].Level) / (2 * (x - envelope[last].X)));
            last++;
        }
        for (int x = 0, lowest = 0; x < row.Length; x++)
        {
            while (lowest < last && envelope[lowest + 1].LowestFrom < x)
                lowest++;
            row[x] = (float)Math.Sqrt(envelope[lowest].Level + ((double)x * (x - (2 * envelope[lowest].X))));
        }
    }

    /// <summary>The squared distance to the nearest blocked corner of column <paramref name="X"/>, which is <paramref name="Level"/> at 0.</summary>
    private readonly record struct Parabola(int X, double Level, double LowestFrom);
}

using System.Runtime.InteropServices;

namespace MaCbs.Fleet.Geometry;

/// <summary>Finds the items whose segments lie near another. Any number of threads may search while none adds.</summary>
/// <remarks>An item is filed once, under its middle, so a search meets none twice but widens with the longest segment.</remarks>
internal sealed class SpatialIndex<T>(double bucketSize)
{
    private readonly Dictionary<long, List<Entry>> buckets = [];
    private double longestHalf;

    public void Add(Segment place, T item)
    {
        var entry = new Entry(place.Middle, place.Length / 2, item);
        longestHalf = Math.Max(longestHalf, entry.Half);
        (CollectionsMarshal.GetValueRefOrAddDefault(buckets, Key(Bucket(entry.Middle.X), Bucket(entry.Middle.Y)), out _) ??= []).Add(entry);
    }

    /// <summary>Takes out an item that was added with this segment.</summary>
    public void Remove(Segment place, T item) => buckets[Key(Bucket(place.Middle.X), Bucket(place.Middle.Y))]
        .RemoveAll(entry => EqualityComparer<T>.Default.Equals(entry.Item, item));

    /// <summary>Fills <paramref name="found"/> with every item within <paramref name="range"/> metres, and some a little farther.</summary>
    public List<T> Around(Segment place, double range, List<T> found)
    {
        found.Clear();
        var (from, to) = place;
        var (middle, radius, reach) = (place.Middle, range + (place.Length / 2), range + longestHalf);
        var (left, right) = (Bucket(Math.Min(from.X, to.X) - reach), Bucket(Math.Max(from.X, to.X) + reach));
        var (bottom, top) = (Bucket(Math.Min(from.Y, to.Y) - reach), Bucket(Math.Max(from.Y, to.Y) + reach));
        if ((right - left + 1) * (top - bottom + 1) > buckets.Count)
        {
            foreach (var bucket in buckets.Values)
                Collect(bucket, middle, radius, found);
            return found;
        }
        for (var x = left; x <= right; x++)
        {
            for (var y = bottom; y <= top; y++)
            {
                if (buckets.TryGetValue(Key(x, y), out var bucket))
                    Collect(bucket, middle, radius, found);
            }
        }
        return found;
    }

    private static void Collect(List<Entry> bucket, Point middle, double radius, List<T> found)
    {
        foreach (ref readonly var entry in CollectionsMarshal.AsSpan(bucket))
        {
            var (offset, limit) = (entry.Middle - middle, radius + entry.Half);
            if (offset.Dot(offset) <= limit * limit)
                found.Add(entry.Item);
        }
    }

    // A long's hash is its halves XORed, which a plain shift would make equal along diagonals.
    private static long Key(long x, long y) => (x * ((1L << 32) + 40_503)) + y;

    private long Bucket(double coordinate) => (long)Math.Clamp(Math.Floor(coordinate / bucketSize), -1e9, 1e9);

    private readonly record struct Entry(Point Middle, double Half, T Item);
}

namespace MaCbs.Fleet.Geometry;

/// <summary>
/// A cache of a fixed size, in which a new key displaces the one that had its slot. Any number of threads may use it,
/// and none waits.
/// </summary>
/// <param name="size">The most values that it keeps.</param>
/// <param name="find">It must give the same for equal keys.</param>
internal sealed class RecentValues<TKey, TValue>(int size, Func<TKey, TValue> find) where TKey : IEquatable<TKey>
{
    private Entry?[]? entries;

    /// <summary>The value that is known for a key, or else a new one.</summary>
    public TValue Of(TKey key)
    {
        entries ??= new Entry?[size];
        var slot = (uint)key.GetHashCode() % size;
        if (entries[slot] is { } known && known.Key.Equals(key))
            return known.Value;
        var value = find(key);
        entries[slot] = new Entry(key, value);
        return value;
    }

    private sealed record Entry(TKey Key, TValue Value);
}

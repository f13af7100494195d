namespace MaCbs.Fleet.Buildings;

internal static class Memory
{
    /// <summary>The value that is known for a key, or else a new one. A full dictionary is emptied first.</summary>
    public static TValue Remember<TKey, TValue>(
        this Dictionary<TKey, TValue> known, TKey key, long most, Func<TValue> find) where TKey : notnull
    {
        if (known.TryGetValue(key, out var value))
            return value;
        if (known.Count >= most)
            known.Clear();
        known[key] = find();
        return known[key];
    }

    /// <summary>The same, for a dictionary that does not live long enough to fill.</summary>
    public static TValue Remember<TKey, TValue>(this Dictionary<TKey, TValue> known, TKey key, Func<TValue> find)
        where TKey : notnull => known.Remember(key, long.MaxValue, find);
}

using MaCbs.Fleet;

namespace MaCbs.Formats.Text;

/// <summary>Readers for the parts of files in which nothing unknown may stand.</summary>
internal static class StrictYaml
{
    private const int LongestName = 200;

    /// <summary>A set of keys, all of which are known. An empty value has none.</summary>
    public static YamlMapping AsKeys(this YamlNode node, string what, params string[] known)
    {
        var keys = node.IsNull ? new YamlMapping(node.Place, []) : node.AsMapping(what, $"a set of keys, such as {{{known[0]}: ...}}");
        if (keys.Entries.FirstOrDefault(entry => !known.Contains(entry.Key.Text))?.Key is not { } stray)
            return keys;
        var advice = Wording.Suggestion(stray.Text, known) is { Length: > 0 } nearest ? nearest : $"; it takes {string.Join(", ", known)}";
        throw stray.Place.Fault($"{what} has the unknown key {Wording.Quote(stray.Text)}{advice}");
    }

    /// <summary>The entries under a key, each with a name of its own.</summary>
    public static IReadOnlyList<YamlEntry> Named(this YamlMapping parent, string key, int most)
    {
        if (parent.Optional(key) is not { IsNull: false } node || node is YamlSequence { Items: [] })
            return [];
        var entries = node.AsMapping(key, "lines of 'name: {...}'").Entries;
        if (entries.Count > most)
            throw entries[most].Key.Place.Fault($"there may be at most {most} {key}");
        var lines = new Dictionary<string, long>();
        foreach (var (name, _) in entries)
        {
            if (name.Text.Trim() == "" || name.Text.Length > LongestName || name.Text.Any(char.IsControl))
                throw name.Mismatch($"a name under {key}", $"one line of at most {LongestName} characters");
            if (lines.TryGetValue(name.Text, out var line))
                throw name.Place.Fault($"{Wording.Quote(name.Text)} is given twice under {key}, first on line {line}");
            lines[name.Text] = name.Place.Line;
        }
        return entries;
    }

    public static double AsWithin(this YamlNode node, string what, double least, double most, string unit) =>
        node.AsNumber(what, $"from {least} to {most} {unit}", number => number >= least && number <= most);

    public static bool AsFlag(this YamlNode node, string what) =>
        (node is YamlScalar scalar ? YamlScalars.Boolean(scalar.Text.Trim()) : null) ?? throw node.Mismatch(what, "true or false");

    public static T AsChoice<T>(this YamlNode node, string what) where T : struct, Enum
    {
        var names = Enum.GetValues<T>().ToDictionary(member => member.SnakeName());
        var form = $"one of {string.Join(", ", names.Keys)}";
        var text = node.AsText(what, form);
        return names.TryGetValue(text.ToLowerInvariant(), out var choice)
            ? choice
            : throw node.Place.Fault($"{what} must be {form}, but is {Wording.Quote(text)}{Wording.Suggestion(text, names.Keys)}");
    }

    /// <summary>At least three corners. One that repeats the one before it, or the first at the end, counts once.</summary>
    public static Point[] AsCorners(this YamlNode node, string what, int most)
    {
        const string Form = "a list of three or more corners, such as [[0, 0], [2, 0], [2, 1]]";
        var items = node.AsList(what, Form);
        if (items.Count > most)
            throw node.Place.Fault($"{what} has {items.Count} corners, and the limit is {most}");
        List<Point> points = [.. items.Select(item => item is YamlSequence { Items.Count: 2 }
            ? item.AsPose($"{what}: a corner's").Position
            : throw item.Mismatch($"{what}: each corner", "[x, y]"))];
        Point[] corners = [.. points.Where((point, index) => point != points[(index + 1) % points.Count])];
        return corners.Length >= 3 ? corners : throw node.Mismatch(what, Form);
    }
}

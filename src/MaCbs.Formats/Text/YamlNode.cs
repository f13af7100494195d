namespace MaCbs.Formats.Text;

/// <summary>Where something stands in a user's input. Line 0 is for input that has no lines.</summary>
internal readonly record struct Place(string Source, long Line)
{
    public InputException Fault(string cause) => new($"{this}: {cause}");

    public override string ToString() => Line > 0 ? $"{Source}:{Line}" : Source;
}

/// <summary>A part of a YAML document that knows its place, so that a reader can say what is wrong and where.</summary>
internal abstract class YamlNode(Place place)
{
    public Place Place => place;

    /// <summary>The nodes in this one, itself included, with aliases counted as copies.</summary>
    public abstract long Size { get; }

    /// <summary>Whether nothing, or null, is written here.</summary>
    public bool IsNull => this is YamlScalar { IsPlain: true, Text: "" or "~" or "null" or "Null" or "NULL" };

    public YamlMapping AsMapping(string what, string form) => this as YamlMapping ?? throw Mismatch(what, form);

    /// <summary>The items of a list. An empty value is an empty list.</summary>
    public IReadOnlyList<YamlNode> AsList(string what, string form) =>
        IsNull ? [] : (this as YamlSequence)?.Items ?? throw Mismatch(what, form);

    public string AsText(string what, string form) =>
        this is YamlScalar { IsNull: false } scalar && scalar.Text.Trim() is { Length: > 0 } text ? text : throw Mismatch(what, form);

    /// <summary>Any number, infinite and undefined ones included, or null.</summary>
    public double? TryNumber() => this is YamlScalar scalar ? YamlScalars.Real(scalar.Text.Trim().Replace('\u2212', '-')) : null;

    /// <summary>A finite number that <paramref name="isValid"/> accepts.</summary>
    public double AsNumber(string what, string form = "a finite number", Func<double, bool>? isValid = null) =>
        TryNumber() is { } number && double.IsFinite(number) && isValid?.Invoke(number) != false ? number : throw Mismatch(what, form);

    public InputException Mismatch(string what, string form) => Place.Fault($"{what} must be {form}, but is " + this switch
    {
        YamlScalar { Text: "" } => "empty",
        YamlScalar scalar => Wording.Quote(scalar.Text),
        YamlSequence list => $"a list of {list.Items.Count}",
        _ => "a set of keys",
    });
}

/// <summary>A single value. A plain one is neither quoted nor tagged as text, so its spelling gives its type.</summary>
internal sealed class YamlScalar(Place place, string text, bool isPlain) : YamlNode(place)
{
    public string Text => text;

    public bool IsPlain => isPlain;

    public override long Size => 1;
}

internal sealed class YamlSequence(Place place, IReadOnlyList<YamlNode> items) : YamlNode(place)
{
    public IReadOnlyList<YamlNode> Items => items;

    public override long Size { get; } = 1 + items.Sum(item => item.Size);
}

internal sealed record YamlEntry(YamlScalar Key, YamlNode Value);

internal sealed class YamlMapping(Place place, IReadOnlyList<YamlEntry> entries) : YamlNode(place)
{
    /// <summary>In the file's order, repeated keys included.</summary>
    public IReadOnlyList<YamlEntry> Entries => entries;

    public override long Size { get; } = 1 + entries.Sum(entry => entry.Value.Size);

    /// <summary>The value of a key that may be given once, or null.</summary>
    public YamlNode? Optional(string key) => entries.Where(entry => entry.Key.Text == key).ToList() switch
    {
        [] => null,
        [var only] => only.Value,
        var all => throw all[1].Key.Place.Fault($"'{key}' is given twice, first on line {all[0].Key.Place.Line}"),
    };

    /// <summary>Like <see cref="Optional"/>, for programs that write null for what they leave out.</summary>
    public YamlNode? Given(string key) => Optional(key) is { IsNull: false } value ? value : null;

    public YamlNode Required(string key, string owner)
    {
        if (Optional(key) is { } value)
            return value;
        var slip = entries.FirstOrDefault(entry => Wording.Nearest(entry.Key.Text, [key]) is not null)?.Key;
        throw slip is null
            ? Place.Fault($"{owner} has no '{key}'")
            : slip.Place.Fault($"{owner} has no '{key}'; is {Wording.Quote(slip.Text)} meant to be that?");
    }
}

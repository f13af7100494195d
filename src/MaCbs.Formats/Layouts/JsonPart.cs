using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Layouts;

/// <summary>A part of a JSON layout that knows the element it belongs to, so that a mistake names that.</summary>
/// <remarks>
/// A member that is null counts as left out. A number may be written as text, as in LIF's own examples.
/// </remarks>
/// <param name="Value">The part.</param>
/// <param name="Source">The file.</param>
/// <param name="Kind">Such as "the edge".</param>
/// <param name="Id">The element's id, once it is known.</param>
internal readonly record struct JsonPart(JsonElement Value, string Source, string Kind, string? Id = null)
{
    public const string BrokenText = "has text with half of a surrogate pair in it";

    private const int LongestName = 200;
    private const double Farthest = 1e9;

    private string Owner => Id is null ? Kind : $"{Kind} {Wording.Quote(Id)}";

    /// <param name="cause">Follows the element's name.</param>
    public InputException Fault(string cause) => InputException.In(Source, $"{Owner} {cause}");

    public JsonPart Named(string kind, string id) => new(Value, Source, kind, id);

    public bool Has(string key) => Optional(key) is not null;

    public JsonPart? Optional(string key) =>
        Value.ValueKind == JsonValueKind.Object && Value.TryGetProperty(key, out var member)
            && member.ValueKind != JsonValueKind.Null
            ? this with { Value = member }
            : null;

    public JsonPart Required(string key) => Optional(key) ?? throw Fault($"has no '{key}'");

    /// <summary>A member that is an object, or null.</summary>
    public JsonPart? Keys(string key) => Optional(key) switch
    {
        { Value.ValueKind: not JsonValueKind.Object } other => throw other.Mismatch(key, "a set of keys"),
        var member => member,
    };

    /// <summary>The items of a member that is a list. One that is left out has none.</summary>
    public JsonPart[] List(string key)
    {
        if (Optional(key) is not { } list)
            return [];
        if (list.Value.ValueKind != JsonValueKind.Array)
            throw list.Mismatch(key, "a list");
        var items = new JsonPart[list.Value.GetArrayLength()];
        var index = 0;
        foreach (var item in list.Value.EnumerateArray())
            items[index++] = this with { Value = item };
        return items;
    }

    /// <summary>A member that is a name or an id. Null if it is empty.</summary>
    public string? Name(string key) => Optional(key)?.AsName(key) is { Length: > 0 } name ? name : null;

    public string RequiredName(string key) => Name(key) ?? throw Fault($"has no '{key}'");

    public string AsName(string what)
    {
        var text = AsText();
        if (text is null || text.Length > LongestName || text.Any(char.IsControl))
            throw Mismatch(what, $"one line of at most {LongestName} characters");
        return TextFile.RequireDecoded(text, new Place(Source, 0));
    }

    public double? Number(string key) => Optional(key)?.AsNumber(key);

    /// <summary>A member that is a number, and not negative.</summary>
    public double? Amount(string key) => Number(key) switch
    {
        < 0 => throw Required(key).Mismatch(key, "0 or more"),
        var number => number,
    };

    public double AsNumber(string what)
    {
        double? number = Value.ValueKind == JsonValueKind.Number && Value.TryGetDouble(out var plain)
            ? plain
            : YamlScalars.Real(AsText()?.Trim() ?? "");
        return number is { } value && double.IsFinite(value) ? value : throw Mismatch(what, "a number");
    }

    public double AsCoordinate(string what) =>
        AsNumber(what) is var metres and >= -Farthest and <= Farthest
            ? metres
            : throw Mismatch(what, "between -1e9 and 1e9");

    /// <summary>Reads {x, y}.</summary>
    public Point AsPoint() => new(Required("x").AsCoordinate("x"), Required("y").AsCoordinate("y"));

    public bool? Flag(string key) => Optional(key) switch
    {
        null => null,
        { Value.ValueKind: JsonValueKind.True } => true,
        { Value.ValueKind: JsonValueKind.False } => false,
        { } other => YamlScalars.Boolean(other.AsText() ?? "") ?? throw other.Mismatch(key, "true or false"),
    };

    /// <summary>A member that is one of some words in capitals, or null.</summary>
    public string? Choice(string key, params ReadOnlySpan<string> words)
    {
        var word = Name(key)?.Trim().ToUpperInvariant();
        return word is null || words.Contains(word)
            ? word
            : throw Required(key).Mismatch(key, $"one of {string.Join(", ", words)}");
    }

    /// <summary>
    /// Refuses a key that is nearly a known one, since a misspelt rule would not hold. Others are a vendor's own.
    /// </summary>
    public void RefuseSlips(string[] known)
    {
        if (Value.ValueKind != JsonValueKind.Object)
            return;
        foreach (var member in Value.EnumerateObject())
        {
            var key = member.Name;
            if (Array.IndexOf(known, key) < 0 && SlipFor(key, known) is { } meant)
                throw Fault($"has the unknown key {Wording.Quote(key)}; did you mean '{meant}'?");
        }
    }

    public InputException Mismatch(string what, string form) =>
        InputException.In(Source, $"{Owner}: {what} must be {form}, but is " + Value.ValueKind switch
        {
            JsonValueKind.Array => $"a list of {Value.GetArrayLength()}",
            JsonValueKind.Object => "a set of keys",
            _ => Wording.Quote(AsText() ?? Value.GetRawText()),
        });

    private static string? SlipFor(string key, string[] known)
    {
        foreach (var name in known)
        {
            // The quick tests spare the edit distance for nearly every key of a large file.
            var isAlike = Math.Abs(name.Length - key.Length) <= 2 && name[0] == char.ToLowerInvariant(key[0]);
            if (isAlike && Wording.IsSlipFor(key, name.ToLowerInvariant()))
                return name;
        }
        return null;
    }

    private string? AsText()
    {
        try
        {
            return Value.ValueKind switch
            {
                JsonValueKind.String => Value.GetString(),
                JsonValueKind.Number => Value.GetRawText(),
                _ => null,
            };
        }
        catch (InvalidOperationException)
        {
            throw Fault(BrokenText);
        }
    }
}

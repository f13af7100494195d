using System.Text.Json;

namespace MaCbs.Vda5050.Protocol;

/// <summary>A part of a JSON message, which may be missing. Its readers throw <see cref="InvalidDataException"/>, and name it.</summary>
internal readonly struct Field(JsonElement value, string name, Dialect dialect)
{
    public bool IsThere => value.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public string Text => value.ValueKind == JsonValueKind.String ? value.GetString()! : throw Mismatch("a string");

    public string? OptionalText => IsThere ? Text : null;

    public double Number => value.ValueKind == JsonValueKind.Number && double.IsFinite(value.GetDouble()) ? value.GetDouble() : throw Mismatch("a number");

    public double? OptionalNumber => IsThere ? Number : null;

    public long Whole => double.IsInteger(Number) && Math.Abs(Number) < 1e15 ? (long)Number : throw Mismatch("a whole number");

    public bool Flag => value.ValueKind is JsonValueKind.True or JsonValueKind.False ? value.GetBoolean() : throw Mismatch("true or false");

    public bool? OptionalFlag => IsThere ? Flag : null;

    public List<Field> Items
    {
        get
        {
            if (value.ValueKind != JsonValueKind.Array)
                throw Mismatch("an array");
            List<Field> items = [];
            foreach (var item in value.EnumerateArray())
                items.Add(new Field(item, $"an item of {name}", dialect));
            return items;
        }
    }

    public List<Field> OptionalItems => IsThere ? Items : [];

    /// <param name="key">By its name in 2.1.</param>
    public Field this[string key]
    {
        get
        {
            if (IsThere && value.ValueKind != JsonValueKind.Object)
                throw Mismatch("an object");
            var isFound = IsThere && value.TryGetProperty(dialect[key], out _);
            return new Field(isFound ? value.GetProperty(dialect[key]) : default, dialect[key], dialect);
        }
    }

    /// <summary>Parses a message, and reads it while its memory lasts.</summary>
    public static T Read<T>(ReadOnlyMemory<byte> payload, Dialect dialect, Func<Field, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(payload);
            return read(new Field(document.RootElement, "the message", dialect));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw new InvalidDataException("it is not valid JSON in UTF-8", fault);
        }
    }

    private InvalidDataException Mismatch(string form) => new(IsThere ? $"{name} is not {form}" : $"{name} is missing");
}

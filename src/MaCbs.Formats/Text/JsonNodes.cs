using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace MaCbs.Formats.Text;

/// <summary>Carries JSON to and from the nodes that our readers take, so that one reader serves a file and a request.</summary>
internal static class JsonNodes
{
    /// <param name="json">In UTF-8.</param>
    /// <param name="source">What to call it in a message.</param>
    /// <exception cref="InputException">It is not JSON.</exception>
    public static YamlNode Parse(ReadOnlyMemory<byte> json, string source)
    {
        try
        {
            using var document = JsonDocument.Parse(json.Span.StartsWith(Encoding.UTF8.Preamble) ? json[Encoding.UTF8.Preamble.Length..] : json);
            return Convert(document.RootElement, new Place(source, 0));
        }
        catch (JsonException fault)
        {
            throw new InputException($"{source}: this is not JSON, from line {fault.LineNumber + 1}, byte {fault.BytePositionInLine + 1} on");
        }
        catch (InvalidOperationException)
        {
            throw new InputException($"{source}: its text is not valid UTF-8");
        }
    }

    /// <summary>A plain scalar becomes the number, boolean or null that it spells in JSON, and any other stays text.</summary>
    /// <remarks>Letters are not escaped, since limits count the result's characters. It must not go into a page as it is.</remarks>
    public static string ToJson(this YamlNode node)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
            Write(json, node);
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static YamlNode Convert(JsonElement element, Place place) => element.ValueKind switch
    {
        JsonValueKind.Object => new YamlMapping(
            place, [.. element.EnumerateObject().Select(member => new YamlEntry(new YamlScalar(place, member.Name, false), Convert(member.Value, place)))]),
        JsonValueKind.Array => new YamlSequence(place, [.. element.EnumerateArray().Select(item => Convert(item, place))]),
        JsonValueKind.String => new YamlScalar(place, element.GetString()!, isPlain: false),
        _ => new YamlScalar(place, element.GetRawText(), isPlain: true),
    };

    private static void Write(Utf8JsonWriter json, YamlNode node)
    {
        switch (node)
        {
            case YamlMapping mapping:
                json.WriteStartObject();
                foreach (var (key, value) in mapping.Entries)
                {
                    json.WritePropertyName(key.Text);
                    Write(json, value);
                }
                json.WriteEndObject();
                break;
            case YamlSequence list:
                json.WriteStartArray();
                foreach (var item in list.Items)
                    Write(json, item);
                json.WriteEndArray();
                break;
            case { IsNull: true }:
                json.WriteNullValue();
                break;
            case YamlScalar { IsPlain: true } plain when plain.Text is "true" or "false" || IsNumber(plain.Text):
                json.WriteRawValue(plain.Text);
                break;
            default:
                json.WriteStringValue(((YamlScalar)node).Text);
                break;
        }
    }

    private static bool IsNumber(string text)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            return document.RootElement.ValueKind == JsonValueKind.Number;
        }
        catch (JsonException)
        {
            return false;
        }
    }
}

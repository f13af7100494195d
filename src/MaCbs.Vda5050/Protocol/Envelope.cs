using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using MaCbs.Fleet.Sites;

namespace MaCbs.Vda5050.Protocol;

/// <summary>Puts the header on the messages that one side sends for one vehicle.</summary>
internal sealed class Envelope(VehicleSettings settings, TimeProvider clock)
{
    private readonly Dictionary<string, uint> counts = [];

    /// <summary>The <c>headerId</c> of the last message on a topic.</summary>
    public uint LastId(string topic) => counts.GetValueOrDefault(topic);

    /// <param name="topic">Its last level, such as <c>order</c>.</param>
    public byte[] Seal(string topic, JsonObject body)
    {
        counts[topic] = LastId(topic) + 1;
        return Write(body, counts[topic]);
    }

    /// <summary>The header that Isaac's client writes: no names, no count, and whole seconds.</summary>
    public byte[] SealBlank(JsonObject body)
    {
        body["headerId"] = 0;
        body["timestamp"] = clock.GetUtcNow().ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
        foreach (var key in (string[])["version", "manufacturer", "serialNumber"])
            body[key] = "";
        return Encoding.UTF8.GetBytes(body.ToJsonString());
    }

    /// <summary>The most bytes that a message could take.</summary>
    public int SizeOf(JsonObject body) => Write(body, uint.MaxValue).Length;

    private byte[] Write(JsonObject body, uint id)
    {
        body["headerId"] = id;
        body["timestamp"] = clock.GetUtcNow().ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);
        body["version"] = settings.Version.ToString();
        body["manufacturer"] = settings.Manufacturer;
        body["serialNumber"] = settings.SerialNumber;
        return Encoding.UTF8.GetBytes(body.ToJsonString());
    }
}

using System.Text.Json;

namespace MaCbs.Formats.Json;

/// <summary>The zones that have been opened or closed at run time. True is closed. Every failure is an <see cref="InputException"/>.</summary>
internal static class ZoneFile
{
    private const int Format = 1;
    private const int MaxMegabytes = 4;

    public static string PathBeside(string stateFile) => $"{Path.ChangeExtension(stateFile, null)}.zones.json";

    public static void Write(string path, IReadOnlyDictionary<string, bool> zones) => StateFile.Replace(path, json =>
    {
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteStartObject("closed");
        foreach (var (zone, isClosed) in zones)
            json.WriteBoolean(zone, isClosed);
        json.WriteEndObject();
        json.WriteEndObject();
    });

    public static Dictionary<string, bool> Read(string path)
    {
        try
        {
            using var document = JsonDocument.Parse(UserFile.Read(path, MaxMegabytes));
            var format = document.RootElement.GetProperty("format").GetInt32();
            return format == Format
                ? document.RootElement.GetProperty("closed").EnumerateObject().ToDictionary(zone => zone.Name, zone => zone.Value.GetBoolean())
                : throw InputException.In(path, $"it has format {format}, and this version reads format {Format}");
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw InputException.In(path, "it is damaged, or is not a file of zones");
        }
    }
}

namespace MaCbs.Formats.Json;

/// <summary>The zones that have been opened or closed at run time. True is closed. Every failure is an <see cref="InputException"/>.</summary>
internal static class ZoneFile
{
    private const int Format = 1;

    private static readonly StoredFile<StoredZones> Stored =
        new("a file of zones", Format, maxMegabytes: 4, StoredJson.Default.StoredZones);

    public static string PathBeside(string stateFile) => $"{Path.ChangeExtension(stateFile, null)}.zones.json";

    public static void Write(string path, IReadOnlyDictionary<string, bool> zones) =>
        Stored.Replace(path, new StoredZones(Format, zones));

    public static IReadOnlyDictionary<string, bool> Read(string path) => Stored.Read(path, zones => zones.Closed);
}

using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace MaCbs.Formats.Json;

/// <summary>A kind of file that outlasts a planner. Every failure is an <see cref="InputException"/>.</summary>
/// <param name="kind">Such as "a state file".</param>
/// <param name="format">The one that this version reads.</param>
internal sealed class StoredFile<T>(string kind, int format, int maxMegabytes, JsonTypeInfo<T> type)
{
    /// <summary>Replaces a file in one step, so that a crash or a power cut leaves the old or the new one.</summary>
    public void Replace(string path, T content) => UserFile.Access(path, "write", () =>
    {
        var draft = $"{path}.new";
        using var file = UserFile.Create(draft);
        file.Write(JsonSerializer.SerializeToUtf8Bytes(content, type));
        file.Flush(flushToDisk: true);
        File.Move(draft, path, overwrite: true);

        // On a journalling file system this puts the new name on the disk too.
        file.Flush(flushToDisk: true);
        return true;
    });

    /// <param name="convert">It refuses damage by a JsonException or an ArgumentException.</param>
    public TResult Read<TResult>(string path, Func<T, TResult> convert)
    {
        var bytes = UserFile.Read(path, maxMegabytes);
        try
        {
            var found = JsonSerializer.Deserialize(bytes, StoredJson.Default.StoredFormat) ?? throw new JsonException();
            if (found.Format != format)
                throw InputException.In(path, $"it has format {found.Format}, and this version reads format {format}");
            return convert(JsonSerializer.Deserialize(bytes, type)!);
        }
        catch (Exception fault) when (fault is JsonException or ArgumentException)
        {
            throw InputException.In(path, $"it is damaged, or is not {kind}");
        }
    }
}

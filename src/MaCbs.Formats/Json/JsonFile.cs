using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace MaCbs.Formats.Json;

/// <summary>Writes JSON files with no reflection.</summary>
internal static class JsonFile
{
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write<T>(string path, T value, JsonTypeInfo<T> type) => UserFile.Write(path, stream =>
    {
        JsonSerializer.Serialize(stream, value, type);
        stream.WriteByte((byte)'\n');
    });
}

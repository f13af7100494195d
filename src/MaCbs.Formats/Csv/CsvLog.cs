using System.Text;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Csv;

/// <summary>A row that was in the file when it was opened.</summary>
internal sealed record CsvRow(Place Place, IReadOnlyDictionary<string, string> Fields);

/// <summary>
/// A CSV file that grows by one line at a time, so that a killed writer loses at most the line that it was writing.
/// It is locked while it is open.
/// </summary>
internal sealed class CsvLog : IDisposable
{
    private const int MaxMegabytes = 512;

    private readonly string path;
    private readonly FileStream file;

    private CsvLog(string path, FileStream file) => (this.path, this.file) = (path, file);

    /// <summary>Opens or makes the file. One that is refused is left as it was.</summary>
    /// <param name="read">Is given each row that the file has, and may refuse it.</param>
    /// <param name="isWhole">Whether a last line with no line ending is whole. If not it is removed.</param>
    /// <exception cref="InputException">The file cannot be written, or has other columns.</exception>
    public static CsvLog Open(string path, IReadOnlyList<string> columns, Action<CsvRow> read, Func<string, bool> isWhole)
    {
        var log = new CsvLog(path, UserFile.Access(path, "write", () =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? path);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }));
        try
        {
            UserFile.Access(path, "write", () => log.Load(columns, read, isWhole));
            return log;
        }
        catch
        {
            log.Dispose();
            throw;
        }
    }

    public void Append(IEnumerable<string> fields) => UserFile.Access(path, "write", () => Write(CsvText.Line(fields)));

    public void Dispose() => file.Dispose();

    private bool Write(string text)
    {
        file.Write(Encoding.UTF8.GetBytes(text));
        return true;
    }

    private bool Load(IReadOnlyList<string> columns, Action<CsvRow> read, Func<string, bool> isWhole)
    {
        if (!file.CanSeek || file.Length > (long)MaxMegabytes << 20)
            throw InputException.In(path, $"must be an ordinary file of at most {MaxMegabytes} MB");
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        var header = CsvText.Line(columns);
        if (Encoding.UTF8.GetBytes(header).AsSpan().StartsWith(bytes))
            return Write(header[bytes.Length..]);

        var end = bytes.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
        var lacksEnding = end < bytes.Length && (end == 0 || isWhole(Encoding.UTF8.GetString(bytes.AsSpan(end))));
        end = lacksEnding ? bytes.Length : end;
        ReadRows(Encoding.UTF8.GetString(bytes, 0, end).TrimStart('\uFEFF'), columns, read);
        if (end < bytes.Length)
            file.SetLength(end);
        return Write(lacksEnding ? "\n" : "");
    }

    private void ReadRows(string text, IReadOnlyList<string> columns, Action<CsvRow> read)
    {
        var rows = CsvText.Rows(text, path, ',');
        if (!StartsWith(rows, columns))
            throw InputException.In(path, $"is not a UTF-8 file with commas and the columns {string.Join(",", columns)}; name another file");
        foreach (var (place, fields) in rows.Skip(1))
        {
            if (fields.Count != columns.Count)
                throw place.Fault($"this row has {Wording.Count(fields.Count, "field")}, not {columns.Count}; mend it or remove it");
            read(new CsvRow(place, columns.Zip(fields).ToDictionary()));
        }
    }

    private static bool StartsWith(IEnumerable<CsvRecord> rows, IReadOnlyList<string> columns)
    {
        try
        {
            return rows.FirstOrDefault()?.Fields.SequenceEqual(columns) == true;
        }
        catch (InputException)
        {
            return false;
        }
    }
}

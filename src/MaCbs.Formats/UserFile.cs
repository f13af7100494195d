namespace MaCbs.Formats;

/// <summary>Reads and writes the files that a user names. Every failure is an <see cref="InputException"/>.</summary>
internal static class UserFile
{
    private const int BytesPerMegabyte = 1 << 20;

    /// <summary>The whole of a file or a pipe, unless it has more than <paramref name="maxMegabytes"/>.</summary>
    public static byte[] Read(string path, int maxMegabytes) => Access(path, "read", () =>
    {
        var limit = (long)maxMegabytes * BytesPerMegabyte;
        var tooLarge = $"the file is larger than the limit of {maxMegabytes} MB";
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        if (file.CanSeek && file.Length > 0)
        {
            var bytes = file.Length <= limit ? new byte[file.Length] : throw InputException.In(path, tooLarge);
            file.ReadExactly(bytes);
            return bytes;
        }

        using var content = new MemoryStream();
        var block = new byte[1 << 16];
        while (file.Read(block) is var count and > 0)
        {
            if (content.Length + count > limit)
                throw InputException.In(path, tooLarge);
            content.Write(block, 0, count);
        }
        return content.ToArray();
    });

    /// <summary>Makes or replaces a file, and the folders above it.</summary>
    public static FileStream Create(string path) => Access(path, "write", () =>
    {
        if (Path.GetDirectoryName(path) is { Length: > 0 } folder)
            Directory.CreateDirectory(folder);
        return new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
    });

    /// <summary>Fails where <see cref="Create"/> would. It makes the folders, and changes no file.</summary>
    public static void RequireWritable(string path) => Access(path, "write", () =>
    {
        var file = new FileInfo(path);
        if (!file.Exists)
        {
            Create(path).Dispose();
            File.Delete(path);
        }
        else if (file.Length > 0 || file.IsReadOnly)
        {
            // An empty file may be a named pipe, whose reader would take this for the end.
            new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }
        return true;
    });

    /// <summary>Makes or replaces a file with what <paramref name="write"/> puts in it.</summary>
    public static void Write(string path, Action<Stream> write) => Access(path, "write", () =>
    {
        using var file = Create(path);
        write(file);
        return true;
    });

    /// <summary>Runs <paramref name="access"/>, and words its failure as "cannot <paramref name="verb"/>".</summary>
    public static T Access<T>(string path, string verb, Func<T> access)
    {
        if (path.Length == 0 || path.Contains('\0'))
            throw new InputException($"cannot {verb} {Wording.Quote(path)}: that is not a file name");
        try
        {
            return access();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            var cause = Directory.Exists(path) ? "it is a folder"
                : fault is FileNotFoundException or DirectoryNotFoundException ? "there is no such file"
                : fault is UnauthorizedAccessException ? "permission denied"
                : fault.Message;
            throw InputException.In(path, $"cannot {verb}: {cause}");
        }
    }
}

namespace MaCbs.Formats.Text;

/// <summary>Reads UTF-8, or the encoding that a byte-order mark names, with any line ending.</summary>
internal static class TextFile
{
    private const string Remedy = "save the file as UTF-8";

    /// <summary>The text, with every line ended by a line feed alone.</summary>
    public static string Read(string path, int maxMegabytes)
    {
        using var reader = new StreamReader(new MemoryStream(UserFile.Read(path, maxMegabytes)));
        var text = reader.ReadToEnd().TrimStart('\uFEFF').TrimEnd('\x1A');
        if (text.Contains('\0'))
            throw InputException.In(path, $"this is not a text file, or not in UTF-8; {Remedy}");
        return text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
    }

    /// <summary>
    /// Refuses a value in which a letter could not be decoded. In a comment such a letter does no harm.
    /// </summary>
    public static string RequireDecoded(string value, Place place) =>
        value.Contains('\uFFFD') ? throw place.Fault($"{Wording.Quote(value)} is not UTF-8; {Remedy}") : value;
}

using System.Text;
using System.Text.Unicode;

namespace MaCbs.Formats.Text;

/// <summary>Reads text however an editor saved it: UTF-8, UTF-16, UTF-32 or Latin-1, with any line ending.</summary>
internal static class TextFile
{
    /// <summary>The text, with every line ended by a line feed alone.</summary>
    public static string Read(string path, int maxMegabytes)
    {
        var bytes = UserFile.Read(path, maxMegabytes);
        var text = EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\x1A');
        if (text.Contains('\0'))
            throw InputException.In(path, "this is not a text file");
        return text.Replace("\r\r\n", "\n", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    // Without a byte-order mark, the zeros round the first character, which is ASCII in all our formats, give the encoding.
    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1,
    };
}

namespace MaCbs.Formats.Text;

/// <summary>A line without the blanks at its ends.</summary>
internal readonly record struct TextLine(Place Place, string Text);

/// <summary>Reads files that hold one record on each line.</summary>
internal static class TextLines
{
    /// <summary>The lines that are not blank.</summary>
    public static IEnumerable<TextLine> Read(string path, int maxMegabytes)
    {
        using var reader = new StringReader(TextFile.Read(path, maxMegabytes));
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (line.Trim() is { Length: > 0 } text)
                yield return new TextLine(new Place(path, number), text);
        }
    }
}

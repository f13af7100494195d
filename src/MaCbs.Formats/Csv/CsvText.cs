using System.Text.RegularExpressions;
using MaCbs.Formats.Text;
using nietras.SeparatedValues;

namespace MaCbs.Formats.Csv;

/// <summary>One row of a CSV file, with the line on which it starts.</summary>
internal sealed record CsvRecord(Place Place, IReadOnlyList<string> Fields);

/// <summary>Reads and writes CSV text.</summary>
internal static partial class CsvText
{
    /// <summary>The rows that are not empty.</summary>
    /// <param name="text">The whole file.</param>
    /// <param name="path">For messages.</param>
    /// <param name="separator">What stands between two fields.</param>
    /// <exception cref="InputException">A row has a stray quote.</exception>
    public static IEnumerable<CsvRecord> Rows(string text, string path, char separator)
    {
        using var reader = Sep.New(separator)
            .Reader(options => options with { HasHeader = false, Unescape = true, DisableColCountCheck = true, Trim = SepTrim.Outer })
            .FromText(text);
        var line = 1;
        while (Next(reader, new Place(path, line)) is { } record)
        {
            line += 1 + record.Fields.Sum(field => field.Count(letter => letter == '\n'));
            if (record.Fields.Any(field => field.Trim() != ""))
                yield return record;
        }
    }

    /// <summary>One line, on which no field can start a spreadsheet's formula or another line.</summary>
    public static string Line(IEnumerable<string> fields) => string.Join(',', fields.Select(Field)) + "\n";

    // Sep reads on past a stray quote, and would join what follows it to the field.
    [GeneratedRegex("""^(?>[^"]*)(?:(?<=(?:^|[,;|\t]) *)(?>(?:"[^"]*")+)(?= *(?:$|[,;|\t]))(?>[^"]*))*$""")]
    private static partial Regex WellQuoted();

    // Sep's writer would leave a semicolon bare. Where that is the separator, a spreadsheet starts a cell, and so a formula, after it.
    private static string Field(string value)
    {
        var text = Wording.Printable(value);
        if (text.TrimStart() is ['=' or '+' or '-' or '@', ..])
            text = "'" + text;
        return text.AsSpan().ContainsAny(",;\" ") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static CsvRecord? Next(SepReader reader, Place place)
    {
        try
        {
            if (!reader.MoveNext())
                return null;
        }
        catch (NotSupportedException)
        {
            throw place.Fault("this row is too long; is there a stray quote?");
        }
        var row = reader.Current;
        if (row.Span.Contains('"') && !WellQuoted().IsMatch(row.Span))
            throw place.Fault("this row has a stray quote; mend it or remove it");
        var fields = new string[row.ColCount];
        for (var column = 0; column < fields.Length; column++)
            fields[column] = row[column].ToString();
        return new CsvRecord(place, fields);
    }
}

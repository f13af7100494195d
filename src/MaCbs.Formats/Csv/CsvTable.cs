using System.Text.RegularExpressions;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Csv;

/// <summary>A cell that is not empty, without the blanks at its ends.</summary>
internal sealed record CsvCell(Place Place, string Column, string Text)
{
    public InputException Mismatch(string form) =>
        Place.Fault($"{Column} must be {form}, but is {Wording.Quote(Text)}");
}

/// <summary>A table as a spreadsheet or a report saves it: maybe a title, then a header, then rows.</summary>
internal sealed partial class CsvTable
{
    private const int MostTitleLines = 50;

    private static readonly char[] Separators = [',', ';', '\t', '|'];

    private readonly List<string> names;
    private readonly Dictionary<string, string> columnOf = [];

    /// <param name="text">The whole file.</param>
    /// <param name="path">For messages.</param>
    /// <param name="isKnown">
    /// Whether a column's name means something. The line with the most such names is the header.
    /// </param>
    /// <param name="headings">For some of the known names, the heading that the file has in its place.</param>
    /// <exception cref="InputException">The text is empty, or is no table.</exception>
    public CsvTable(
        string text, string path, Func<string, bool> isKnown, IReadOnlyList<(string Column, string Heading)> headings)
    {
        foreach (var (column, heading) in headings)
        {
            if (!isKnown(Plain(column)))
                throw new InputException($"{Wording.Quote(column)} is none of the columns that are read");
            if (columnOf.ContainsKey(Plain(heading)))
                throw new InputException($"the heading {Wording.Quote(heading)} is given for two columns");
            columnOf[Plain(heading)] = Plain(column);
        }
        var lines = text.Split('\n', MostTitleLines + 2);
        var (titleLines, headerLine) = lines.Take(MostTitleLines + 1).Index()
            .MaxBy(line => line.Item.Split(Separators).Select(NameOf).Distinct().Count(isKnown));
        Separator = Separators.MaxBy(separator => headerLine.Split(separator).Select(NameOf).Count(isKnown) * 1000
            + headerLine.Count(letter => letter == separator));

        // A title is blanked and not cut, so that the rows keep their line numbers.
        Array.Fill(lines, "", 0, titleLines);
        var records = CsvText.Rows(string.Join('\n', lines), path, Separator).ToList();
        Header = records.FirstOrDefault() ?? throw InputException.In(path, "the file is empty");
        names = [.. Header.Fields.Select(NameOf)];
        if (headings.FirstOrDefault(each => !Header.Fields.Select(Plain).Contains(Plain(each.Heading))).Heading is { } missing)
            throw Header.Place.Fault($"there is no column {Wording.Quote(missing)}{Wording.Suggestion(missing, Header.Fields)}");
        if (Names.Where(isKnown).CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw Header.Place.Fault($"there are two columns {Wording.Quote(twice)}");

        // Reports repeat their header on each page.
        Rows = records.FindAll(row => !row.Fields.Select(NameOf).SequenceEqual(names));
        if (Rows.FirstOrDefault(row => row.Fields.Skip(names.Count).Any(field => field.Trim() != "")) is { } wide)
            throw wide.Place.Fault($"this row has {wide.Fields.Count} fields, and the header has {names.Count}");
    }

    public char Separator { get; }

    public CsvRecord Header { get; }

    public IReadOnlyList<CsvRecord> Rows { get; }

    /// <summary>The columns' names in lower case, without units, blanks, hyphens and underscores.</summary>
    public IEnumerable<string> Names => names.Where(name => name != "");

    /// <summary>What stands in brackets after a column's name, in lower case, or null.</summary>
    public string? UnitOf(string column) =>
        Unit().Match(Header.Fields.ElementAtOrDefault(names.IndexOf(column)) ?? "") is { Success: true } unit
            ? unit.Groups[1].Value.Trim().ToLowerInvariant()
            : null;

    /// <summary>Null where the cell is empty, or there is no such column.</summary>
    public CsvCell? Cell(CsvRecord row, string column) =>
        row.Fields.ElementAtOrDefault(names.IndexOf(column))?.Trim() is { Length: > 0 } text
            ? new CsvCell(row.Place, column, TextFile.RequireDecoded(text, row.Place))
            : null;

    /// <summary>A column whose name has been given to another is not read.</summary>
    private string NameOf(string field) => columnOf.GetValueOrDefault(Plain(field))
        ?? (columnOf.ContainsValue(Plain(field)) ? $"{Plain(field)} (replaced)" : Plain(field));

    private static string Plain(string field) =>
        string.Concat(Unit().Replace(field, "").Where(char.IsLetterOrDigit)).ToLowerInvariant();

    [GeneratedRegex(@"[(\[]([^()\[\]]*)[)\]]")]
    private static partial Regex Unit();
}

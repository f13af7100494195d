using System.Globalization;
using System.Text.RegularExpressions;

namespace MaCbs.Formats.Csv;

/// <summary>
/// Reads one table's numbers, which may have a decimal point or comma, and marks between their thousands.
/// </summary>
internal sealed partial class CsvNumbers
{
    private readonly char separator;
    private readonly char? provenMark;

    /// <param name="separator">The table's.</param>
    /// <param name="cells">All that may hold numbers. One such as 2,5 shows what 1.200 means in another.</param>
    public CsvNumbers(char separator, IEnumerable<CsvCell> cells)
    {
        this.separator = separator;
        var marks = cells
            .Select(cell => (Point: Read(cell.Text, '.'), Comma: Read(cell.Text, ',')))
            .Where(reading => reading.Point.HasValue != reading.Comma.HasValue)
            .Select(reading => reading.Point.HasValue ? '.' : ',');
        provenMark = marks.Distinct().ToList() is [var only] ? only : null;
    }

    public static bool IsNumber(string text) => (Read(text, '.') ?? Read(text, ',')) is not null;

    /// <exception cref="InputException">It is no number, or could be either of two.</exception>
    public double Of(CsvCell cell)
    {
        var byPoint = Read(cell.Text, '.');
        var byComma = Read(cell.Text, ',');
        if (byPoint is null || byComma is null || byPoint == byComma)
            return byPoint ?? byComma ?? throw cell.Mismatch("a number");

        // Spreadsheets part fields with semicolons where the comma is decimal, but scripts do so with points too.
        char? usualMark = separator == ',' ? '.' : separator == ';' && cell.Text.Contains(',') ? ',' : null;
        return (provenMark ?? usualMark) switch
        {
            '.' => byPoint.Value,
            ',' => byComma.Value,
            _ => throw cell.Place.Fault(
                $"{cell.Column} {Wording.Quote(cell.Text)} could be {byPoint} or {byComma}; write "
                    + "the one that you mean"),
        };
    }

    private static double? Read(string text, char decimalMark)
    {
        var plain = text.Replace('\u2212', '-');
        if (Thousands().Match(plain) is { Success: true } whole && whole.Groups[1].Value[0] != decimalMark)
            plain = whole.Value.Replace(whole.Groups[1].Value, "") + plain[whole.Length..];
        if (plain.Contains(decimalMark == '.' ? ',' : '.'))
            return null;
        var isNumber =
            double.TryParse(plain.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : null;
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,'\u2019\s])[0-9]{3}(?:\1[0-9]{3})*(?![0-9eE])")]
    private static partial Regex Thousands();
}

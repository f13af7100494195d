using System.Globalization;
using System.Text.RegularExpressions;
using MaCbs.Formats.Csv;

namespace MaCbs.Formats.Missions;

/// <summary>
/// Turns an order list's times into seconds from the start. The whole column decides how each is read.
/// </summary>
internal static partial class OrderTimes
{
    private const double Latest = 1e7;
    private const double Hour = 3600;
    private const double Day = 24 * Hour;
    private const double LongBreak = 4 * Hour;
    private const string Forms = "seconds, 08:30:00 or 2026-05-04 08:30:00";

    // How the three numbers of a date are put into the order year, month, day.
    private const string DayFirst = "$4-$3-$1";
    private const string MonthFirst = "$4-$1-$3";
    private const string YearFirst = "$1-$3-$4";

    private enum Form
    {
        Seconds,
        TimeOfDay,
        ZonedTimeOfDay,
        Date,
        ZonedDate,
    }

    /// <summary>The seconds for each cell, in their order.</summary>
    /// <param name="cells">The column <c>time</c>, and then any others that hold times.</param>
    /// <param name="numbers">Reads the table's numbers.</param>
    /// <param name="areSeconds">Whether the header says that plain numbers are seconds.</param>
    /// <exception cref="InputException">A time is wrong, or could mean two things.</exception>
    public static List<double> Read(List<CsvCell> cells, CsvNumbers numbers, bool areSeconds)
    {
        if (cells is not [var first, ..])
            return [];
        var form = FormOf(first);
        if (cells.Find(cell => FormOf(cell) != form) is { } odd)
        {
            throw odd.Place.Fault($"{odd.Column} {Wording.Quote(odd.Text)} is not written like "
                + $"{Wording.Quote(first.Text)} on line "
                + $"{first.Place.Line}; give all rows a date, or none, and likewise a time zone");
        }
        var arrivals = cells.FindAll(cell => cell.Column == first.Column);
        var seconds = form switch
        {
            Form.Seconds => cells.ConvertAll(numbers.Of),
            Form.TimeOfDay or Form.ZonedTimeOfDay => ReadTimesOfDay(arrivals, cells[arrivals.Count..]),
            _ => ReadDates(cells, arrivals.Count),
        };
        if (form == Form.Seconds && !areSeconds && OtherMeaning(arrivals, seconds[..arrivals.Count]) is { } meaning)
        {
            throw first.Place.Fault($"{first.Column} {Wording.Quote(first.Text)} could be seconds or {meaning}; "
                + $"write times as 08:30, or name the column '{first.Column} (s)'");
        }

        // An order may be overdue when it comes.
        seconds = [.. seconds.Select((time, index) => index < arrivals.Count || form == Form.Seconds ? time : Math.Max(0, time))];
        var beyond = seconds.FindIndex(time => time is < 0 or > Latest);
        return beyond < 0 ? seconds : throw cells[beyond].Mismatch($"from 0 to {Latest} s after the start");
    }

    /// <summary>Whether any of some cells is written like a time of arrival, or is seconds where there is none.</summary>
    public static bool HasLike(List<CsvCell> cells, CsvCell? arrival) =>
        cells.Exists(cell => FindForm(cell) == (arrival is null ? Form.Seconds : FormOf(arrival)));

    /// <summary>Whether all of some cells are dates with no time of day. As a due time, one could mean any hour.</summary>
    public static bool AreDays(List<CsvCell> cells) =>
        cells.TrueForAll(cell => FindForm(cell) == Form.Date && !cell.Text.Contains(':'));

    private static Form FormOf(CsvCell cell) => FindForm(cell) ?? throw cell.Mismatch(Forms);

    private static Form? FindForm(CsvCell cell)
    {
        var hasZone = Zone().IsMatch(cell.Text);
        if (CsvNumbers.IsNumber(cell.Text))
            return Form.Seconds;
        if (TimeOfDay().IsMatch(cell.Text))
            return hasZone ? Form.ZonedTimeOfDay : Form.TimeOfDay;
        if (cell.Text.Contains(':') || NumericDate().IsMatch(cell.Text))
            return hasZone ? Form.ZonedDate : Form.Date;
        return null;
    }

    private static string? OtherMeaning(List<CsvCell> cells, List<double> values)
    {
        // Spreadsheets count days from 1900, so these are the years 2009 to 2064.
        if (values.Min() is > 40_000 and < 60_000 && values.Max() - values.Min() < Latest / Day)
            return "a spreadsheet's number for a date";
        if (values.Max() is > 0 and < 1 && cells.Exists(cell => cell.Text.Length > "0.000".Length))
            return "a spreadsheet's share of a day";
        return values.Max() > 0 && cells.TrueForAll(cell => ClockWithoutColon().IsMatch(cell.Text))
            && cells.Exists(cell => cell.Text[0] == '0' || !cell.Text.All(char.IsAsciiDigit))
            ? "a time of day"
            : null;
    }

    private static double SecondsOfDay(CsvCell cell) =>
        Parse($"2000-01-01 {cell.Text}")?.UtcDateTime.TimeOfDay.TotalSeconds ?? throw cell.Mismatch(Forms);

    /// <summary>Each of the others is taken on the day that puts it from 4 hours before its row's time to 20 after.</summary>
    private static List<double> ReadTimesOfDay(List<CsvCell> arrivals, List<CsvCell> others)
    {
        var times = ReadTimesOfDay(arrivals);
        var rows = arrivals.Zip(times).ToDictionary(row => row.First.Place);
        foreach (var cell in others)
        {
            var (arrival, time) = rows.GetValueOrDefault(cell.Place, (arrivals[0], times[0]));
            var later = SecondsOfDay(cell) - SecondsOfDay(arrival);
            times.Add(time + ((later + LongBreak + Day) % Day) - LongBreak);
        }
        return times;
    }

    private static List<double> ReadTimesOfDay(List<CsvCell> cells)
    {
        var times = cells.ConvertAll(SecondsOfDay);
        var overnight = RollOverMidnight(times);
        if (overnight[^1] >= Day && IsAscending(overnight))
            return FromEarliest(overnight);

        // Where the longest break is not the one across midnight, the list could begin after either.
        List<double> sorted = [.. times.Order()];
        var night = sorted[0] + Day - sorted[^1];
        var longestBreak = sorted.Zip(sorted.Skip(1), (before, after) => after - before).DefaultIfEmpty().Max();
        return longestBreak <= Math.Max(night, LongBreak) || (night >= LongBreak && IsAscending(times))
            ? FromEarliest(times)
            : throw cells[0].Place.Fault("the times may run past midnight, or lie in one day; give each its date");
    }

    private static List<double> RollOverMidnight(List<double> times)
    {
        List<double> rolled = [times[0]];
        foreach (var (before, time) in times.Zip(times.Skip(1)))
        {
            var midnights = Math.Floor(rolled[^1] / Day) + (before - time > Day / 2 ? 1 : 0);
            rolled.Add(time + (midnights * Day));
        }
        return rolled;
    }

    /// <summary>The earliest of the first <paramref name="arrivals"/> cells is the start.</summary>
    private static List<double> ReadDates(List<CsvCell> cells, int arrivals)
    {
        string[] orders = cells[0].Text.Split(' ')[0].Contains('.') ? [DayFirst] : [DayFirst, MonthFirst, YearFirst];
        var readings = orders.Select(order => cells.ConvertAll(cell => Parse(Reordered(cell.Text, order)))).ToList();
        var whole = readings.FindAll(dates => !dates.Contains(null)).ConvertAll(dates =>
            FromEarliest(dates.ConvertAll(date => (date!.Value - dates[0]!.Value).TotalSeconds), arrivals));
        if (whole is [])
            throw cells[readings.Max(dates => dates.IndexOf(null))].Mismatch(Forms);
        var possible = whole.FindAll(seconds => seconds.Max() <= Latest);
        var doubt = Enumerable.Range(0, cells.Count)
            .FirstOrDefault(row => possible.Exists(seconds => seconds[row] != possible[0][row]), -1);
        return doubt < 0 ? possible.FirstOrDefault(whole[0]) : throw cells[doubt].Place.Fault(
            $"in the time {Wording.Quote(cells[doubt].Text)} the day or the month could be first; "
                + "write dates as 2026-05-04");
    }

    private static string Reordered(string text, string order)
    {
        if (NumericDate().Match(text) is not { Success: true } date)
            return text;
        var ordered = date.Result((date.Groups[1].Length, date.Groups[4].Length, order) switch
        {
            (4, _, _) => YearFirst,
            (_, 4, YearFirst) => DayFirst,
            _ => order,
        });
        var century = ordered.IndexOf('-') == 2 ? "20" : "";
        return century + ordered + text[date.Length..];
    }

    private static DateTimeOffset? Parse(string text) => DateTimeOffset.TryParse(
        text.Replace("UTC", "GMT").Replace('\u202F', ' '), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal,
            out var moment)
        ? moment
        : null;

    private static bool IsAscending(List<double> times) => times.SequenceEqual(times.Order());

    private static List<double> FromEarliest(List<double> times, int among = int.MaxValue)
    {
        var earliest = times.Take(among).Min();
        return times.ConvertAll(time => Math.Round(time - earliest, 6));
    }

    [GeneratedRegex(@"^[0-9]{1,2}:[0-9:.,]+\s*([AaPp][Mm])?\s*(Z|UTC|GMT|[-+][0-9:]+)?$")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex("^([0-9]{4}|[0-9]{1,2})([-/.]) ?([0-9]{1,2})\\2 ?([0-9]{4}|[0-9]{1,2})(?![0-9])")]
    private static partial Regex NumericDate();

    [GeneratedRegex(":[0-9]{2}.*(Z|UTC|GMT|[-+][0-9:]+)$")]
    private static partial Regex Zone();

    [GeneratedRegex(@"^(([01]?[0-9]|2[0-3])\.|[01][0-9]|2[0-3])[0-5][0-9]$")]
    private static partial Regex ClockWithoutColon();
}

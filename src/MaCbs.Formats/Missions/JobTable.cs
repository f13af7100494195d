using System.Globalization;
using System.Text.RegularExpressions;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Csv;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Missions;

/// <summary>Reads jobs from a CSV file as a spreadsheet saves it, one to a row.</summary>
internal sealed partial class JobTable
{
    private const int MaxMegabytes = 32;

    private static readonly string[] Columns = ["id", "time", "from", "to", "dwell", "priority", "robot", "type"];

    private readonly CsvTable table;
    private readonly List<string> stops;
    private readonly CsvNumbers numbers;
    private readonly ILookup<string, string> places;
    private readonly ILookup<string, string> types;
    private readonly ILookup<string, string> robots;

    private JobTable(CsvTable table, Site site, IEnumerable<string> robots)
    {
        this.table = table;
        this.robots = InAnyCase(robots);
        places = InAnyCase(site.Places.Select(place => place.Name));
        types = InAnyCase(site.Types.Select(type => type.Name));
        stops = [.. table.Names.Where(IsStop).OrderBy(RankOfStop)];
        string[] numeric = ["time", "priority", .. DwellColumns];
        numbers = new CsvNumbers(table.Separator, numeric.SelectMany(CellsOf));
    }

    private IEnumerable<string> DwellColumns => stops.Select(DwellColumn).Append("dwell");

    /// <param name="path">The file.</param>
    /// <param name="site">Has the places.</param>
    /// <param name="robots">The names that a job may ask for.</param>
    /// <param name="warn">Hears of columns that mean nothing to us.</param>
    /// <exception cref="InputException">The file cannot be read or is wrong.</exception>
    public static List<JobArrival> Read(string path, Site site, IReadOnlyCollection<string> robots, Action<string> warn)
    {
        var table = new CsvTable(TextFile.Read(path, MaxMegabytes), path, IsKnown);
        var reader = new JobTable(table, site, robots);
        reader.CheckHeader(warn);
        if (table.Rows is [])
            throw InputException.In(path, "it has no jobs; it needs a line for each job under its header");

        var times = reader.ReadTimes();
        var lines = new Dictionary<string, long>();
        List<JobArrival> arrivals = [];
        foreach (var row in table.Rows)
        {
            var job = reader.ReadJob(row);
            if (JobCheck.FindFault(job, site, robots) is { } fault)
                throw row.Place.Fault(fault + AccentAdvice(row));
            if (lines.TryGetValue(job.Id, out var line))
                throw row.Place.Fault($"two jobs have the id {Wording.Quote(job.Id)}; the first is on line {line}");
            lines[job.Id] = row.Place.Line;
            arrivals.Add(new JobArrival(times.GetValueOrDefault(row.Place), job));
        }
        return [.. arrivals.OrderBy(arrival => arrival.Time)];
    }

    [GeneratedRegex("^stop[0-9]{1,9}$")]
    private static partial Regex NumberedStop();

    [GeneratedRegex("^((from|to)dwell|dwell[0-9]{1,9})$")]
    private static partial Regex DwellOfStop();

    private static bool IsKnown(string column) =>
        Columns.Contains(column) || IsStop(column) || DwellOfStop().IsMatch(column);

    private static bool IsStop(string column) => column is "from" or "to" || NumberedStop().IsMatch(column);

    private static int RankOfStop(string column) => column switch
    {
        "from" => -1,
        "to" => int.MaxValue,
        _ => int.Parse(column["stop".Length..], CultureInfo.InvariantCulture),
    };

    private static string DwellColumn(string stop) =>
        stop is "from" or "to" ? $"{stop}dwell" : stop.Replace("stop", "dwell");

    private static bool IsSeconds(string? unit) => unit is "s" or "sec" or "secs" or "seconds";

    private static ILookup<string, string> InAnyCase(IEnumerable<string> names) =>
        names.ToLookup(name => name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The site's own spelling of a name, unless it has none or several.</summary>
    private static string? Spelled(CsvCell? cell, ILookup<string, string> known) =>
        cell is not null && known[cell.Text].ToList() is [var only] ? only : cell?.Text;

    // The program carries no Unicode tables, so it cannot join a letter and its accent, and two names may look alike.
    private static string AccentAdvice(CsvRecord row) =>
        row.Fields.Any(field => field.AsSpan().ContainsAnyInRange('\u0300', '\u036F'))
            ? " (this row has an accent as a character of its own; copy the name from the site file)"
            : "";

    private IEnumerable<CsvCell> CellsOf(string column) =>
        table.Rows.Select(row => table.Cell(row, column)).OfType<CsvCell>();

    private void CheckHeader(Action<string> warn)
    {
        var place = table.Header.Place;
        if (stops is [])
            throw place.Fault("no column names a place; call them from and to, or stop1, stop2 and so on");
        foreach (var column in DwellColumns.Append("time"))
        {
            var hasNumbers = CellsOf(column).Any(cell => CsvNumbers.IsNumber(cell.Text));
            if (hasNumbers && table.UnitOf(column) is { } unit && !IsSeconds(unit))
                throw place.Fault($"{column} must be in seconds, but is in {Wording.Quote(unit)}");
        }
        foreach (var name in table.Names.Except([.. Columns, .. stops, .. DwellColumns]))
            warn($"{place}: ignoring the column {Wording.Quote(name)}{Wording.Suggestion(name, Columns)}");
    }

    private Dictionary<Place, double> ReadTimes()
    {
        List<CsvCell> cells = [.. CellsOf("time")];
        var seconds = OrderTimes.Read(cells, numbers, IsSeconds(table.UnitOf("time")));
        return cells.Zip(seconds).ToDictionary(each => each.First.Place, each => each.Second);
    }

    private Job ReadJob(CsvRecord row)
    {
        var priority = Number("priority") ?? 0;
        if (!double.IsInteger(priority) || Math.Abs(priority) > 1e6)
            throw row.Place.Fault($"priority must be a whole number from -1000000 to 1000000, but is {priority}");
        var given = stops.Where(stop => table.Cell(row, stop) is not null);
        return new Job(table.Cell(row, "id")?.Text ?? $"line-{row.Place.Line}", [.. given.Select(StopOf)])
        {
            Robot = Spelled(table.Cell(row, "robot"), robots),
            Type = Spelled(table.Cell(row, "type"), types),
            Priority = (int)priority,
        };

        double? Number(string column) => table.Cell(row, column) is { } cell ? numbers.Of(cell) : null;

        JobStop StopOf(string column) => new(Spelled(table.Cell(row, column), places))
        {
            Dwell = Number(DwellColumn(column)) ?? Number("dwell") ?? 0,
        };
    }
}

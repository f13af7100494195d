using System.Globalization;
using System.Text;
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
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    private static readonly string[] TimeColumns = ["time", "notbefore", "due"];
    private static readonly string[] Columns =
        ["id", .. TimeColumns, "from", "to", "dwell", "priority", "robot", "type", "after", "metadata"];

    private readonly CsvTable table;
    private readonly List<string> stops;
    private readonly List<string> foreign = [];
    private readonly CsvNumbers numbers;
    private readonly ILookup<string, string> places;
    private readonly ILookup<string, string> types;
    private readonly ILookup<string, string> robots;

    private JobTable(CsvTable table, Site site, IEnumerable<string> robots)
    {
        this.table = table;
        this.robots = InAnyCase(robots);
        places = InAnyCase(site.Places.Select(place => place.Name).Concat(site.GroupNames));
        types = InAnyCase(site.Types.Select(type => type.Name));
        stops = [.. table.Names.Where(IsStop).OrderBy(RankOfStop)];
        string[] numeric = [.. TimeColumns, "priority", .. DwellColumns];
        foreign = [.. ((string[])["notbefore", "due", "after", "metadata"]).Where(IsForeign)];
        numbers = new CsvNumbers(table.Separator, numeric.SelectMany(CellsOf));
    }

    private IEnumerable<string> DwellColumns => stops.Select(DwellColumn).Append("dwell");

    /// <param name="path">The file.</param>
    /// <param name="site">Has the places.</param>
    /// <param name="robots">The names that a job may ask for.</param>
    /// <param name="warn">Hears of columns that mean nothing to us.</param>
    /// <param name="headings">For some of our columns, the file's own heading.</param>
    /// <exception cref="InputException">The file cannot be read or is wrong.</exception>
    public static List<JobArrival> Read(
        string path,
        Site site,
        IReadOnlyCollection<string> robots,
        Action<string> warn,
        IReadOnlyList<(string Column, string Heading)>? headings = null)
    {
        var table = new CsvTable(TextFile.Read(path, MaxMegabytes), path, IsKnown, headings ?? []);
        var reader = new JobTable(table, site, robots);
        reader.CheckHeader(warn);
        if (table.Rows is [])
            throw InputException.In(path, "it has no jobs; it needs a line for each job under its header");

        var times = reader.ReadTimes();
        var jobs = new JobList();
        foreach (var row in table.Rows)
        {
            var job = reader.ReadJob(row) with { NotBefore = TimeIn("notbefore"), Due = TimeIn("due") };
            if (JobCheck.FindFault(job, site, robots) is { } fault)
                throw row.Place.Fault(fault + AccentAdvice(row));
            jobs.Add(new JobArrival(TimeIn("time") ?? 0, job), row.Place);

            double? TimeIn(string column) => times.TryGetValue((row.Place, column), out var time) ? time : null;
        }
        return jobs.InOrder();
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

    private static string[] IdsIn(CsvCell cell) => [.. cell.Text.Split([',', ';', '|'], Tidy).Distinct()];

    private static string ReadMetadata(CsvCell cell) => JsonNodes
        .Parse(Encoding.UTF8.GetBytes(cell.Text), $"{cell.Place}: metadata")
        .AsMapping("it", "a JSON object")
        .ToJson();

    private IEnumerable<CsvCell> CellsOf(string column) =>
        table.Rows.Select(row => CellOf(row, column)).OfType<CsvCell>();

    private CsvCell? CellOf(CsvRecord row, string column) => foreign.Contains(column) ? null : table.Cell(row, column);

    /// <summary>Whether a column has one of our names, but not one value that we could mean by it. Reports have such.</summary>
    private bool IsForeign(string column)
    {
        List<CsvCell> cells = [.. CellsOf(column)];
        return cells is not [] && column switch
        {
            "after" => !cells.SelectMany(IdsIn).Intersect(table.Rows.Select(IdOf)).Any(),
            "metadata" => !cells.Exists(cell => cell.Text.StartsWith('{')),
            "due" when OrderTimes.AreDays(cells) && !OrderTimes.AreDays([.. CellsOf("time")]) => true,
            _ => !OrderTimes.HasLike(cells, CellsOf("time").FirstOrDefault()),
        };
    }

    private string IdOf(CsvRecord row) => table.Cell(row, "id")?.Text ?? $"line-{row.Place.Line}";

    private void CheckHeader(Action<string> warn)
    {
        var place = table.Header.Place;
        if (stops is [])
            throw place.Fault("no column names a place; call them from and to, or stop1, stop2 and so on");
        foreach (var column in DwellColumns.Concat(TimeColumns))
        {
            var hasNumbers = CellsOf(column).Any(cell => CsvNumbers.IsNumber(cell.Text));
            if (hasNumbers && table.UnitOf(column) is { } unit && !IsSeconds(unit))
                throw place.Fault($"{column} must be in seconds, but is in {Wording.Quote(unit)}");
        }
        foreach (var name in foreign)
        {
            var lack = name switch
            {
                "after" => "is the id of a job in this list",
                "metadata" => "is a JSON object",
                _ => "is written like those of the column 'time'",
            };
            warn($"{place}: ignoring the column {Wording.Quote(name)}, since none of its values {lack}");
        }
        foreach (var name in table.Names.Except([.. Columns, .. stops, .. DwellColumns]))
            warn($"{place}: ignoring the column {Wording.Quote(name)}{Wording.Suggestion(name, Columns)}");
    }

    private Dictionary<(Place Row, string Column), double> ReadTimes()
    {
        List<CsvCell> cells = [.. TimeColumns.SelectMany(CellsOf)];
        var areSeconds = cells.Select(cell => cell.Column).Distinct().Any(column => IsSeconds(table.UnitOf(column)));
        var seconds = OrderTimes.Read(cells, numbers, areSeconds);
        return cells.Zip(seconds).ToDictionary(each => (each.First.Place, each.First.Column), each => each.Second);
    }

    private Job ReadJob(CsvRecord row)
    {
        var priority = Number("priority") ?? 0;
        if (!double.IsInteger(priority) || Math.Abs(priority) > JobCheck.HighestPriority)
            throw row.Place.Fault($"priority must be {JobCheck.Priorities}, but is {priority}");
        var given = stops.Where(stop => table.Cell(row, stop) is not null);
        return new Job(IdOf(row), [.. given.Select(StopOf)])
        {
            Robot = Spelled(table.Cell(row, "robot"), robots),
            Type = Spelled(table.Cell(row, "type"), types),
            Priority = (int)priority,
            After = CellOf(row, "after") is { } after ? IdsIn(after) : [],
            Metadata = CellOf(row, "metadata") is { } metadata ? ReadMetadata(metadata) : null,
        };

        double? Number(string column) => table.Cell(row, column) is { } cell ? numbers.Of(cell) : null;

        JobStop StopOf(string column) => new(Spelled(table.Cell(row, column), places))
        {
            Dwell = Number(DwellColumn(column)) ?? Number("dwell") ?? 0,
        };
    }
}

using System.Globalization;
using System.Text.RegularExpressions;
using MaCbs.Formats;
using MaCbs.Formats.Csv;
using MaCbs.Search;

namespace MaCbs.Cli.Bench;

/// <summary>The CSV of a sweep: a row for each run, under a key that covers all that the run depends on.</summary>
internal sealed partial class Journal : IDisposable
{
    private static readonly string[] Columns =
    [
        "map", "instance", "agents", "status", "cost", "lower_bound", "seconds", "tree_nodes", "low_level_states", "merges",
        "largest_meta_agent", "trip_seconds", .. Setting.Relevant.Select(parameter => parameter.Name), "key",
    ];

    private static readonly string[] Statuses = [.. Enum.GetValues<SearchStatus>().Select(status => status.Name()), Outcome.Rejected];

    private readonly Dictionary<string, Outcome> earlier = [];
    private readonly CsvLog log;

    /// <exception cref="InputException">The file cannot be written, or is not a sweep's.</exception>
    public Journal(string path) => log = CsvLog.Open(path, Columns, row => earlier[row.Fields["key"]] = Read(row), EndsInKey().IsMatch);

    /// <summary>The outcome that the file had for a trial when it was opened, or null.</summary>
    public Outcome? Find(Trial trial) => earlier.Count == 0 ? null : earlier.GetValueOrDefault(KeyOf(trial));

    public void Add(Trial trial, Outcome outcome) => log.Append(
    [
        trial.Instance.Map, trial.Instance.Name, $"{trial.Agents}", outcome.Status, $"{outcome.Cost}", $"{outcome.LowerBound}", $"{outcome.Seconds:0.000000}",
        $"{outcome.Work.NodesExpanded}", $"{outcome.Work.StatesExpanded}", $"{outcome.Work.Merges}", $"{outcome.Work.LargestMetaAgent}",
        $"{outcome.TripSeconds}", .. Setting.Relevant.Select(trial.Setting.TextOf), KeyOf(trial),
    ]);

    public void Dispose() => log.Dispose();

    // The letter keeps a spreadsheet from reading it as a number.
    private static string KeyOf(Trial trial) =>
        "k" + Digest.Of($"{trial.Instance.Content(trial.Agents)} {string.Join(' ', Setting.Relevant.Select(trial.Setting.TextOf))}");

    [GeneratedRegex(",\"?k[0-9a-f]{16}\"?\\s*$")]
    private static partial Regex EndsInKey();

    private static Outcome Read(CsvRow row)
    {
        double Number(string column) =>
            double.TryParse(row.Fields[column], NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= 0 && double.IsFinite(number)
                ? number
                : throw row.Place.Fault($"{column} must be a number from 0, but is {Wording.Quote(row.Fields[column])}");
        double? Optional(string column) => row.Fields[column].Length == 0 ? null : Number(column);

        var status = row.Fields["status"];
        if (!Statuses.Contains(status))
            throw row.Place.Fault($"status must be one of {string.Join(", ", Statuses)}, but is {Wording.Quote(status)}");
        var work = new SearchStatistics((long)Number("tree_nodes"), (long)Number("low_level_states"), (int)Number("merges"), (int)Number("largest_meta_agent"));
        return new Outcome(status, (long?)Optional("cost"), (long)Number("lower_bound"), Number("seconds"), work, Optional("trip_seconds"));
    }
}

using System.Collections.Immutable;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Json;
using MaCbs.Formats.Text;
using Microsoft.Data.Sqlite;

namespace MaCbs.Formats.Jobs;

/// <summary>Jobs and lines of history, to and from the rows of the job store.</summary>
internal static class JobRows
{
    public const string JobColumns = "job, number, submitted, state, robot, started, finished, stops_done, awaits, "
        + "reason, changed, priority, due, chosen, confirmed, actions_done, predecessors, spent";

    /// <summary>Stands for <see cref="JobColumns"/> where a line has the job's progress. The line's id follows.</summary>
    public const string EventColumns = "jobs.job, number, submitted, lines.state, lines.robot, lines.started, "
        + "iif(lines.state IN ('queued', 'running'), NULL, finished), lines.stops_done, lines.awaits, lines.reason, "
        + "time, lines.priority, lines.due, lines.chosen, 0, 0, '[]', '{}', line";

    public const string LineColumns = "time, robot, text, author, worker, spent, state, on_time, waited";

    private static StoreJson Json => StoreJson.Default;

    public static string TextOf(Job job) => JsonSerializer.Serialize(
        new JobSpec<double>(
            [.. job.Stops.Select(StopView.Of)], job.Id, job.Robot, job.Type, job.Priority, job.NotBefore, job.Due, job.After,
            job.Metadata is null ? null : JsonElement.Parse(job.Metadata)),
        Json.JobSpecDouble);

    public static object?[] ValuesOf(JobRecord record) =>
    [
        TextOf(record.Job), record.Number, record.Submitted, record.State.Name(), record.Robot, record.Started,
        record.Finished, record.StopsDone, record.Awaits.Name(), record.Reason, record.Changed, record.Priority,
        record.Due, TextOf(record.Chosen), record.IsConfirmed, record.HasDoneActions,
        JsonSerializer.Serialize(record.Predecessors, Json.IReadOnlyListString), TextOf(record.Spent),
    ];

    public static object?[] ValuesOf(HistoryLine line) =>
        [line.Time, line.Robot, line.Text, line.By, line.Worker, TextOf(line.Spent), line.State?.Name(), line.IsOnTime, line.Waited];

    public static string TextOf(IReadOnlyDictionary<int, string> chosen) =>
        JsonSerializer.Serialize(chosen, Json.IReadOnlyDictionaryInt32String);

    public static JobRecord ReadRecord(SqliteDataReader row)
    {
        var job = JobReader.Read(JsonNodes.Parse(Encoding.UTF8.GetBytes(row.GetString(0)), $"job {row.GetInt64(1)}"));
        var chosen = JsonSerializer.Deserialize(row.GetString(13), Json.IReadOnlyDictionaryInt32String)!;
        return new JobRecord(job, row.GetInt64(1), row.GetDouble(2))
        {
            State = Enum.Parse<JobState>(row.GetString(3), ignoreCase: true),
            Robot = row.Text(4),
            Started = row.Number(5),
            Finished = row.Number(6),
            StopsDone = row.GetInt32(7),
            Awaits = Enum.Parse<Awaited>(row.GetString(8), ignoreCase: true),
            Reason = row.GetString(9),
            Changed = row.GetDouble(10),
            Priority = row.GetInt32(11),
            Due = row.Number(12),
            Chosen = chosen.ToImmutableDictionary(),
            IsConfirmed = row.GetBoolean(14),
            HasDoneActions = row.GetBoolean(15),
            Predecessors = JsonSerializer.Deserialize(row.GetString(16), Json.IReadOnlyListString)!.ToArray(),
            Spent = ReadSpent(row.GetString(17)),
        };
    }

    /// <summary>Of <see cref="LineColumns"/>, and then the id.</summary>
    public static HistoryLine ReadLine(SqliteDataReader row) => new(row.GetDouble(0), row.Text(1), row.GetString(2))
    {
        By = row.Text(3),
        Worker = row.Text(4),
        Spent = ReadSpent(row.GetString(5)),
        State = row.Text(6) is { } state ? Enum.Parse<JobState>(state, ignoreCase: true) : null,
        IsOnTime = row.IsDBNull(7) ? null : row.GetBoolean(7),
        Waited = row.Number(8),
        Id = row.GetInt64(9),
    };

    private static string TextOf(JobTime spent) =>
        JsonSerializer.Serialize(spent.Seconds, Json.IReadOnlyDictionaryTimeUseDouble);

    private static JobTime ReadSpent(string text) =>
        new(JsonSerializer.Deserialize(text, Json.IReadOnlyDictionaryTimeUseDouble)!);

    private static string? Text(this SqliteDataReader row, int column) => row.IsDBNull(column) ? null : row.GetString(column);

    private static double? Number(this SqliteDataReader row, int column) => row.IsDBNull(column) ? null : row.GetDouble(column);
}

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    Converters = [typeof(SnakeCase<TimeUse>)])]
[JsonSerializable(typeof(JobSpec<double>))]
[JsonSerializable(typeof(IReadOnlyDictionary<int, string>))]
[JsonSerializable(typeof(IReadOnlyDictionary<TimeUse, double>))]
internal sealed partial class StoreJson : JsonSerializerContext;

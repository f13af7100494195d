using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using MaCbs.Fleet.Jobs;

namespace MaCbs.Formats.Jobs;

/// <summary>A job with its progress, as users are told of it.</summary>
/// <typeparam name="TTime">Seconds in a simulation's result, and a date and a time over HTTP.</typeparam>
internal sealed record JobView<TTime>(
    string Id,
    JobState State,
    [property: Description("The one that has it, or had it.")] string? Robot,
    [property: Description("What it needs of a person: confirmation, recovery or decision.")] string? Awaits,
    [property: Description("Why it does not get on, or why it ended.")] string Reason,
    int StopsDone,
    [property: Description("Unix time, in seconds.")] double Submitted,
    [property: Description("When the first stop was reached.")] double? Started,
    double? Finished,
    [property: Description("The time of the last step in its history.")] double Changed,
    IReadOnlyList<StopView> Stops,
    [property: Description("By the index of a stop that names a group, from 0, the place that was chosen.")]
    IReadOnlyDictionary<int, string> Chosen,
    [property: Description("The robot that the job names.")] string? AskedRobot,
    string? Type,
    int Priority,
    TTime? NotBefore,
    TTime? Due,
    [property: Description("Null unless it has a due time, and is done or has failed.")] bool? OnTime,
    IReadOnlyList<string> After,
    JsonElement? Metadata)
    where TTime : struct
{
    [Description("The seconds that went to each cause. An event and a list leave it out.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? Spent { get; init; }

    [Description("Only where one job is asked for.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<HistoryView>? History { get; init; }
}

internal sealed record HistoryView(
    double Time,
    string? Robot,
    string Text,
    [property: Description("Who gave the command. Null for the planner's own steps.")] string? By,
    [property: Description("The seconds since the line before, by cause.")] IReadOnlyDictionary<string, double> Spent);

internal static class JobViews
{
    /// <param name="record">The job.</param>
    /// <param name="timeOf">Turns the board's seconds into the form of <c>due</c> and <c>not_before</c>.</param>
    public static JobView<TTime> View<TTime>(this JobRecord record, Func<double, TTime> timeOf) where TTime : struct
    {
        var job = record.Job;
        return new JobView<TTime>(
            record.Id,
            record.State,
            record.Robot,
            record.Awaits == Awaited.Nothing ? null : record.Awaits.Name(),
            record.Reason,
            record.StopsDone,
            Math.Round(record.Submitted, 3),
            record.Started is { } started ? Math.Round(started, 3) : null,
            record.Finished is { } finished ? Math.Round(finished, 3) : null,
            Math.Round(record.Changed, 3),
            [.. job.Stops.Select(StopView.Of)],
            record.Chosen,
            job.Robot,
            job.Type,
            record.Priority,
            job.NotBefore is { } notBefore ? timeOf(notBefore) : null,
            record.Due is { } due ? timeOf(due) : null,
            record.IsOnTime,
            job.After,
            job.Metadata is null ? null : JsonElement.Parse(job.Metadata));
    }

    public static HistoryView View(this HistoryLine line) =>
        new(Math.Round(line.Time, 3), line.Robot, line.Text, line.By, line.Spent.View());

    /// <summary>To a tenth of a second, and without the causes that took less.</summary>
    public static Dictionary<string, double> View(this JobTime spent) => spent.Seconds
        .Where(each => each.Value >= 0.05)
        .OrderBy(each => each.Key)
        .ToDictionary(each => each.Key.SnakeName(), each => Math.Round(each.Value, 1));
}

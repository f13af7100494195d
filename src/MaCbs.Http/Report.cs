using System.ComponentModel;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Csv;
using MaCbs.Formats.Jobs;

namespace MaCbs.Http;

/// <summary>What became of the jobs in some period, such as a shift.</summary>
internal sealed record Report(
    DateTimeOffset From,
    DateTimeOffset To,
    [property: Description("All jobs, with or without a robot.")] ReportRow Fleet,
    IReadOnlyList<ReportRow> Robots)
{
    /// <param name="tally">Of the period's lines.</param>
    /// <param name="period">In Unix seconds.</param>
    /// <param name="members">The fleet's robots, which get a row though they did nothing.</param>
    public static Report Of(Tally tally, (double From, double To) period, IEnumerable<string> members)
    {
        List<string> robots = [.. tally.Robots.Union(members).Order(StringComparer.Ordinal)];
        var seconds = period.To - period.From;
        return new Report(
            Moments.ToMoment(period.From),
            Moments.ToMoment(period.To),
            ReportRow.Of(tally, null, robots, seconds),
            robots.ConvertAll(robot => ReportRow.Of(tally, robot, [robot], seconds)));
    }

    /// <summary>The fleet's row comes first, and has no robot's name.</summary>
    public string ToCsv()
    {
        string[] causes = [.. Enum.GetValues<TimeUse>().Select(use => use.SnakeName())];
        string[] header =
        [
            "robot", "done", "cancelled", "failed", "on_time", "late", "share_on_time", "use", "busy_seconds", "lost_seconds",
            .. causes.Select(cause => $"{cause}_seconds"),
        ];
        return string.Concat(Robots.Prepend(Fleet).Select(FieldsOf).Prepend(header).Select(CsvText.Line));

        string[] FieldsOf(ReportRow row)
        {
            double?[] numbers =
            [
                row.Done, row.Cancelled, row.Failed, row.OnTime, row.Late, row.ShareOnTime, row.Use, row.BusySeconds,
                row.LostSeconds, .. causes.Select(cause => row.Spent.GetValueOrDefault(cause)),
            ];
            return [row.Robot ?? "", .. numbers.Select(number => $"{number}")];
        }
    }
}

internal sealed record ReportRow(
    string? Robot,
    long Done,
    long Cancelled,
    long Failed,
    long OnTime,
    [property: Description("The jobs with a due time that were done after it, or failed.")] long Late,
    [property: Description("Of the jobs with a due time. Null where there were none.")] double? ShareOnTime,
    [property: Description("The share of the period in which it had a job.")] double Use,
    double BusySeconds,
    [property: Description("Those of the busy seconds that went neither to driving nor to stops.")] double LostSeconds,
    [property: Description("The jobs' seconds, by cause.")] IReadOnlyDictionary<string, double> Spent)
{
    public static ReportRow Of(Tally tally, string? robot, List<string> workers, double seconds)
    {
        var busy = workers.Aggregate(JobTime.None, (sum, worker) => sum.Plus(tally.Spent(worker)));
        var onTime = tally.OnTime(robot);
        var withDue = onTime + tally.Late(robot);
        return new ReportRow(
            robot,
            tally.Ended(JobState.Done, robot),
            tally.Ended(JobState.Cancelled, robot),
            tally.Ended(JobState.Failed, robot),
            onTime,
            tally.Late(robot),
            withDue == 0 ? null : Math.Round((double)onTime / withDue, 4),
            Math.Round(Math.Min(1, busy.Total / seconds / Math.Max(1, workers.Count)), 4),
            Math.Round(busy.Total, 1),
            Math.Round(Math.Max(0, busy.Lost), 1),
            tally.Spent(robot).View());
    }
}

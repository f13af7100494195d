using System.ComponentModel;
using MaCbs.Fleet.Jobs;

namespace MaCbs.Http;

/// <summary>How the open jobs stand, and how all that the store has ever held have ended.</summary>
internal sealed record JobCounts(
    int Queued,
    int Running,
    long Done,
    long Cancelled,
    long Failed,
    [property: Description("The jobs that wait for a person.")] int NeedAttention,
    [property: Description("The open jobs whose due time has passed.")] int Overdue,
    [property: Description("Done in the last hour, or at that rate since the first of them.")] double PerHour,
    [property: Description("For that time, the oldest first.")] int[] DoneByMinute,
    [property: Description("The queued jobs that no robot can do now, for up to 100 reasons, the oldest first.")]
    IReadOnlyList<BlockedJobs> Blocked);

internal sealed record BlockedJobs(string Reason, int Count, [property: Description("The oldest one's id.")] string First);

/// <summary>Counts jobs for the fleet's status. Only the fleet's thread may use it.</summary>
internal sealed class JobTally
{
    private const double Hour = 3600;
    private const int MostLines = 500_000;
    private const int MostReasons = 100;

    // The reasons are given no more often, and a long queue takes some milliseconds to group.
    private const double SecondsBetweenGroupings = 1;

    private readonly JobBoard board;
    private readonly Queue<double> doneAt = [];
    private readonly double started;
    private List<BlockedJobs> blocked = [];
    private double groupedAt = double.NegativeInfinity;

    public JobTally(JobBoard board)
    {
        this.board = board;
        foreach (var line in LinesOfLastHour().Where(line => line.State == JobState.Done))
            doneAt.Enqueue(line.Time);
        started = doneAt.Count > 0 ? doneAt.Peek() : board.Time;
        board.Changed += Notice;
    }

    public JobCounts Count()
    {
        DropOld();
        var now = board.Time;
        var seconds = Math.Clamp(now - started, 60, Hour);
        var byMinute = new int[(int)Math.Ceiling(seconds / 60)];
        foreach (var time in doneAt)
            byMinute[Math.Clamp(byMinute.Length - 1 - (int)((now - time) / 60), 0, byMinute.Length - 1)]++;
        var (queued, running, awaiting, overdue) = (0, 0, 0, 0);
        foreach (var record in board.StoredOpen)
        {
            queued += record.State == JobState.Queued ? 1 : 0;
            running += record.State == JobState.Running ? 1 : 0;
            awaiting += record.Awaits == Awaited.Nothing ? 0 : 1;
            overdue += record.Due < now ? 1 : 0;
        }
        if (Math.Abs(now - groupedAt) >= SecondsBetweenGroupings)
        {
            blocked = GroupBlocked();
            groupedAt = now;
        }
        var totals = board.Totals;
        return new JobCounts(
            queued, running, totals.Ended(JobState.Done), totals.Ended(JobState.Cancelled), totals.Ended(JobState.Failed),
            awaiting, overdue, Math.Round(Hour * doneAt.Count / seconds), byMinute, blocked);
    }

    private List<BlockedJobs> GroupBlocked() =>
    [
        .. board.StoredOpen
            .Where(record => record is { State: JobState.Queued, Obstacle.BarsAllRobots: true })
            .GroupBy(record => record.Reason)
            .Select(group => (Oldest: group.MinBy(record => record.Number)!, Count: group.Count()))
            .OrderBy(group => group.Oldest.Number)
            .Take(MostReasons)
            .Select(group => new BlockedJobs(group.Oldest.Reason, group.Count, group.Oldest.Id)),
    ];

    private List<HistoryLine> LinesOfLastHour()
    {
        try
        {
            return board.Store.LinesBetween((board.Time - Hour, 0), board.Time, MostLines);
        }
        catch (JobStoreException)
        {
            // The planner reports a store that it cannot read.
            return [];
        }
    }

    private void Notice(JobEvent change)
    {
        if (change.Record.State != JobState.Done)
            return;
        doneAt.Enqueue(change.Time);
        DropOld();
    }

    private void DropOld()
    {
        while (doneAt.Count > 0 && board.Time - doneAt.Peek() > Hour)
            doneAt.Dequeue();
    }
}

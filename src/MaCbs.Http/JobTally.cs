using MaCbs.Fleet.Jobs;

namespace MaCbs.Http;

/// <summary>How the jobs stand, and what has been done since the server started.</summary>
/// <param name="Counts">The open jobs in each state, and all that have ended in each.</param>
/// <param name="NeedAttention">The jobs that wait for a person.</param>
/// <param name="SecondsWaited">By the jobs that are done, until a robot stood at their first stop.</param>
/// <param name="DoneByMinute">For the last hour, the oldest first.</param>
/// <param name="PerHour">Over that time.</param>
internal sealed record JobCounts(IReadOnlyDictionary<JobState, long> Counts, int NeedAttention, double SecondsWaited, int[] DoneByMinute, double PerHour);

/// <summary>Counts jobs as they end. Only the fleet's thread may use it.</summary>
internal sealed class JobTally(JobBoard board)
{
    private const int Minutes = 60;

    private readonly Dictionary<JobState, long> ended = Enum.GetValues<JobState>().ToDictionary(state => state, _ => 0L);
    private readonly Queue<double> doneAt = [];
    private readonly double started = board.Time;
    private double secondsWaited;

    public void Notice(JobRecord record)
    {
        if (record.IsOpen)
            return;
        ended[record.State]++;
        if (record.State != JobState.Done)
            return;
        secondsWaited += record.Started!.Value - record.Submitted;
        doneAt.Enqueue(board.Time);
        DropOld();
    }

    public JobCounts Count()
    {
        DropOld();
        var counts = new Dictionary<JobState, long>(ended);
        var needAttention = 0;
        foreach (var record in board.StoredOpen)
        {
            counts[record.State]++;
            needAttention += record.Awaits == Awaited.Nothing ? 0 : 1;
        }
        var now = board.Time;
        var seconds = Math.Clamp(now - started, 60, 60 * Minutes);
        var byMinute = new int[(int)Math.Ceiling(seconds / 60)];
        foreach (var time in doneAt)
            byMinute[Math.Clamp(byMinute.Length - 1 - (int)((now - time) / 60), 0, byMinute.Length - 1)]++;
        return new JobCounts(counts, needAttention, secondsWaited, byMinute, 3600 * doneAt.Count / seconds);
    }

    private void DropOld()
    {
        while (doneAt.Count > 0 && board.Time - doneAt.Peek() > 60 * Minutes)
            doneAt.Dequeue();
    }
}

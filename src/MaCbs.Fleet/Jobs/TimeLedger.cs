namespace MaCbs.Fleet.Jobs;

/// <summary>Counts where each open job's time has gone since the last step in its history.</summary>
internal sealed class TimeLedger
{
    private readonly Dictionary<string, Account> accounts = [];

    /// <summary>Starts a job's count anew, from the step that it has just made.</summary>
    public void Open(JobRecord record)
    {
        if (!record.IsOpen)
        {
            accounts.Remove(record.Id);
            return;
        }
        var use = record.State == JobState.Queued ? TimeUse.Queue
            : accounts.GetValueOrDefault(record.Id)?.Use is not { } before ? TimeUse.Restart
            : before <= TimeUse.Queue ? TimeUse.Driving
            : before;
        accounts[record.Id] = new Account(JobTime.None, record.GateAt(record.Changed) ?? use, record.Changed, record.ReadyAt);
    }

    /// <summary>From now on an open job's time goes to this use.</summary>
    public void Book(string id, TimeUse use, double now)
    {
        if (accounts[id].Use != use)
            accounts[id] = accounts[id] with { Spent = SpentBy(id, now), Use = use, Since = now };
    }

    public JobTime SpentBy(string id, double now)
    {
        if (accounts.GetValueOrDefault(id) is not var (spent, use, since, readyAt))
            return JobTime.None;

        // No step marks the end of that wait, and a restart counts on from the last step.
        var end = use == TimeUse.NotBefore ? Math.Min(now, Math.Max(since, readyAt)) : now;
        return spent.Plus(use, end - since).Plus(TimeUse.Queue, now - end);
    }

    private sealed record Account(JobTime Spent, TimeUse Use, double Since, double ReadyAt);
}

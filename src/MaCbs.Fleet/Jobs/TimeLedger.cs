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
        accounts[record.Id] = new Account(JobTime.None, record.GateAt(record.Changed) ?? use, record.Changed);
    }

    /// <summary>From now on an open job's time goes to this use.</summary>
    public void Book(string id, TimeUse use, double now)
    {
        if (accounts[id].Use != use)
            accounts[id] = new Account(SpentBy(id, now), use, now);
    }

    public JobTime SpentBy(string id, double now) =>
        accounts.GetValueOrDefault(id) is var (spent, use, since) ? spent.Plus(use, now - since) : JobTime.None;

    private sealed record Account(JobTime Spent, TimeUse Use, double Since);
}

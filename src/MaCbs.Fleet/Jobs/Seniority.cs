namespace MaCbs.Fleet.Jobs;

/// <summary>Keeps any job from starving: every tenth start goes to the oldest job, once that has waited long, whatever its priority.</summary>
internal sealed class Seniority
{
    private const double SecondsToBeOverdue = 600;
    private const int StartsPerTurn = 10;

    private string? favourite;
    private int starts;

    public void Notice(JobRecord record)
    {
        if (record.Id == favourite && record.Started is not null)
        {
            favourite = null;
            starts = 0;
        }
        else if (record.State == JobState.Done)
        {
            starts = Math.Min(starts + 1, StartsPerTurn);
        }
    }

    /// <summary>The id of the job whose turn it is, or null. One that no robot can do is passed over.</summary>
    public string? Favourite(IEnumerable<JobRecord> waiting, double time)
    {
        var overdue = waiting.Where(record => record.Reason == "" && time - record.Submitted > SecondsToBeOverdue);
        favourite = starts + 1 >= StartsPerTurn ? overdue.MinBy(record => record.Number)?.Id : null;
        return favourite;
    }
}

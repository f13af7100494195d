namespace MaCbs.Fleet.Jobs;

/// <summary>Keeps any job from starving: every tenth start goes to the oldest job, once that has waited long, whatever its priority.</summary>
internal sealed class Seniority
{
    public const double SecondsToBeOverdue = 600;

    private const int StartsPerTurn = 10;

    private int starts;

    /// <summary>The id of the job that has been given the turn, or null.</summary>
    public string? Favourite { get; set; }

    public bool IsTurnOfOldest => starts + 1 >= StartsPerTurn;

    public void Notice(JobRecord record)
    {
        if (record.Id == Favourite && record.Started is not null)
        {
            Favourite = null;
            starts = 0;
        }
        else if (record.State == JobState.Done)
        {
            starts = Math.Min(starts + 1, StartsPerTurn);
        }
    }
}

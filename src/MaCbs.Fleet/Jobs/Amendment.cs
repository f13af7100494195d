namespace MaCbs.Fleet.Jobs;

/// <summary>A change to an open job.</summary>
/// <param name="Priority">Null keeps it.</param>
/// <param name="SetsDue">False keeps the due time.</param>
/// <param name="Due">Null for none.</param>
internal sealed record Amendment(int? Priority = null, bool SetsDue = false, double? Due = null)
{
    public static string Words(JobRecord before, JobRecord after)
    {
        string?[] changes =
        [
            after.Priority == before.Priority ? null : $"priority changed from {before.Priority} to {after.Priority}",
            after.Due == before.Due ? null : after.Due is null ? "due time dropped" : "due time changed",
        ];
        return string.Join(", and ", changes.OfType<string>());
    }

    public JobRecord Of(JobRecord record) =>
        record with { Priority = Priority ?? record.Priority, Due = SetsDue ? Due : record.Due };
}

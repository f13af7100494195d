using MaCbs.Fleet.Jobs;

namespace MaCbs.Simulation;

/// <summary>What a fleet made of its jobs. A wait lasts from a job's arrival or not_before until a robot stands at its first stop.</summary>
/// <remarks>The waits are those of the jobs that were done, and null where none was.</remarks>
internal sealed record JobScore(int Done, double PerHour, double? MeanWait, double? Wait95, double? LongestWait)
{
    /// <summary>Of all the jobs with a due time, those that were done by it. Null where none has one.</summary>
    public double? ShareOnTime { get; init; }

    public static JobScore Of(IReadOnlyCollection<JobRecord> jobs)
    {
        List<JobRecord> done = [.. jobs.Where(record => record.State == JobState.Done)];
        var onTime = jobs.Where(record => record.Due is not null).Average(record => record.IsOnTime == true ? 1 : (double?)0);
        if (done is [])
            return new JobScore(0, 0, null, null, null) { ShareOnTime = onTime };
        List<double> waits = [.. done.Select(record => record.Started!.Value - record.ReadyAt).Order()];
        var seconds = done.Max(record => record.Finished!.Value) - jobs.Min(record => record.Submitted);
        return new JobScore(done.Count, 3600 * done.Count / seconds, waits.Average(), waits[(int)Math.Ceiling(0.95 * waits.Count) - 1], waits[^1])
        {
            ShareOnTime = onTime,
        };
    }
}

using MaCbs.Fleet.Jobs;

namespace MaCbs.Simulation;

/// <summary>What a fleet made of its jobs. A wait lasts from a job's arrival until a robot stands at its first stop.</summary>
internal sealed record JobScore(int Done, double PerHour, double MeanWait, double Wait95, double LongestWait)
{
    public static JobScore Of(IReadOnlyCollection<JobRecord> jobs)
    {
        List<JobRecord> done = [.. jobs.Where(record => record.State == JobState.Done)];
        if (done is [])
            return new JobScore(0, 0, 0, 0, 0);
        List<double> waits = [.. done.Select(record => record.Started!.Value - record.Submitted).Order()];
        var seconds = done.Max(record => record.Finished!.Value) - jobs.Min(record => record.Submitted);
        return new JobScore(done.Count, 3600 * done.Count / seconds, waits.Average(), waits[(int)Math.Ceiling(0.95 * waits.Count) - 1], waits[^1]);
    }
}

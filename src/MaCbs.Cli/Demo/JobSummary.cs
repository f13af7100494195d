using System.Text.Json;
using MaCbs.Cli.Results;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Simulation;

namespace MaCbs.Cli.Demo;

/// <summary>Tells what became of a run's jobs and batteries.</summary>
internal static class JobSummary
{
    private const int MostListed = 10;

    /// <summary>Rounded down, so that only all is 100%.</summary>
    public static string PerCent(double share) => $"{Math.Floor(1000 * share) / 10}%";

    public static IEnumerable<string> Lines(FleetRun run)
    {
        var score = JobScore.Of(run.Fleet.Jobs);
        foreach (var record in run.Fleet.Jobs.Where(record => record.State != JobState.Done).Take(MostListed))
            yield return Wording.Printable($"{record.Id}: {record.State.Name()}{(record.Reason == "" ? "" : $": {record.Reason}")}");
        if (run.JobsTotal > 0)
        {
            var done = $"{score.Done} of {Wording.Count(run.JobsTotal, "job")} done";
            yield return score.Done == 0
                ? done
                : $"{done}, {score.PerHour:0} an hour; they waited {score.MeanWait:0} s for a robot on average, "
                    + $"and at most {score.LongestWait:0} s";
        }
        if (score.ShareOnTime is { } share)
            yield return $"{PerCent(share)} of the jobs with a due time were on time";
        if (run.Fleet.LowestCharge is < 1 and var charge)
            yield return charge == 0 ? "a battery ran flat" : $"no battery fell below {Math.Floor(100 * charge)}%";
    }

    public static RunResult AddTo(RunResult result, FleetRun run)
    {
        if (run.JobsTotal == 0)
            return result;
        var score = JobScore.Of(run.Fleet.Jobs);
        return result with
        {
            JobsDone = score.Done,
            JobsPerHour = score.PerHour,
            MeanWait = score.MeanWait,
            Wait95 = score.Wait95,
            ShareOnTime = score.ShareOnTime,
            Jobs = run.Fleet.Jobs.Select(job => job.View(seconds => seconds) with { Spent = job.Spent.View() })
                .Select(job => JsonSerializer.SerializeToElement(job, JobResultJson.Default.JobViewDouble)),
        };
    }
}

using System.Text.Json;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Json;
using MaCbs.Simulation;

namespace MaCbs.Cli.Demo;

/// <summary>Tells what became of a run's jobs and batteries.</summary>
internal static class JobSummary
{
    private const int MostListed = 10;

    public static IEnumerable<string> Lines(FleetRun run)
    {
        var score = JobScore.Of(run.Fleet.Jobs);
        foreach (var record in run.Fleet.Jobs.Where(record => record.State != JobState.Done).Take(MostListed))
            yield return Wording.Printable($"{record.Id}: {record.State.Name()}{(record.Reason == "" ? "" : $": {record.Reason}")}");
        if (run.JobsTotal > 0)
        {
            yield return $"{score.Done} of {Wording.Count(run.JobsTotal, "job")} done, {score.PerHour:0} an hour; "
                + $"they waited {score.MeanWait:0} s for a robot on average, and at most {score.LongestWait:0} s";
        }
        if (run.Fleet.LowestCharge is < 1 and var charge)
            yield return charge == 0 ? "a battery ran flat" : $"no battery fell below {Math.Floor(100 * charge)}%";
    }

    public static void Write(Utf8JsonWriter json, FleetRun run)
    {
        if (run.Fleet.LowestCharge is { } charge)
            json.WriteNumber("lowest_charge", charge);
        if (run.JobsTotal == 0)
            return;
        WriteScore(json, JobScore.Of(run.Fleet.Jobs));
        json.WriteObjects("jobs", run.Fleet.Jobs, json.WriteRecord);
    }

    public static void WriteScore(Utf8JsonWriter json, JobScore score)
    {
        json.WriteNumber("jobs_done", score.Done);
        json.WriteNumber("jobs_per_hour", score.PerHour);
        json.WriteNumber("mean_wait", score.MeanWait);
        json.WriteNumber("wait_95", score.Wait95);
    }
}

using MaCbs.Cli.Results;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Simulation;

namespace MaCbs.Cli.Demo;

/// <summary>Where a run's trace, picture and page go. Null for those that are not wanted.</summary>
internal sealed record RunFiles(string? Trace = null, string? Picture = null, string? Page = null);

/// <summary>What a simulated run leaves behind: its trace, its picture, its page, its summary and its JSON.</summary>
internal sealed class RunRecord(Mission mission, Building building, RunFiles files) : IDisposable
{
    private readonly TraceFile? trace = files.Trace is null ? null : new TraceFile(files.Trace, mission);
    private readonly RunFilm film = new(mission, building);
    private TimeSplit? split;

    public void AddFrame(ISimulatedFleet fleet)
    {
        if ((files.Picture ?? files.Page) is not null)
            film.AddFrame(fleet);
        trace?.Add(fleet);
    }

    /// <summary>Writes the picture and the page, where they were asked for.</summary>
    public void Draw(Invocation call, FleetRun run)
    {
        if (files.Picture is { } picture)
        {
            film.WritePicture(picture, run.Fleet, call.Warn);
            call.Output.WriteLine($"picture: {Path.GetFullPath(picture)}");
        }
        if (files.Page is { } page)
            film.WritePage(page, run.Fleet, SplitOf(run)?.ForPage);
    }

    /// <summary>Prints the summary, writes <c>--out</c>, and returns the exit code.</summary>
    /// <param name="extra">Has the members of the result that only the caller knows.</param>
    public int Conclude(Invocation call, FleetRun run, RunResult? extra = null)
    {
        if (run.Overflow is { } overflow)
            throw new InputException(overflow);
        var (script, watch) = (run.Script, run.Watch);
        foreach (var report in run.Fleet.Reports.Where(IsStuck))
            call.Output.WriteLine(Wording.Printable($"{report.Robot}: {report.Reason}"));
        if (SplitOf(run)?.Sentence is { } sentence)
            call.Output.WriteLine(sentence);
        var served = run.Fleet.GoalsServed.ByStep;
        if (served.Any(each => each.Goals > 0))
        {
            var counts = served.Select(each => $"{each.Goals} {each.Step.Replace('_', ' ')}");
            call.Output.WriteLine($"goals by the step that served them: {string.Join(", ", counts)}");
        }
        foreach (var line in JobSummary.Lines(run))
            call.Output.WriteLine(line);
        var goals = script.GoalsTotal == 0 && run.JobsTotal > 0 ? "ended" : $"{script.GoalsReached} of {Wording.Count(script.GoalsTotal, "goal")} reached";
        call.Output.WriteLine($"{goals} in {run.Fleet.Time:0.0} s, "
            + Wording.Count(watch.Contacts, "contact") + (watch.ClosestApproach is { } gap ? $", closest approach {gap:0.00} m between centres" : ""));
        var result = (extra ?? new RunResult()) with
        {
            GoalsReached = script.GoalsReached,
            GoalsTotal = script.GoalsTotal,
            Seconds = run.Fleet.Time,
            Contacts = watch.Contacts,
            ClosestApproach = watch.ClosestApproach,
            GoalsServed = served.ToDictionary(),
            RobotSeconds = SplitOf(run)?.OnTrips,
            RestSeconds = SplitOf(run)?.AtRest,
            LowestCharge = run.Fleet.LowestCharge,
        };
        call.WriteResult(JobSummary.AddTo(result, run), ResultJson.Default.RunResult);
        return run.Succeeded ? ExitCode.Done : ExitCode.FellShort;
    }

    public void Dispose() => trace?.Dispose();

    private static bool IsStuck(RobotReport report) =>
        report is { Goal: not null, State: RobotState.Rejected or RobotState.Pending or RobotState.Held };

    private TimeSplit? SplitOf(FleetRun run)
    {
        split ??= run.LostTime is { } lostTime ? new TimeSplit(lostTime) : null;
        return split;
    }
}

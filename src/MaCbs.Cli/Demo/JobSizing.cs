using System.Collections.Concurrent;
using System.CommandLine;
using MaCbs.Cli.Bench;
using MaCbs.Cli.Results;
using MaCbs.Fleet.Buildings;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Parameters;
using MaCbs.Simulation;
using MaCbs.Views.Plots;

namespace MaCbs.Cli.Demo;

/// <summary><c>macbs sim</c> with jobs and a number of robots: what fleets of some sizes make of the same jobs.</summary>
internal sealed class JobSizing(Invocation call)
{
    private const string UsualPlot = "macbs-sizing.svg";
    private const double SecondsBetweenRestarts = 1800;

    private readonly int seed = call.Get(FleetChoice.Seed) ?? 1;

    public static Option<string> Sizes { get; } = new("--sizes")
    {
        HelpName = "LIST",
        Description = "Runs the jobs with each number of robots, such as 4,8,12 or 5:50:5, and plots the results.",
    };

    public static Option<string> Plot { get; } = new OutputOption("--plot", "svg")
    {
        HelpName = "F.svg",
        Description = $"Where the plot of --sizes goes. Default: {UsualPlot}.",
    };

    /// <summary>A site's robots, or as many as <c>--robots</c> says, with no goal and no job.</summary>
    public static (Building Building, Mission Mission) Muster(Invocation call, int size, FleetMix mix)
    {
        if (size is < 1 or > Search.MapfSolver.MaxAgents)
            throw new InputException($"give --robots from 1 to {Search.MapfSolver.MaxAgents}, or a site file that has robots");
        call.RequireDrivingMargin();
        var building = call.MakeBuilding(WorkingFleet.Resized(call.ReadSite(), size, mix.TypesOf(size)));
        return (building, new Mission(WorkingFleet.Begin(building, call.Get(FleetChoice.Seed) ?? 1), []));
    }

    /// <summary>The one fleet that <c>--robots</c> and <c>--mix</c> describe.</summary>
    public static (Building Building, Mission Mission) Muster(Invocation call) => FleetMix.Read(call) is [var mix]
        ? Muster(call, call.Get(FleetChoice.Robots) ?? call.ReadSite().Robots.Count, mix)
        : throw new InputException("only --sizes takes more than one --mix");

    public int RunOne(RunFiles files)
    {
        var (building, mission) = Muster(call);
        mission = JobOptions.AddTo(call, mission, building);
        using var record = new RunRecord(mission, building, files);
        using var stop = new StopSignals();
        var (run, fleet) = Play(building, mission, record.AddFrame, stop.Token);
        record.Draw(call, run);
        if (fleet.Restarts > 0)
            call.Output.WriteLine($"the planner was killed and restarted {Wording.Count(fleet.Restarts, "time")}");
        return record.Conclude(call, run);
    }

    public int RunSizes()
    {
        var sizes = SweepArguments.AgentCounts(call.GetRequired(Sizes), Sizes.Name);
        var plot = call.Get(Plot) ?? UsualPlot;
        UserFile.RequireWritable(plot);
        var given = call.Get(FleetChoice.MissionPath) is { } path ? call.ReadMission(path, hasOtherJobs: true).Events.Where(each => each is JobArrival or ZoneEvent or LiftEvent) : [];
        var fleets = FleetMix.Read(call)
            .SelectMany(mix => sizes, (mix, size) => (Mix: mix.Name, Size: size, Start: Muster(call, size, mix)))
            .ToList();
        var largest = fleets.MaxBy(fleet => fleet.Size).Start;
        var events = JobOptions.AddTo(call, largest.Mission with { Events = [.. given] }, largest.Building).Events;
        List<JobArrival> jobs = [.. events.OfType<JobArrival>()];
        if (jobs is [])
            throw new InputException("--sizes needs jobs: give --jobs, --random-jobs, or a mission that has some");
        using var stop = new StopSignals();
        var runs = Partitioner.Create(fleets, EnumerablePartitionerOptions.NoBuffering)
            .AsParallel()
            .AsOrdered()
            .WithMergeOptions(ParallelMergeOptions.NotBuffered)
            .Select(fleet => (fleet.Mix, fleet.Size, Play(
                fleet.Start.Building, fleet.Start.Mission with { Events = events }, _ => { }, stop.Token).Run));
        List<SizeResult> results = [];
        var successes = 0;
        call.Output.WriteLine("robots  jobs done  jobs an hour  mean wait  95% wait  on time");
        foreach (var (mix, size, run) in runs.AsEnumerable().TakeWhile(_ => !stop.Token.IsCancellationRequested))
        {
            var score = JobScore.Of(run.Fleet.Jobs);
            results.Add(SizeResult.Of(size, score, mix));
            successes += run.Succeeded ? 1 : 0;
            call.Output.WriteLine(RowOf(results[^1]) + Shortfall(run, score));
        }
        var whole = new SizesResult(results, jobs.Count, DemandOf(jobs));
        if (results is not [])
        {
            SvgPlot.Write(plot, SizingPlot.Of(whole));
            call.Output.WriteLine($"plot: {Path.GetFullPath(plot)}");
        }
        call.WriteResult(whole, ResultJson.Default.SizesResult);
        return successes == fleets.Count ? ExitCode.Done : ExitCode.FellShort;
    }

    private static double? DemandOf(List<JobArrival> jobs)
    {
        var seconds = jobs.Max(each => each.Job.ReadyAt(each.Time)) - jobs.Min(each => each.Time);
        return seconds > 0 ? 3600 * jobs.Count / seconds : null;
    }

    private static string Seconds(double? wait) => wait is null ? "-" : $"{wait:0} s";

    private static string RowOf(SizeResult result)
    {
        var onTime = result.ShareOnTime is { } share ? JobSummary.PerCent(share) : "-";
        var figures = $"{result.Robots,6}  {result.JobsDone,9}  {result.JobsPerHour,12:0}  {Seconds(result.MeanWait),9}  "
            + $"{Seconds(result.Wait95),8}  {onTime,7}";
        return result.Mix is null ? figures : $"{figures}  {Wording.Printable(result.Mix)}";
    }

    private static string Shortfall(FleetRun run, JobScore score) =>
        run.Overflow is { } overflow ? $"  {overflow}"
        : run.Watch.Contacts > 0 ? $"  {Wording.Count(run.Watch.Contacts, "contact")}"
        : run.Fleet.LowestCharge == 0 ? "  a battery ran flat"
        : score.Done < run.JobsTotal ? $"  {run.JobsTotal - score.Done} not done"
        : "";

    private (FleetRun Run, InProcessFleet Fleet) Play(Building building, Mission mission, Action<ISimulatedFleet> onFrame, CancellationToken stop)
    {
        var parameters = call.ReadParameters();
        var mishaps = call.Get(SizingRun.Rough) ? Mishaps.Rough with { RestartsPerSecond = 1 / SecondsBetweenRestarts } : new Mishaps();
        var fleet = new InProcessFleet(mission, building, parameters.SearchOptions, mishaps with { Seed = seed })
        {
            QueueOrder = parameters.Get(PlannerParameters.QueueOrder),
        };
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, building), parameters.SearchOptions.TimeLimit)
        {
            LostTime = call.Get(Sizes) is null ? new LostTime(building) : null,
        };
        run.Run(() => onFrame(fleet), stop);
        return (run, fleet);
    }
}

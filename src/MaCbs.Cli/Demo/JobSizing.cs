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

    public static Option<string> Plot { get; } = new("--plot") { HelpName = "F.svg", Description = $"Where the plot of --sizes goes. Default: {UsualPlot}." };

    /// <summary>A site's robots, or as many as <c>--robots</c> says, with no goal and no job.</summary>
    public static (Building Building, Mission Mission) Muster(Invocation call, int size)
    {
        if (size is < 1 or > Search.MapfSolver.MaxAgents)
            throw new InputException($"give --robots from 1 to {Search.MapfSolver.MaxAgents}, or a site file that has robots");
        call.RequireDrivingMargin();
        var building = call.MakeBuilding(WorkingFleet.Resized(call.ReadSite(), size));
        return (building, new Mission(WorkingFleet.Begin(building, call.Get(FleetChoice.Seed) ?? 1), []));
    }

    public int RunOne(RunFiles files)
    {
        var (building, mission) = Muster(call, call.Get(FleetChoice.Robots) ?? call.ReadSite().Robots.Count);
        mission = JobOptions.AddTo(call, mission, building);
        using var record = new RunRecord(mission, files);
        using var stop = new StopSignals();
        var (run, fleet) = Play(building, mission, record.AddFrame, stop.Token);
        record.Draw(call, building, run);
        if (fleet.Restarts > 0)
            call.Output.WriteLine($"the planner was killed and restarted {Wording.Count(fleet.Restarts, "time")}");
        return record.Conclude(call, run);
    }

    public int RunSizes()
    {
        var sizes = SweepArguments.AgentCounts(call.GetRequired(Sizes), Sizes.Name);
        var given = call.Get(FleetChoice.MissionPath) is { } path ? call.ReadMission(path, hasOtherJobs: true).Events.Where(each => each is JobArrival or ZoneEvent or LiftEvent) : [];
        var largest = Muster(call, sizes.Max());
        var events = JobOptions.AddTo(call, largest.Mission with { Events = [.. given] }, largest.Building).Events;
        if (!events.OfType<JobArrival>().Any())
            throw new InputException("--sizes needs jobs: give --jobs, --random-jobs, or a mission that has some");
        using var stop = new StopSignals();
        List<(int Robots, JobScore Score, bool Succeeded)> results = [];
        call.Output.WriteLine("robots  jobs done  jobs an hour  mean wait  95% wait");
        foreach (var size in sizes)
        {
            var (building, mission) = Muster(call, size);
            var (run, _) = Play(building, mission with { Events = events }, _ => { }, stop.Token);
            if (stop.Token.IsCancellationRequested)
                break;
            var score = JobScore.Of(run.Fleet.Jobs);
            results.Add((size, score, run.Succeeded));
            call.Output.WriteLine($"{size,6}  {score.Done,9}  {score.PerHour,12:0}  {score.MeanWait,7:0} s  {score.Wait95,6:0} s{Shortfall(run, score)}");
        }
        if (results is not [])
            Draw([.. results.Select(result => (result.Robots, result.Score))]);
        var scores = results.Select(result => SizeResult.Of(result.Robots, result.Score));
        call.WriteResult(new SizesResult(scores), ResultJson.Default.SizesResult);
        return results.Count == sizes.Count && results.TrueForAll(result => result.Succeeded) ? ExitCode.Done : ExitCode.FellShort;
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
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, building), parameters.SearchOptions.TimeLimit) { LostTime = new LostTime(building) };
        run.Run(() => onFrame(fleet), stop);
        return (run, fleet);
    }

    private void Draw(List<(int Robots, JobScore Score)> results)
    {
        var robots = PlotAxis.Linear("robots", results.Max(result => result.Robots));
        var throughput = new PlotPanel("Throughput", [Line("jobs an hour", 0, score => score.PerHour)]);
        var waits = new PlotPanel("Wait for a robot", [Line("mean wait", 1, score => score.MeanWait), Line("95% wait less", 2, score => score.Wait95)])
        {
            Y = PlotAxis.Linear("seconds", results.Max(result => result.Score.Wait95)),
        };
        var path = call.Get(Plot) ?? UsualPlot;
        SvgPlot.Write(path, new LinePlot("Fleet size", robots, PlotAxis.Linear("jobs an hour", results.Max(result => result.Score.PerHour)), [throughput, waits]));
        call.Output.WriteLine($"plot: {Path.GetFullPath(path)}");

        PlotLine Line(string label, int colour, Func<JobScore, double> measure) =>
            new(new PlotSeries(label, colour, 0), [.. results.Select(result => ((double)result.Robots, measure(result.Score)))]);
    }
}

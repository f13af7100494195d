using System.CommandLine;
using MaCbs.Cli.Demo;
using MaCbs.Formats;
using MaCbs.Formats.Missions;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs sim</c> runs a user's mission on a simulated fleet, and <c>macbs demo</c> runs our own.</summary>
internal static class SimCommand
{
    private const string DemoPicture = "macbs-demo.png";

    private static readonly Option<bool> Fast = new("--fast") { Description = "Runs in this process on a simulated clock, with no network." };
    private static readonly OutputOption Trace =
        new("--trace", "jsonl") { HelpName = "F.jsonl", Description = "Writes the poses, 25 times a second." };

    private static readonly OutputOption Picture =
        new("--picture", "png") { HelpName = "F.png", Description = "Draws the robots' tracks on the map." };

    private static readonly Option<bool> Vda5050 = new("--vda5050") { Description = "Makes half of the robots VDA 5050 vehicles, on an embedded MQTT broker." };

    private static readonly Option<bool> Layout =
        new("--layout") { Description = "Runs forklifts with jobs on a plant's LIF layout, with no map." };

    private static readonly Option<bool> Clinic =
        new("--building") { Description = "Runs porters with jobs on three floors, with two lifts and five doors." };

    private static Option[] Records => [Trace, Picture, SharedOptions.Html];

    public static Command Create() => SharedOptions.Command(
        "sim",
        "Runs a mission, jobs or random goals on simulated robots, until all is done or nothing can move.",
        [
            .. SharedOptions.Floor, FleetChoice.MissionPath, Fast, .. Records, .. SizingRun.Options,
            JobOptions.Table, JobOptions.Columns, JobOptions.PerHour, JobOptions.DueWithin, FleetMix.Option,
            JobSizing.Sizes, JobSizing.Plot, ServedRun.Serve,
        ],
        Simulate);

    public static Command CreateDemo() => SharedOptions.Command(
        "demo",
        $"Runs the planner node and simulated robots in a warehouse, on loopback, and leaves {DemoPicture}.",
        [Fast, .. Records, ServedRun.Serve, Vda5050, Layout, Clinic],
        Demonstrate);

    private static int Simulate(Invocation call)
    {
        if (call.Get(JobOptions.Table) is null)
            call.Refuse([JobOptions.Columns], "a run without --jobs");
        if (call.Get(ServedRun.Serve))
        {
            call.Refuse([FleetChoice.MissionPath, FleetChoice.Stations, JobOptions.Table, JobSizing.Sizes, SizingRun.Seconds, SizingRun.Rough], "--serve");
            call.Refuse([Fast, .. Records, JobOptions.DueWithin, JobSizing.Plot, SharedOptions.Out], "--serve");
            return call.Get(JobOptions.PerHour) is null or 0
                ? ServedRun.Run(call)
                : throw new InputException("--serve keeps the fleet busy by itself; only --random-jobs 0 goes with it, which leaves the jobs to you");
        }
        if (call.Get(JobSizing.Sizes) is not null)
        {
            call.Refuse([FleetChoice.Robots, FleetChoice.Stations, .. Records], "--sizes");
            return new JobSizing(call).RunSizes();
        }
        call.Refuse([JobSizing.Plot], "a run without --sizes");
        var path = call.Get(FleetChoice.MissionPath);
        if (path is null && JobOptions.AreGiven(call))
        {
            call.Refuse([FleetChoice.Stations], "jobs");
            return new JobSizing(call).RunOne(Files(call));
        }
        if (path is null == !SizingRun.IsAskedFor(call))
            throw new InputException("give either --mission, or --robots with its options");
        call.Refuse([FleetMix.Option], path is null ? "random goals" : "a mission's own robots");
        call.Refuse(path is null ? [JobOptions.DueWithin] : [], "random goals");
        if (path is null)
            return SizingRun.Run(call, Files(call));
        var scenario = new Scenario(call, call.ReadMission(path, JobOptions.AreGiven(call)));
        scenario.AddJobsOfOptions();
        return Run(scenario, call, Files(call));
    }

    private static int Demonstrate(Invocation call)
    {
        var folder = Directory.CreateTempSubdirectory("macbs-demo-");
        try
        {
            return Demonstrate(call, DemoFiles.ExtractTo(folder.FullName));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static int Demonstrate(Invocation call, DemoFiles files)
    {
        var (site, jobs) = call.Get(Layout) ? (files.PlantSite, files.PlantMission)
            : call.Get(Clinic) ? (files.ClinicSite, files.ClinicMission)
            : (null, null);
        if (call.Get(Layout))
            call.Refuse([Clinic], "--layout");
        call.UsualMapPath = site is null ? files.Map : null;
        if (call.Get(ServedRun.Serve))
        {
            call.Refuse([Fast, Vda5050, .. Records, SharedOptions.Out], "--serve");
            call.UsualSitePath = site ?? files.JobSite;
            return ServedRun.Run(call);
        }
        if (call.Get(Vda5050))
        {
            call.Refuse([Fast, Layout, Clinic], "--vda5050");
            site = files.VehicleSite;
        }
        call.UsualSitePath = site ?? "";
        var picture = call.Get(Picture) ?? DemoPicture;
        UserFile.RequireWritable(picture);
        var mission = jobs is null ? MissionFile.Read(files.Mission, call.Warn) : call.ReadMission(jobs);
        return Run(new Scenario(call, mission), call, Files(call) with { Picture = picture });
    }

    private static RunFiles Files(Invocation call) => new(call.Get(Trace), call.Get(Picture), call.Get(SharedOptions.Html));

    private static int Run(Scenario scenario, Invocation call, RunFiles files)
    {
        using var record = new RunRecord(scenario.Mission, scenario.Building, files);
        using var stop = new StopSignals();
        var run = call.Get(Fast) ? scenario.RunInProcess(record, stop.Token) : scenario.RunAsNodes(record, stop.Token);
        record.Draw(call, run);
        return record.Conclude(call, run);
    }
}

using System.CommandLine;
using MaCbs.Cli.Demo;
using MaCbs.Formats;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs sim</c> runs a user's mission on a simulated fleet, and <c>macbs demo</c> runs our own.</summary>
internal static class SimCommand
{
    private const string DemoPicture = "macbs-demo.png";

    private static readonly Option<bool> Fast = new("--fast") { Description = "Runs in this process on a simulated clock, with no network." };
    private static readonly Option<string> Trace = new("--trace") { HelpName = "F.jsonl", Description = "Writes the poses, 25 times a second." };
    private static readonly Option<string> Picture = new("--picture") { HelpName = "F.png", Description = "Draws the robots' tracks on the map." };

    public static Command Create() => SharedOptions.Command(
        "sim",
        "Runs a mission, or random goals, on simulated robots, until every goal is reached or nothing can move.",
        [.. SharedOptions.Floor, FleetChoice.MissionPath, Fast, Trace, Picture, SharedOptions.Html, .. SizingRun.Options],
        call => (call.Get(FleetChoice.MissionPath), SizingRun.IsAskedFor(call)) switch
        {
            ({ } mission, false) => Run(new Scenario(call, call.ReadMap(), call.ReadMission(mission), call.ReadKeepOut()), call, Files(call)),
            (null, true) => SizingRun.Run(call, Files(call)),
            _ => throw new InputException("give either --mission, or --robots with its options"),
        });

    public static Command CreateDemo() => SharedOptions.Command(
        "demo",
        $"Runs the planner node and simulated robots in a warehouse, on loopback, and leaves {DemoPicture}.",
        [Fast, Trace, Picture, SharedOptions.Html],
        call => Run(Scenario.Demo(call), call, Files(call) with { Picture = call.Get(Picture) ?? DemoPicture }));

    private static RunFiles Files(Invocation call) => new(call.Get(Trace), call.Get(Picture), call.Get(SharedOptions.Html));

    private static int Run(Scenario scenario, Invocation call, RunFiles files)
    {
        using var record = new RunRecord(scenario.Mission, files);
        using var stop = new StopSignals();
        var run = call.Get(Fast) ? scenario.RunInProcess(record, stop.Token) : scenario.RunAsNodes(record, stop.Token);
        record.Draw(call, scenario.Map, scenario.Planner, run);
        return record.Conclude(call, run);
    }
}

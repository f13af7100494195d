using System.CommandLine;
using MaCbs.Cli.Demo;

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
        "Runs a mission on simulated robots, until every goal is reached or nothing can move.",
        [SharedOptions.Map, SharedOptions.Mission, SharedOptions.KeepOut, Fast, Trace, Picture],
        call => Run(new Scenario(call, call.ReadMap(), call.ReadMission(), call.ReadKeepOut()), call, call.Get(Picture)));

    public static Command CreateDemo() => SharedOptions.Command(
        "demo",
        $"Runs the planner node and simulated robots in a warehouse, on loopback, and leaves {DemoPicture}.",
        [Fast, Trace, Picture],
        call => Run(Scenario.Demo(call), call, call.Get(Picture) ?? DemoPicture));

    private static int Run(Scenario scenario, Invocation call, string? picture)
    {
        using var record = new RunRecord(scenario.Mission, call.Get(Trace));
        using var stop = new StopSignals();
        var run = call.Get(Fast) ? scenario.RunInProcess(record, stop.Token) : scenario.RunAsNodes(record, stop.Token);
        if (picture is not null)
        {
            record.WritePicture(picture, scenario.Map, scenario.Options.RobotRadius, run);
            call.Output.WriteLine($"picture: {Path.GetFullPath(picture)}");
        }
        return RunRecord.Conclude(call, run);
    }
}

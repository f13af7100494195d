using System.CommandLine;
using MaCbs.Cli.Demo;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs fleet</c>: a map, simulated robots and their goals, for a planner node that the user started.</summary>
internal static class FleetCommand
{
    public static Command Create() => SharedOptions.Command(
        "fleet",
        "Publishes a map and plays a mission on simulated robots, for a running planner node that has them in 'robots'.",
        [SharedOptions.Map, SharedOptions.Site, SharedOptions.SpeedMask, SharedOptions.Mission, SharedOptions.Namespace],
        call =>
        {
            var scenario = new Scenario(call, call.ReadMission());
            using var record = new RunRecord(scenario.Mission, scenario.Building, new RunFiles());
            using var stop = new StopSignals();
            return record.Conclude(call, scenario.RunBesidePlanner(call.ReadNamespace(), record, stop.Token));
        });
}

using System.CommandLine;
using MaCbs.Fleet.Buildings;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Parameters;
using MaCbs.Ros;
using MaCbs.Simulation.Network.Robots;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs dispatch</c>: a map and goals for a running planner whose robots are elsewhere, until SIGINT or SIGTERM.</summary>
internal static class DispatchCommand
{
    public static Command Create() => SharedOptions.Command(
        "dispatch",
        "Publishes a map for a running planner node, and gives each robot its next goal when it has reached the last.",
        [.. SharedOptions.Floor, .. FleetChoice.Options, SharedOptions.Namespace],
        Run,
        hasJsonResult: false);

    private static int Run(Invocation call)
    {
        using var stop = new StopSignals();

        // The node reads the maps of a site's floors itself.
        var (map, keepOut, speeds) = call.ReadFloors() is [{ Name: "" }] ? call.ReadMaps("") : new FloorMaps(null);
        var (mission, endless) = FleetChoice.Read(call);
        if (mission.Events.OfType<StallEvent>().Any())
            call.Warn("the mission's stalls are left out, since only the robots of 'macbs sim' and 'macbs fleet' can be told to stall");

        if (mission.Events.OfType<LiftEvent>().Any())
            call.Warn("the mission's lift events are left out, since only 'macbs sim' and 'macbs fleet' have lifts");
        var arguments = new RosArguments(Dispatcher.Name, ["-r", $"__ns:={call.ReadNamespace()}"]);
        using var log = NodeLog.Create(arguments);
        using var transport = Transports.Open(arguments.Names, log);
        PlannerLink.PublishFloor(transport, map, keepOut, TimeProvider.System, speeds?.Grid);
        Dispatcher.Start(transport, mission, endless, TimeProvider.System, log);
        if (map is not null)
            log.Information("publishes {Map:l}", arguments.Names.ResolveTopic("map"));
        if (mission.Robots.Count > 0)
            log.Information("has goals for {Robots:l}, and gives them once {Planner:l} has seen each", Wording.Count(mission.Robots.Count, "robot"), arguments.Names.ResolveTopic(PlannerParameters.NodeName));
        while (!stop.Token.IsCancellationRequested)
            transport.SpinOnce(TimeSpan.FromMilliseconds(100));
        return ExitCode.Done;
    }
}

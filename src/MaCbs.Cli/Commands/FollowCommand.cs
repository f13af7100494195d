using System.CommandLine;
using MaCbs.Ros;
using MaCbs.Ros.Following;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs follow</c>: drives one robot along its released waypoints, until SIGINT or SIGTERM.</summary>
internal static class FollowCommand
{
    public static Command Create()
    {
        var arguments = new Argument<string[]>("ros-args") { Description = "As for any node. The namespace is the robot's: -r __ns:=/robot1." };
        var command = new Command("follow", "Drives a robot along its plan: through cmd_vel, or through Nav2 with -p follow_with:=nav2.") { arguments };
        command.SetAction(parsed => Run(new RosArguments(FollowerNode.Name, RosWords.Of(parsed, arguments))));
        return command;
    }

    private static int Run(RosArguments arguments)
    {
        using var stop = new StopSignals();
        using var log = NodeLog.Create(arguments);
        var parameters = arguments.ReadParameters(fault => log.Warning("{Fault:l} (ignored)", fault));
        using var transport = Transports.Open(arguments.Names, log);
        using var node = new FollowerNode(transport, parameters, TimeProvider.System, log);
        log.Information("drives {Output:l} by {Input:l}, on {Transport:l}", node.Output, transport.Names.ResolveTopic("motion_plan"), transport.Description);
        node.Run(stop.Token);
        return ExitCode.Done;
    }
}

using System.CommandLine;
using System.Globalization;
using MaCbs.Fleet;
using MaCbs.Formats;
using MaCbs.Ros;
using MaCbs.Ros.Simulated;
using MaCbs.Simulation;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs robot</c>: one simulated robot as a ROS 2 node.</summary>
internal static class RobotCommand
{
    public static Command Create()
    {
        var start = new Option<string>("--start") { HelpName = "x,y,yaw", Description = "Its first pose, in the map frame.", Required = true };
        var rosArguments = new Argument<string[]>("ros-args") { Description = "As for any node. The namespace is the robot's name." };
        var command = new Command("robot", "Runs one simulated differential-drive robot as a ROS 2 node.") { start, rosArguments };
        command.SetAction(parsed => Run(ParsePose(parsed.GetRequiredValue(start)), new RosArguments(SimulatedRobotNode.Name, RosWords.Of(parsed, rosArguments))));
        return command;
    }

    private static int Run(Pose start, RosArguments arguments)
    {
        using var stop = new StopSignals();
        using var log = NodeLog.Create(arguments);
        var options = arguments.ReadParameters(fault => log.Warning("{Fault:l}", fault)).FleetOptions;
        using var transport = Transports.Open(arguments.Names, log);
        SimulatedRobotNode.Run(transport, new SimulatedRobot(start, options), TimeProvider.System, log, stop.Token);
        return ExitCode.Done;
    }

    private static Pose ParsePose(string text) =>
        Array.ConvertAll(text.Split(','), part => double.TryParse(part, CultureInfo.InvariantCulture, out var number) ? number : double.NaN)
            is [var x, var y, var yaw] && new Pose(x, y, yaw) is { IsFinite: true } pose
            ? pose
            : throw new InputException($"--start must be three numbers, x,y,yaw, but is {Wording.Quote(text)}");
}

using System.CommandLine;
using System.Globalization;
using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Sites;
using MaCbs.Ros;
using MaCbs.Simulation;
using MaCbs.Simulation.Network.Robots;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs robot</c>: one simulated robot as a ROS 2 node.</summary>
internal static class RobotCommand
{
    public static Command Create()
    {
        var start = new Option<string>("--start") { HelpName = "x,y,yaw", Description = "Its first pose, in the map frame.", Required = true };
        var charge = new Option<double?>("--charge")
        {
            HelpName = "C",
            Description = "Its first charge, from 0 to 1, where site_file gives it a battery. Default: 1.",
            CustomParser = OptionValues.Real,
        };
        var floor = new Option<string>("--floor")
        {
            HelpName = "NAME",
            Description = "The floor of that pose, where site_file has several. Default: the robot's there.",
        };
        var rosArguments = new Argument<string[]>("ros-args") { Description = "As for any node. The namespace is the robot's name." };
        var command = new Command("robot", "Runs one simulated differential-drive robot as a ROS 2 node.")
        {
            start, floor, charge, rosArguments,
        };
        command.SetAction(parsed => Run(
            ParsePose(parsed.GetRequiredValue(start)),
            parsed.GetValue(floor),
            parsed.GetValue(charge) ?? 1,
            new RosArguments(SimulatedRobotNode.Name, RosWords.Of(parsed, rosArguments))));
        return command;
    }

    private static int Run(Pose start, string? floor, double charge, RosArguments arguments)
    {
        if (charge is not (>= 0 and <= 1))
            throw new InputException($"--charge must be from 0 to 1, but is {charge}");
        using var stop = new StopSignals();
        using var log = NodeLog.Create(arguments);
        var parameters = arguments.ReadParameters(fault => log.Warning("{Fault:l}", fault));
        DrivingMargin.Require(parameters.FleetOptions);
        var site = parameters.SitePath() == "" ? Site.Empty : SiteFile.Read(parameters.SitePath());

        // The planner's namespace may stand before the robot's name.
        var names = site.Robots.Select(robot => robot.Name).Where(name => arguments.Names.Namespace.EndsWith($"/{name.TrimStart('/')}", StringComparison.Ordinal));
        var own = arguments.Names.Namespace;
        var name = names.MaxBy(each => each.Length)?.TrimStart('/') ?? own.Split('/')[^1];
        var body = new SimulatedRobot(start, parameters.FleetOptions, FloorOf(site, floor ?? site.FloorOf(name)))
        {
            Battery = SimulatedBattery.Of(name, site, charge),
        };
        using var transport = Transports.Open(arguments.Names, log);
        using var node = new SimulatedRobotNode(transport, body, site, own[..^name.Length], TimeProvider.System, log);
        node.Run(stop.Token);
        return ExitCode.Done;
    }

    private static string FloorOf(Site site, string? named) => site.FindFloor(named ?? "") ?? throw new InputException(
        named is null ? "the site has several floors, so give --floor" : $"--floor: {site.NoSuchFloor(named)}");

    private static Pose ParsePose(string text) =>
        Array.ConvertAll(text.Split(','), part => double.TryParse(part, CultureInfo.InvariantCulture, out var number) ? number : double.NaN)
            is [var x, var y, var yaw] && new Pose(x, y, yaw) is { IsFinite: true } pose
            ? pose
            : throw new InputException($"--start must be three numbers, x,y,yaw, but is {Wording.Quote(text)}");
}

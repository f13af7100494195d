using System.CommandLine;
using MaCbs.Formats;
using MaCbs.Views.Worlds;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs world</c>: a Gazebo world of a map, with or without robots.</summary>
internal static class WorldCommand
{
    private static readonly OutputOption Out =
        new("--out", "sdf") { HelpName = "F.sdf", Description = "Where the world goes. Default: the map's name, here." };

    private static readonly Option<GazeboRelease> Release = new("--gazebo")
    {
        HelpName = "harmonic|fortress",
        Description = "The release whose names the systems get. Default: harmonic.",
        CustomParser = OptionValues.Choice<GazeboRelease>,
    };

    private static readonly Option<double?> Tolerance = new("--tolerance")
    {
        HelpName = "M",
        Description = "Metres by which an occupied cell may stick out of its box. More makes fewer boxes, and 0 leaves no cell out. Default: 0.06.",
        CustomParser = OptionValues.Real,
    };

    private static readonly Option<bool> Lidars = new("--lidar") { Description = "Gives each robot a lidar, for a localiser such as AMCL." };

    public static Command Create() => SharedOptions.Command(
        "world",
        "Turns a map_server map into a Gazebo world, with a robot at each start.",
        [
            SharedOptions.Map, SharedOptions.KeepOut, SharedOptions.Site, SharedOptions.FloorName,
            .. FleetChoice.Options, Release, Lidars, Tolerance, Out,
        ],
        Run,
        hasJsonResult: false);

    private static int Run(Invocation call)
    {
        var tolerance = call.Get(Tolerance) ?? 0.06;
        if (tolerance is not (>= 0 and <= 1))
            throw new InputException($"--tolerance must be from 0 to 1 m, but is {tolerance}");
        var options = call.ReadParameters().FleetOptions;
        var name = call.RequireFloor("a world");
        var floor = call.ReadFloors().First(each => each.Name == name);
        var stem = Path.GetFileNameWithoutExtension(floor.MapFile ?? call.SitePath);
        var path = call.Get(Out) ?? $"{stem}.sdf";
        UserFile.RequireWritable(path);
        var site = name == "" ? call.ReadSite() : call.ReadSite().On(floor);
        var map = call.ReadMaps(name).Map ?? Fleet.Sites.OpenFloor.Round(site, options);
        var robots = FleetChoice.Read(call).Mission.Robots.Where(robot => robot.Floor == name).ToList();
        if (robots.FirstOrDefault(robot => IsReserved(robot.Name)) is { Name: var reserved })
            throw new InputException($"a Gazebo world keeps the name {Wording.Quote(reserved)} for itself; rename that robot");

        var walls = BoxCover.Of(map, options, tolerance);
        foreach (var fault in Starts.Faults(robots, TypeOf, map, walls))
            call.Warn(fault);
        var steered = robots.Select(robot => robot.Name).Where(robot => TypeOf(robot).IsSteered).ToList();
        if (steered.Count > 0 && !WorldFile.CanSteer(call.Get(Release)))
        {
            call.Warn("Fortress steers too slowly to follow a route, so a differential drive stands in for the steered "
                + $"wheels of {string.Join(", ", steered)}; Harmonic has them");
        }
        if (site.Thresholds is not [])
            call.Warn("the world has no lifts and no doors: their ways stand open");
        WorldFile.Write(path, map, walls, robots, TypeOf, call.Get(Release), call.Get(Lidars));
        call.Output.WriteLine(Wording.Printable($"{path}: {walls.Count} {(walls.Count == 1 ? "box" : "boxes")} and {Wording.Count(robots.Count, "robot")}"));
        return ExitCode.Done;

        Fleet.Sites.RobotType TypeOf(string robot) => site.TypeOf(robot, options);
    }

    private static bool IsReserved(string name) => name is WorldFile.Site or "sun" or "world" or ['_', '_', .., '_', '_'];
}

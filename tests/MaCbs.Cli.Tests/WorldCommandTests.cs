using System.Xml.Linq;
using MaCbs.Views.Worlds;

namespace MaCbs.Cli.Tests;

public class WorldCommandTests : CommandTest
{
    private readonly DemoFiles demo;
    private string errors;

    public WorldCommandTests() => demo = DemoFiles.ExtractTo(Folder);

    [Fact]
    public void The_shipped_world_is_that_of_the_demos_map() => Assert.Equal(Sdf.Pattern("warehouse.sdf").ToString(), World("--map", demo.Map).ToString());

    [Fact]
    public void A_wall_stands_where_its_cells_are_on_a_map_with_a_turned_origin()
    {
        Save("m.pgm", "P2 4 3 255\n255 255 0 0\n255 255 255 255\n255 255 255 255\n");
        var map = Save("m.yaml", "{image: m.pgm, resolution: 0.5, origin: [-3, 7, 0.25], negate: 0, occupied_thresh: 0.65, free_thresh: 0.196}");

        var site = World("--map", map).Descendants("model").Single();

        Assert.Equal("-3 7 0 0 0 0.25", site.Element("pose").Value);
        var wall = site.Elements("link").Last().Elements("collision").Single();
        Assert.Equal(("1.5 1.25 0.4 0 0 0", "1 0.5 0.8"), (wall.Element("pose").Value, wall.Descendants("size").Single().Value));
    }

    [Fact]
    public void The_camera_looks_at_the_middle_of_the_walls()
    {
        Save("m.pgm", "P2 6 2 255\n205 205 205 0 0 0\n205 205 205 0 0 0\n");
        var map = Save("m.yaml", "{image: m.pgm, resolution: 1, origin: [-30, 70, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.196}");

        var pose = Sdf.Numbers(World("--map", map).Descendants("camera_pose").Single()).ToArray();

        var ahead = pose[2] / Math.Tan(pose[4]);
        Assert.Equal(-25.5, pose[0] + (ahead * Math.Cos(pose[5])), 1e-6);
        Assert.Equal(71, pose[1] + (ahead * Math.Sin(pose[5])), 1e-6);
    }

    [Fact]
    public void Each_robot_of_a_mission_has_its_start_its_own_topics_and_the_planners_radius()
    {
        var mission = Save("m.yaml", "robots: [{name: a, start: [1, 3, -1.5], goal: [2, 3]}, {name: floor/b, start: [1, 6], goal: [2, 6]}]");

        var robots = World("--map", demo.Map, "--mission", mission, "-p", "robot_radius:=0.5").Descendants("model").Skip(1).ToList();

        Assert.Equal([("a", "1 3 0 0 0 -1.5"), ("floor/b", "1 6 0 0 0 0")], robots.Select(robot => (robot.Attribute("name").Value, robot.Element("pose").Value)));
        Assert.Equal(["/floor/b/contacts", "/floor/b/cmd_vel"], robots[1].Descendants("topic").Select(topic => topic.Value));
        Assert.Equal("0.5", robots[0].Descendants("cylinder").First().Element("radius").Value);
        Assert.Equal(("0.68", "0 0.34 0.14 0 0 0"), (robots[0].Descendants("wheel_separation").Single().Value, robots[0].Elements("link").ElementAt(1).Element("pose").Value));
    }

    [Theory]
    [InlineData("1.75, 6", "^$")]
    [InlineData("1.65, 6", "b starts in a, at .1.65, 6.00. with a robot_radius of 0.25 m")]
    [InlineData("0.3, 6", "b starts in a wall")]
    [InlineData("-5, 6", "b starts off the map")]
    public void A_start_that_touches_something_gets_a_warning(string start, string warning)
    {
        var mission = Save("m.yaml", $"robots: [{{name: a, start: [1.2, 6], goal: [2, 3]}}, {{name: b, start: [{start}], goal: [2, 6]}}]");

        Assert.NotNull(World("--map", demo.Map, "--mission", mission));
        Assert.Matches(warning, errors);
    }

    [Theory]
    [InlineData("footprint: [[1.1, 0.35], [-0.3, 0.35], [-0.3, -0.35], [1.1, -0.35]]", 1.5, 0.9, 1.1, "0 0 1")]
    [InlineData("footprint: [[0.4, 0.35], [-1.1, 0.35], [-1.1, -0.35], [0.4, -0.35]]", 1.5, -1.1, -0.9, "0 0 -1")]
    [InlineData("footprint: [[1.1, 0.35], [-0.3, 0.35], [-0.3, -0.35], [1.1, -0.35]]", 0.1, 0.05, 0.1, "0 0 1")]
    [InlineData("robot_radius: 0.4", 1, 0.1, 0.3, "0 0 1")]
    public void A_type_with_a_turning_radius_is_steered_at_its_longer_end_and_turns_just_that_tightly(
        string shape, double radius, double leastX, double mostX, string axis)
    {
        var robot = World(OneOfType($"{shape}, min_turning_radius: {radius}")).Descendants("model").Last();

        var drive = robot.Elements("plugin").First();
        Assert.Equal("gz::sim::systems::AckermannSteering", drive.Attribute("name").Value);
        var wheelbase = (double)drive.Element("wheel_base");
        Assert.Equal(radius, wheelbase / Math.Sin((double)drive.Element("steering_limit")), 1e-6);
        Assert.InRange((double)drive.Element("kingpin_width"), 0.01, radius);
        foreach (var (side, sign) in new[] { ("left", 1), ("right", -1) })
        {
            var kingpin = Part("joint", drive.Element($"{side}_steering_joint").Value);
            Assert.Equal(axis, kingpin.Element("axis").Value);
            Assert.InRange(PlaceOf(kingpin)[0], leastX, mostX);
            Assert.Equal(wheelbase, Math.Abs(PlaceOf(kingpin)[0]));
            Assert.Equal(sign * (double)drive.Element("kingpin_width") / 2, PlaceOf(kingpin)[1], 1e-6);
            Assert.Equal(0, PlaceOf(Part("joint", drive.Element($"{side}_joint").Value))[0]);
        }
        Assert.Empty(errors);

        XElement Part(string kind, string name) =>
            robot.Elements(kind).Single(part => part.Attribute("name").Value == name);

        double[] PlaceOf(XElement joint) =>
            [.. Sdf.Numbers(Part("link", joint.Element("child").Value).Element("pose"))];
    }

    [Fact]
    public void Fortress_gives_a_steered_vehicle_a_differential_drive_and_says_so()
    {
        var robot = World([.. OneOfType("min_turning_radius: 1"), "--gazebo", "fortress"]).Descendants("model").Last();

        Assert.Equal("ignition::gazebo::systems::DiffDrive", robot.Elements("plugin").First().Attribute("name").Value);
        Assert.Contains("a differential drive stands in for the steered wheels of a;", errors);
    }

    [Theory]
    [InlineData("harmonic", "gz_frame_id", "gz::sim::systems::Sensors")]
    [InlineData("fortress", "ignition_frame_id", "ignition::gazebo::systems::Sensors")]
    public void A_lidar_scans_in_the_odometrys_base_frame_and_sees_walls_and_masts(string release, string frame, string renderer)
    {
        var world = World([.. OneOfType("robot_radius: 0.4"), "--lidar", "--gazebo", release]);

        var lidar = world.Descendants("lidar").Single().Parent;
        Assert.Equal("/a/scan", lidar.Element("topic").Value);
        Assert.Equal(world.Descendants("child_frame_id").Single().Value, lidar.Element(frame).Value);
        Assert.InRange(HeightOf(lidar), TopOf("body"), Math.Min(TopOf("mast"), TopOf("wall1")));
        Assert.Contains(renderer, world.Element("world").Elements("plugin").Select(plugin => plugin.Attribute("name").Value));

        static double HeightOf(XElement part) => Sdf.Numbers(part.Element("pose")).ElementAt(2);

        double TopOf(string name)
        {
            var visual = world.Descendants("visual").Single(each => each.Attribute("name").Value == name);
            return HeightOf(visual) + (Sdf.Numbers(visual.Element("geometry").Descendants().Last()).Last() / 2);
        }
    }

    [Fact]
    public void Random_robots_depend_on_the_seed_alone()
    {
        string Robots(string seed) => World("--map", demo.Map, "--robots", "3", "--seed", seed).ToString();

        Assert.Equal(4, XElement.Parse(Robots("5")).Descendants("model").Count());
        Assert.Equal(Robots("5"), Robots("5"));
        Assert.NotEqual(Robots("5"), Robots("6"));
    }

    [Theory]
    [InlineData("harmonic", "gz-sim-", "gz::sim::systems::", "gz-gui")]
    [InlineData("fortress", "ignition-gazebo-", "ignition::gazebo::systems::", "ignition-gui")]
    public void Every_plugin_is_named_as_the_release_names_it(string release, string file, string name, string layout)
    {
        var world = World("--map", demo.Map, "--robots", "1", "--gazebo", release);
        var panels = world.Descendants("gui").Elements().ToList();
        var plugins = world.Descendants("plugin").Except(panels).ToList();

        Assert.All(panels, panel => Assert.Single(panel.Elements(layout)));
        Assert.Equal(6, plugins.Count);
        Assert.All(plugins, plugin => Assert.Matches($"^{file}.* {name}", $"{plugin.Attribute("filename").Value} {plugin.Attribute("name").Value}"));
    }

    [Theory]
    [InlineData("<b>", "", "'<b>' cannot be a ROS namespace")]
    [InlineData("site", "", "keeps the name 'site' for itself")]
    [InlineData("a", "--robots 2", "either --mission, or --robots")]
    [InlineData("a", "--tolerance -1", "--tolerance must be from 0 to 1 m")]
    [InlineData("a", "--tolerance 0,1", "--tolerance must be a number such as 0.5, but is '0,1'")]
    [InlineData("a", "--robots many", "--robots must be a whole number, but is 'many'")]
    [InlineData("a", "--gazebo classic", "--gazebo must be harmonic or fortress, but is 'classic'")]
    [InlineData("a", "--gazebo 6", "--gazebo must be harmonic or fortress")]
    public void Bad_input_is_refused_with_its_cause_and_no_world(string robot, string more, string cause)
    {
        var mission = Save("m.yaml", $"robots: [{{name: '{robot}', start: [1, 3], goal: [2, 3]}}]");

        Assert.Null(World(["--map", demo.Map, "--mission", mission, .. more.Split(' ', StringSplitOptions.RemoveEmptyEntries)]));
        Assert.Contains(cause, errors);
    }

    private string[] OneOfType(string keys) =>
    [
        "--map", demo.Map,
        "--site", Save("site.yaml", $"types: {{t: {{{keys}}}}}\nrobots: {{a: {{type: t}}}}"),
        "--mission", Save("m.yaml", "robots: [{name: a, start: [1.2, 6, 1.5708], goal: [2, 3]}]"),
    ];

    private XElement World(params string[] arguments)
    {
        var path = Path.Join(Folder, "world.sdf");
        using var printed = new StringWriter();
        var exitCode = Program.Run(["world", .. arguments, "--out", path], TextWriter.Null, printed);
        errors = printed.ToString();
        Assert.Equal(File.Exists(path) ? 0 : 2, exitCode);
        return exitCode == 0 ? XElement.Load(path) : null;
    }
}

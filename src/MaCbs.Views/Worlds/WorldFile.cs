using System.Text;
using System.Xml;
using System.Xml.Linq;
using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Worlds;

/// <summary>The releases of Gazebo, which name their systems differently.</summary>
internal enum GazeboRelease
{
    Harmonic,
    Fortress,
}

/// <summary>A Gazebo world in SDF, whose frame is the map's: worlds/warehouse.sdf with another floor, and with robots.</summary>
internal static class WorldFile
{
    /// <summary>The model of the floor and the walls. No robot may have its name.</summary>
    public const string Site = "site";

    private const double WallHeight = 0.8;
    private const double CameraPitch = 1.2;

    /// <summary>Fortress's Ackermann steering takes a second to turn its wheels, and has no setting for that.</summary>
    public static bool CanSteer(GazeboRelease release) => release != GazeboRelease.Fortress;

    public static void Write(
        string path, OccupancyMap map, List<CellBox> walls, IEnumerable<MissionRobot> robots, Func<string, RobotType> typeOf,
        GazeboRelease release, bool hasLidars)
    {
        var root = Sdf.Pattern("warehouse.sdf");
        var world = root.Element("world")!;
        world.Element("model")!.ReplaceNodes(
            new XElement("static", true),
            Sdf.Pose(map.Origin),
            new XElement("link", Name("floor"), Floor(map)),
            new XElement("link", Name("walls"), walls.SelectMany((box, index) => Wall($"wall{index + 1}", box, map.Resolution))));
        List<XElement> models =
            [.. robots.Select((robot, index) => RobotModel.Create(robot.Name, robot.Start, typeOf(robot.Name), Colour.OfRobot(index), release))];
        if (hasLidars)
        {
            world.Elements("plugin").Last().AddAfterSelf(Lidar.Renderer());
            foreach (var model in models)
                Lidar.AddTo(model, release);
        }
        world.Add(models);
        world.Descendants("camera_pose").Single().Value = Camera(map, walls is [] ? [new CellBox(0, 0, map.Width, map.Height)] : walls);
        UseNamesOf(release, world);
        UserFile.Write(path, file =>
        {
            using (var xml = XmlWriter.Create(file, new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false) }))
                root.Save(xml);
            file.WriteByte((byte)'\n');
        });
    }

    /// <summary>The pose from which a lens of 90° sees all of the boxes, the way up that the map's image is.</summary>
    private static string Camera(OccupancyMap map, List<CellBox> boxes)
    {
        var low = new Point(boxes.Min(box => box.X), boxes.Min(box => box.Y)) * map.Resolution;
        var size = (new Point(boxes.Max(box => box.Right), boxes.Max(box => box.Top)) * map.Resolution) - low;
        var distance = (0.55 * Math.Max(size.X, 1.3 * size.Y)) + (size.Y / 2 * Math.Cos(CameraPitch)) + WallHeight;
        var pose = map.Origin.Compose(new Pose(low.X + (size.X / 2), low.Y + (size.Y / 2) - (distance * Math.Cos(CameraPitch)), Math.PI / 2));
        return Sdf.Numbers(pose.X, pose.Y, distance * Math.Sin(CameraPitch), 0, CameraPitch, pose.Yaw);
    }

    private static XElement[] Floor(OccupancyMap map)
    {
        var size = new Point(map.Width, map.Height) * map.Resolution;
        var plane = new XElement("plane", new XElement("normal", "0 0 1"), new XElement("size", Sdf.Numbers(size.X, size.Y)));
        return Solid("floor", Sdf.Pose(new Pose(size.X / 2, size.Y / 2)), plane, "0.85 0.85 0.85 1");
    }

    private static XElement[] Wall(string name, CellBox box, double metres) => Solid(
        name,
        Sdf.Pose(new Pose((box.X + (box.Width / 2.0)) * metres, (box.Y + (box.Height / 2.0)) * metres), WallHeight / 2),
        new XElement("box", new XElement("size", Sdf.Numbers(box.Width * metres, box.Height * metres, WallHeight))),
        "0.4 0.43 0.48 1");

    private static XElement[] Solid(string name, XElement pose, XElement shape, string colour) =>
    [
        new("collision", Name(name), pose, new XElement("geometry", shape)),
        new("visual", Name(name), pose, new XElement("geometry", shape), new XElement("material", new XElement("ambient", colour), new XElement("diffuse", colour))),
    ];

    // Older releases of Fortress know none of the newer names, and Harmonic warns of the older.
    private static void UseNamesOf(GazeboRelease release, XElement world)
    {
        var (library, space, layout) = release == GazeboRelease.Fortress
            ? ("ignition-gazebo-", "ignition::gazebo::", "ignition-gui")
            : ("gz-sim-", "gz::sim::", "gz-gui");
        foreach (var element in world.Descendants("gz-gui"))
            element.Name = layout;
        foreach (var plugin in world.Descendants("plugin").Where(plugin => plugin.Parent!.Name != "gui"))
        {
            plugin.SetAttributeValue("filename", plugin.Attribute("filename")!.Value.Replace("gz-sim-", library, StringComparison.Ordinal));
            plugin.SetAttributeValue("name", $"{space}systems::{plugin.Attribute("name")!.Value.Split("::")[^1]}");
        }
    }

    private static XAttribute Name(string name) => new("name", name);
}

using System.Xml.Linq;

namespace MaCbs.Views.Worlds;

/// <summary>What a localiser needs of a robot: a lidar over its turning point, and its wheels' odometry in Nav2's frames.</summary>
internal static class Lidar
{
    // Over the robots' bodies, whose sides would hide the walls, and under the walls' tops.
    private const double Height = 0.6;
    private const double MastHeight = 0.7;
    private const double MastShare = 0.5;
    private const int Beams = 360;
    private const int ScansPerSecond = 5;
    private const int OdometryPerSecond = 25;
    private const double RangeNoise = 0.01;
    private const string Frame = "base_link";

    /// <summary>The world's system that renders the scans.</summary>
    public static XElement Renderer() => new(
        "plugin",
        new XAttribute("filename", "gz-sim-sensors-system"),
        new XAttribute("name", "gz::sim::systems::Sensors"),
        new XElement("render_engine", "ogre2"));

    public static void AddTo(XElement model, GazeboRelease release)
    {
        var body = model.Element("link")!;
        var radius = (double)body.Descendants("cylinder").First().Element("radius")!;
        body.Add(Mast(MastShare * radius, body.Descendants("material").First()));
        body.Add(Sensor($"/{model.Attribute("name")!.Value}/scan", release));

        var drive = model.Elements("plugin").First();
        drive.SetElementValue("odom_publish_frequency", OdometryPerSecond);
        drive.Add(new XElement("frame_id", "odom"), new XElement("child_frame_id", Frame));
    }

    /// <summary>What the other robots' lidars see of this one. Its own sees through it, from within.</summary>
    private static XElement Mast(double radius, XElement paint)
    {
        var shape = new XElement("cylinder", new XElement("radius", Sdf.Numbers(radius)), new XElement("length", Sdf.Numbers(MastHeight)));
        return new XElement("visual", new XAttribute("name", "mast"), Sdf.Pose(default, MastHeight / 2), new XElement("geometry", shape), paint);
    }

    private static XElement Sensor(string topic, GazeboRelease release)
    {
        var beams = new XElement(
            "horizontal",
            new XElement("samples", Beams),
            new XElement("min_angle", Sdf.Numbers(-Math.PI)),
            new XElement("max_angle", Sdf.Numbers(Math.PI - (Math.Tau / Beams))));
        var range = new XElement("range", new XElement("min", 0.05), new XElement("max", 12));
        var noise = new XElement("noise", new XElement("type", "gaussian"), new XElement("stddev", RangeNoise));
        return new XElement(
            "sensor",
            new XAttribute("name", "lidar"),
            new XAttribute("type", "gpu_lidar"),
            Sdf.Pose(default, Height),
            new XElement("topic", topic),
            new XElement(release == GazeboRelease.Fortress ? "ignition_frame_id" : "gz_frame_id", Frame),
            new XElement("update_rate", ScansPerSecond),
            new XElement("lidar", new XElement("scan", beams), range, noise));
    }
}

using System.Xml.Linq;
using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Worlds;

/// <summary>worlds/robot.sdf, made into one robot of a fleet.</summary>
internal static class RobotModel
{
    private const double PatternRadius = 0.25;
    private const double BodyMiddle = 0.12;
    private const double BodyHeight = 0.16;
    private const double BarWidth = 0.03;
    private const double LeastRadius = 0.05;
    private const string PatternTopics = "/robot/";

    public static XElement Create(string name, Pose start, RobotType type, Colour colour, GazeboRelease release)
    {
        var radius = type.Outline is { } shape ? Inradius(shape) : type.Radius;
        var (model, scale) = (Sdf.Pattern("robot.sdf").Element("model")!, radius / PatternRadius);
        model.DescendantNodes().OfType<XComment>().Remove();
        foreach (var leaf in model.Descendants().Where(element => !element.HasElements))
        {
            // No pose in the pattern is turned, so all of its numbers are lengths.
            leaf.Value = leaf.Name.LocalName switch
            {
                "pose" or "radius" or "length" or "size" or "wheel_separation" or "wheel_radius" => Scaled(leaf, scale),
                "ixx" or "iyy" or "izz" => Scaled(leaf, scale * scale),
                _ => leaf.Value.Replace(PatternTopics, $"/{name}/", StringComparison.Ordinal),
            };
        }
        var paints = model.Descendants("material").Take(1).ToList();
        if (type.Outline is { } outline)
            paints.AddRange(AddSides(model.Element("link")!, outline, scale));
        foreach (var light in paints.Elements())
            light.Value = Sdf.Numbers([.. new[] { colour.Red, colour.Green, colour.Blue }.Select(part => Math.Round(part / 255.0, 2)), 1]);
        if (type.IsSteered && WorldFile.CanSteer(release))
            SteeredAxle.AddTo(model, type);
        model.SetAttributeValue("name", name);
        model.AddFirst(Sdf.Pose(start));
        return model;
    }

    /// <summary>That of the largest disc about the turning point that the shape holds, which is then the robot's base.</summary>
    private static double Inradius(Outline outline) =>
        Math.Max(LeastRadius, Enumerable.Range(0, outline.Corners.Count).Min(side => Convex.Side([.. outline.Corners], side).DistanceTo(default(Point))));

    /// <summary>Gives the body a bar along the inside of each side. Not every physics engine has prisms, but each has boxes.</summary>
    /// <returns>The bars' materials.</returns>
    private static List<XElement> AddSides(XElement link, Outline outline, double scale)
    {
        var paint = link.Descendants("material").First();
        List<XElement> paints = [];
        for (var index = 0; index < outline.Corners.Count; index++)
        {
            var side = Convex.Side([.. outline.Corners], index);
            var heading = (side.To - side.From).Heading;
            var middle = side.Middle + new Point(0, BarWidth / 2).Rotated(heading);
            var name = new XAttribute("name", $"side{index + 1}");
            var pose = Sdf.Pose(new Pose(middle.X, middle.Y, heading), BodyMiddle * scale);
            var box = new XElement("geometry", new XElement("box", new XElement("size", Sdf.Numbers(side.Length, BarWidth, BodyHeight * scale))));
            paints.Add(new XElement(paint));
            link.Add(new XElement("collision", name, pose, box), new XElement("visual", name, pose, box, paints[^1]));
            link.Descendants("contact").First().AddFirst(new XElement("collision", name.Value));
        }
        return paints;
    }

    private static string Scaled(XElement element, double factor) => Sdf.Numbers(Sdf.Numbers(element).Select(number => number * factor));
}

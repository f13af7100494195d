using System.Xml.Linq;
using MaCbs.Fleet;
using MaCbs.Formats.Pictures;

namespace MaCbs.Formats.Worlds;

/// <summary>worlds/robot.sdf, made into one robot of a fleet.</summary>
internal static class RobotModel
{
    private const double PatternRadius = 0.25;
    private const string PatternTopics = "/robot/";

    public static XElement Create(string name, Pose start, double radius, Colour colour)
    {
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
        foreach (var light in model.Descendants("material").First().Elements())
            light.Value = Sdf.Numbers([.. new[] { colour.Red, colour.Green, colour.Blue }.Select(part => Math.Round(part / 255.0, 2)), 1]);
        model.SetAttributeValue("name", name);
        model.AddFirst(Sdf.Pose(start));
        return model;
    }

    private static string Scaled(XElement element, double factor) => Sdf.Numbers(Sdf.Numbers(element).Select(number => number * factor));
}

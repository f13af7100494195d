using System.Xml.Linq;
using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Views.Worlds;

/// <summary>
/// Makes a differential-drive model an Ackermann vehicle. Its driven axle stays at the origin, and two steered wheels
/// go under the longer end of its footprint: in front as on a tugger, or behind as on a forklift.
/// </summary>
internal static class SteeredAxle
{
    // Per second: the wheels turn at this many times the angle that they lack. Gazebo's default of 1 is far too slow.
    private const double SteeringGain = 8;

    // Of the turning radius. Gazebo cannot be told of a wheelbase that is longer than that radius.
    private const double LongestWheelbase = 0.75;

    public static void AddTo(XElement model, RobotType type)
    {
        var drive = model.Elements("plugin").First();
        var tyre = (double)drive.Element("wheel_radius")!;
        var kingpinWidth = Math.Min((double)drive.Element("wheel_separation")! / 2, type.MinTurningRadius);
        var ahead = Wheelbase(type, 1, kingpinWidth, tyre);
        var behind = Wheelbase(type, -1, kingpinWidth, tyre);
        var x = ahead >= behind ? ahead : -behind;
        AddWheel(model, "left", new Pose(x, kingpinWidth / 2), tyre);
        AddWheel(model, "right", new Pose(x, -kingpinWidth / 2), tyre);
        RestOnBothAxles(model.Element("link")!, x);

        drive.SetAttributeValue("filename", "gz-sim-ackermann-steering-system");
        drive.SetAttributeValue("name", "gz::sim::systems::AckermannSteering");
        drive.Add(
            new XElement("left_steering_joint", "left_kingpin"),
            new XElement("right_steering_joint", "right_kingpin"),
            new XElement("kingpin_width", Sdf.Numbers(kingpinWidth)),
            new XElement("wheel_base", Sdf.Numbers(Math.Abs(x))),
            // Gazebo takes the least radius to be the wheelbase over the sine of this limit, and not over its tangent.
            new XElement("steering_limit", Sdf.Numbers(Math.Asin(Math.Abs(x) / type.MinTurningRadius))),
            new XElement("steer_p_gain", Sdf.Numbers(SteeringGain)));
    }

    /// <summary>The most metres ahead (1) or behind (-1) at which the footprint covers both steered wheels.</summary>
    private static double Wheelbase(RobotType type, int side, double kingpinWidth, double tyre)
    {
        Point[] corners = [.. type.Outline!.Corners];
        var metres = LongestWheelbase * type.MinTurningRadius;
        while (metres > 2 * tyre && !(Covers(1) && Covers(-1)))
            metres *= 0.95;
        return metres;

        bool Covers(int left) =>
            Convex.Contains(corners, new Point(side * (metres + tyre), left * ((kingpinWidth / 2) + tyre)));
    }

    private static void AddWheel(XElement model, string side, Pose place, double tyre)
    {
        var wheel = new XElement(Part(model, "link", $"{side}_wheel"));
        wheel.SetAttributeValue("name", $"{side}_steered_wheel");
        wheel.Element("pose")!.ReplaceWith(Sdf.Pose(place, tyre));
        var knuckle = new XElement(
            "link", new XAttribute("name", $"{side}_knuckle"), wheel.Element("pose"), wheel.Element("inertial"));
        // Gazebo knows only steered wheels in front. Those behind must turn the other way.
        var kingpin = Joint($"{side}_kingpin", "base_link", $"{side}_knuckle", place.X > 0 ? "0 0 1" : "0 0 -1");
        var hub = Joint($"{side}_hub", $"{side}_knuckle", $"{side}_steered_wheel", "0 1 0");
        model.Elements("joint").Last().AddAfterSelf(knuckle, wheel, kingpin, hub);
    }

    /// <summary>Moves the weight between the axles, and lifts the rear caster as high as the front one.</summary>
    private static void RestOnBothAxles(XElement body, double steeredAxle)
    {
        var weight = body.Element("inertial")!.Element("pose")!;
        weight.Value = Sdf.Numbers([steeredAxle / 2, .. Sdf.Numbers(weight).Skip(1)]);
        var front = Sdf.Numbers(CasterPose("front_caster")).ToList();
        CasterPose("rear_caster").Value = Sdf.Numbers([-front[0], .. front.Skip(1)]);

        XElement CasterPose(string name) => Part(body, "collision", name).Element("pose")!;
    }

    private static XElement Part(XElement whole, string kind, string name) =>
        whole.Elements(kind).Single(part => part.Attribute("name")!.Value == name);

    private static XElement Joint(string name, string parent, string child, string axis) => new(
        "joint",
        new XAttribute("name", name),
        new XAttribute("type", "revolute"),
        new XElement("parent", parent),
        new XElement("child", child),
        new XElement("axis", new XElement("xyz", axis)));
}

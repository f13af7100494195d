using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Takes a robot's size and limits from its Nav2 parameter file. Where several settings limit one thing, the lowest holds.</summary>
internal static class Nav2Parameters
{
    // The names under regulated pure pursuit, DWB and MPPI.
    private static readonly string[] Speeds = ["desired_linear_vel", "max_linear_vel", "max_vel_x", "vx_max"];
    private static readonly string[] Accelerations = ["acc_lim_x", "decel_lim_x", "ax_max", "ax_min"];
    private static readonly string[] TurnRates = ["rotate_to_heading_angular_vel", "max_vel_theta", "wz_max"];

    /// <exception cref="InputException">The file cannot be read, or has no size for the robot.</exception>
    public static TypeSettings Read(string name, string path)
    {
        var root = YamlReader.ReadFile(path);
        var costmap = SectionOf(root, "local_costmap") ?? SectionOf(root, "global_costmap");
        var footprint = costmap?.Optional("footprint") is { IsNull: false } given && !IsEmpty(given) ? given : null;
        var radius = costmap?.Optional("robot_radius")?.AsWithin("robot_radius", 0.001, 100, "m");
        if (footprint is null && radius is null)
            throw InputException.In(path, "it has no local_costmap or global_costmap with a footprint or a robot_radius");
        var controller = FirstController(SectionOf(root, "controller_server"));
        var smoother = SectionOf(root, "velocity_smoother");
        return new TypeSettings(name)
        {
            Radius = footprint is null ? radius : null,
            Outline = footprint is null ? null : TypeReader.ReadOutline(footprint, "footprint"),
            MaxSpeed = Lowest(Speeds, Item("max_velocity", 0)),
            MaxAcceleration = Lowest(Accelerations, Item("max_accel", 0), Item("max_decel", 0)),
            MaxTurnRate = Lowest(TurnRates, Item("max_velocity", 2)),
        };

        YamlNode? Item(string key, int index) => (smoother?.Optional(key) as YamlSequence)?.Items.ElementAtOrDefault(index);

        double? Lowest(string[] keys, params YamlNode?[] more) => keys.Select(key => controller?.Optional(key)).Concat(more).OfType<YamlNode>()
            .Select(node => (double?)Math.Abs(node.AsNumber("a limit of motion", "a number from -100 to 100", limit => Math.Abs(limit) <= 100)))
            .Where(limit => limit >= 0.001)
            .Min();
    }

    private static bool IsEmpty(YamlNode footprint) =>
        footprint is YamlSequence { Items: [] } || (footprint is YamlScalar text && text.Text.Replace(" ", "") is "" or "[]");

    /// <summary>The parameters of a node, under whatever namespace the file has it.</summary>
    private static YamlMapping? SectionOf(YamlNode parent, string node)
    {
        foreach (var (key, value) in (parent as YamlMapping)?.Entries ?? [])
        {
            var own = key.Text.Split('/')[^1] == node ? (value as YamlMapping)?.Optional("ros__parameters") as YamlMapping : null;
            if ((own ?? (key.Text == "ros__parameters" ? null : SectionOf(value, node))) is { } section)
                return section;
        }
        return null;
    }

    private static YamlMapping? FirstController(YamlMapping? server)
    {
        var name = server?.Optional("controller_plugins") is YamlSequence { Items: [YamlScalar first, ..] } ? first.Text : "FollowPath";
        return server?.Optional(name) as YamlMapping;
    }
}

using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Takes a robot's size and limits from its Nav2 parameter file. Where several settings limit one thing, the lowest holds.</summary>
internal static class Nav2Parameters
{
    /// <param name="name">The type's.</param>
    /// <param name="path">The file's.</param>
    /// <param name="turningRadius">The type's own, which the file then need not tell.</param>
    /// <exception cref="InputException">
    /// The file cannot be read, has no size, or has a controller that we cannot plan for.
    /// </exception>
    public static TypeSettings Read(string name, string path, double? turningRadius)
    {
        var root = YamlReader.ReadFile(path);
        var costmap = SectionOf(root, "local_costmap") ?? SectionOf(root, "global_costmap");
        var footprint = costmap?.Optional("footprint") is { IsNull: false } given && !IsEmpty(given) ? given : null;
        var radius = costmap?.Optional("robot_radius")?.AsWithin("robot_radius", 0.001, 100, "m");
        if (footprint is null && radius is null)
            throw InputException.In(path, "it has no local_costmap or global_costmap with a footprint or a robot_radius");
        var server = ServerOf(root, "controller");
        var controller = server is null ? null : new Nav2Controller(server);
        var planners = new Nav2Settings(ServerOf(root, "planner"));
        var smoother = SectionOf(root, "velocity_smoother");
        return new TypeSettings(name)
        {
            Radius = footprint is null ? radius : null,
            Outline = footprint is null ? null : TypeReader.ReadOutline(footprint, "footprint"),
            MaxSpeed = new[] { Lowest(controller?.Speeds, Item("max_velocity", 0)), controller?.UnstatedSpeed }.Min(),
            MaxAcceleration = Lowest(controller?.Accelerations, Item("max_accel", 0), Item("max_decel", 0)),
            MaxTurnRate = Lowest(controller?.TurnRates, Item("max_velocity", 2)),
            MinTurningRadius = Nav2Steering.TurningRadius(
                new Nav2Settings(server), controller?.RotationTurnedOff, planners, turningRadius),
        };

        YamlNode? Item(string key, int index) => (smoother?.Optional(key) as YamlSequence)?.Items.ElementAtOrDefault(index);

        static double? Lowest(IEnumerable<YamlNode>? limits, params YamlNode?[] more) =>
            more.OfType<YamlNode>().Concat(limits ?? [])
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

    private static YamlMapping? ServerOf(YamlNode root, string kind) => SectionOf(root, $"{kind}_server")
        ?? (SectionOf(root, "**") is { } shared && shared.Optional($"{kind}_plugins") is not null ? shared : null);
}

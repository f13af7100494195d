using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Reads from a Nav2 parameter file whether a robot is steered, and how tightly it turns.</summary>
/// <remarks>
/// A radius that the file leaves out is refused. Nav2's defaults, 0.2 m in MPPI and 0.4 m in Smac, are no facts of the
/// vehicle, which would leave a route that is too tight for it.
/// </remarks>
internal static class Nav2Steering
{
    private const string Remedy = "set it, or give the type a min_turning_radius";

    /// <summary>Metres, or 0 for a robot that turns on the spot.</summary>
    /// <param name="controllers">The controller server's parameters.</param>
    /// <param name="rotationTurnedOff">As in <see cref="Nav2Controller.RotationTurnedOff"/>.</param>
    /// <param name="planners">The planner server's parameters.</param>
    /// <param name="stated">The type's own min_turning_radius.</param>
    /// <exception cref="InputException">The robot cannot turn on the spot, and its radius cannot be told.</exception>
    public static double TurningRadius(
        Nav2Settings controllers, YamlNode? rotationTurnedOff, Nav2Settings planners, double? stated)
    {
        if (stated > 0)
            return stated.Value;
        var models = AckermannModels(controllers).ToList();
        var cause = models is [var first, ..] ? first.Model : rotationTurnedOff;
        if (cause is null)
            return 0;
        var fact = models is [] ? "use_rotate_to_heading is false" : "motion_model is Ackermann";
        if (stated == 0)
            throw cause.Place.Fault($"{fact}, so the robot does not turn on the spot as min_turning_radius: 0 says");
        var radii = models is []
            ? HybridPlanners(planners).Select(name => RadiusAt(planners, $"{name}.minimum_turning_radius")).ToList()
            : models.ConvertAll(each => RadiusAt(controllers, each.RadiusKey));
        return radii is not [] ? radii.Max() : throw cause.Place.Fault(
            $"{fact}, but no SmacPlannerHybrid says how tightly the robot turns; give the type a min_turning_radius");

        double RadiusAt(Nav2Settings settings, string key) =>
            settings.Find(key)?.AsWithin(key, TypeReader.LeastTurningRadius, TypeReader.MostTurningRadius, "m")
            ?? throw cause.Place.Fault($"{fact}, but {Wording.Quote(key)} is not set; {Remedy}");
    }

    // How a robot steers is a fact of the robot, so any of its controllers may tell. From Lyrical on a model is
    // a plugin, with the radius in its own section.
    private static IEnumerable<(YamlNode Model, string RadiusKey)> AckermannModels(Nav2Settings controllers)
    {
        foreach (var (controller, value) in controllers.FindEverywhere("motion_model"))
        {
            var model = value.AsText("motion_model", "a name");
            var plugin = controllers.Find($"{controller}.{model}.plugin") as YamlScalar;
            if ((plugin?.Text ?? model).Contains("ackermann", StringComparison.OrdinalIgnoreCase))
                yield return (value, $"{controller}.{(plugin is null ? "AckermannConstraints" : model)}.min_turning_r");
        }
    }

    private static IEnumerable<string> HybridPlanners(Nav2Settings planners)
    {
        var listed = (planners.Find("planner_plugins") as YamlSequence)?.Items.OfType<YamlScalar>();
        return (listed?.Select(name => name.Text) ?? ["GridBased"]).Where(IsHybrid);

        bool IsHybrid(string name) => planners.Find($"{name}.plugin") is YamlScalar plugin
            && plugin.Text.EndsWith("SmacPlannerHybrid", StringComparison.Ordinal);
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Reads one of a site's types.</summary>
internal static class TypeReader
{
    public const double LeastTurningRadius = 0.05;
    public const double MostTurningRadius = 20;

    private const int MostCorners = 100;
    private const double LongestLife = 1e7;

    private static readonly string[] Thresholds = ["reserve", "low", "top_up", "ready", "full"];

    /// <param name="name">The type's.</param>
    /// <param name="node">Its keys.</param>
    /// <param name="folder">That of the site file, where a Nav2 file's path starts. Null opens none.</param>
    public static TypeSettings Read(string name, YamlNode node, string? folder)
    {
        var what = $"the type {Wording.Quote(name)}";
        var keys = node.AsKeys(
            what,
            [
                "robot_radius", "footprint", "safety_margin", "max_speed", "max_reverse_speed", "max_acceleration",
                "max_lateral_acceleration", "max_turn_rate", "min_turning_radius", "battery", "nav2_params", "line_guided",
                .. SiteLayouts.Keys,
            ]);
        var statedTurning = keys.Optional("min_turning_radius")?.AsNumber(
            $"{what}: min_turning_radius",
            $"0, or from {LeastTurningRadius} to {MostTurningRadius} m",
            metres => metres is 0 or (>= LeastTurningRadius and <= MostTurningRadius));
        var nav2 = keys.Optional("nav2_params") is { } file && folder is not null
            ? ReadNav2(name, file, folder, statedTurning)
            : new TypeSettings(name);
        var radius = Number(PlannerParameters.RobotRadius, "m");
        var outline = keys.Optional("footprint") is { } footprint ? ReadOutline(footprint, $"{what}: footprint") : null;
        if (radius is not null && outline is not null)
            throw keys.Optional("robot_radius")!.Place.Fault($"{what} has both a robot_radius and a footprint; keep one");
        var lateral = keys.Optional("max_lateral_acceleration")?.AsNumber(
            $"{what}: max_lateral_acceleration", "0, or from 0.001 to 1000 m/s^2", limit => limit is 0 or (>= 0.001 and <= 1000));
        var turning = statedTurning ?? nav2.MinTurningRadius;
        if (lateral == 0 && turning > 0)
            throw keys.Optional("max_lateral_acceleration")!.Place.Fault($"{what} {TypeSettings.CannotStopAndTurn}");
        return new TypeSettings(name)
        {
            MaxLateralAcceleration = lateral,
            MinTurningRadius = turning,
            Radius = radius ?? nav2.Radius,
            Outline = outline ?? (radius is null ? nav2.Outline : null),
            SafetyMargin = Number(PlannerParameters.SafetyMargin, "m"),
            MaxSpeed = Number(PlannerParameters.MaxSpeed, "m/s") ?? nav2.MaxSpeed,
            MaxAcceleration = Number(PlannerParameters.MaxAcceleration, "m/s^2") ?? nav2.MaxAcceleration,
            MaxTurnRate = Number(PlannerParameters.MaxTurnRate, "rad/s") ?? nav2.MaxTurnRate,
            MaxReverseSpeed = keys.Optional("max_reverse_speed")?.AsNumber(
                $"{what}: max_reverse_speed", "0, or from 0.001 to 100 m/s, without a minus", speed => speed is 0 or (>= 0.001 and <= 100)) ?? 0,
            Battery = keys.Optional("battery") is { } battery ? ReadBattery(battery, $"{what}: battery") : null,
        };

        double? Number(Parameter<double> parameter, string unit) =>
            keys.Optional(parameter.Name)?.AsWithin($"{what}: {parameter.Name}", parameter.Range!.Value.Least, parameter.Range.Value.Most, unit);
    }

    /// <summary>Nav2 writes a footprint as text.</summary>
    public static Outline ReadOutline(YamlNode node, string what)
    {
        var list = node is YamlScalar { IsNull: false } text ? YamlReader.ReadValue(text.Text, node.Place.ToString()) : node;
        var outline = new Outline(list.AsCorners(what, MostCorners));
        if (outline.Corners.Count < 3 || new Polygon([.. outline.Corners]).Area < 1e-6)
            throw node.Place.Fault($"{what} has no area");
        if (!Convex.Contains([.. outline.Corners], default))
            throw node.Place.Fault($"{what} must hold the point (0, 0), about which the robot turns");
        var most = PlannerParameters.RobotRadius.Range!.Value.Most;
        return outline.Radius <= most ? outline : throw node.Place.Fault($"{what} reaches {outline.Radius:0.#} m, and the limit is {most} m; is it in metres?");
    }

    private static TypeSettings ReadNav2(string name, YamlNode file, string folder, double? turningRadius)
    {
        var path = file.AsText("nav2_params", "the path of a Nav2 parameter file");
        try
        {
            return Nav2Parameters.Read(name, path.Contains('\0') ? path : Path.Combine(folder, path), turningRadius);
        }
        catch (InputException fault)
        {
            throw file.Place.Fault($"nav2_params: {fault.Message}");
        }
    }

    private static Battery ReadBattery(YamlNode node, string what)
    {
        var keys = node.AsKeys(what, ["seconds", "charge_seconds", .. Thresholds]);
        var usual = new Battery(Seconds("seconds"), Seconds("charge_seconds"));
        usual = usual.FullAt(Share("full") ?? usual.Full);
        double[] shares = [usual.Reserve, usual.Low, usual.TopUp, usual.Ready, usual.Full];
        double?[] stated = [.. Thresholds.Select(Share)];
        for (var index = 0; index < shares.Length; index++)
        {
            // A threshold that is left out gives way to those that are stated.
            var least = stated[..index].Max() ?? 0;
            var most = stated[(index + 1)..].Min() ?? 1;
            shares[index] = stated[index] ?? Math.Min(Math.Max(shares[index], least), most);
        }
        if (!shares.SequenceEqual(shares.Order()) || shares[0] >= shares[^1])
            throw node.Place.Fault($"{what}: the thresholds must rise in the order {string.Join(", ", Thresholds)}");
        return usual with
        {
            Reserve = shares[0],
            Low = shares[1],
            TopUp = shares[2],
            Ready = shares[3],
            Full = shares[4],
        };

        double? Share(string key) => keys.Optional(key)?.AsNumber(
            $"{what}: {key}", "a share from 0 to 1, such as 0.8 for 80%", share => share is >= 0 and <= 1);

        double Seconds(string key) => keys.Required(key, what).AsWithin($"{what}: {key}", 1, LongestLife, "s");
    }
}

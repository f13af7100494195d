using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Reads the <c>vda5050</c> entry of a site's robot.</summary>
internal static class VehicleReader
{
    private const int LongestText = 200;
    private const int LongestHorizon = 1000;

    private static readonly string[] Omissible =
    [
        "theta", "allowedDeviationXY", "allowedDeviationTheta", "maxSpeed", "orientation", "orientationType", "rotationAllowed",
        "stateRequest", "factsheetRequest", "startPause", "startCharging", "stopCharging", "clearInstantActions",
        "initPosition",
    ];

    private static readonly Dictionary<string, VehicleProfile> Profiles = new()
    {
        ["standard"] = VehicleProfile.Standard,
        ["vda-5050-lib"] = VehicleProfile.Vda5050Lib,
        ["libvda5050pp"] = VehicleProfile.LibVda5050pp,
        ["inorbit"] = VehicleProfile.InOrbit,
        ["isaac"] = VehicleProfile.Isaac,
    };

    public static VehicleSettings Read(YamlNode node, string robot)
    {
        var what = $"{robot}: vda5050";
        var keys = node.AsKeys(
            what, "manufacturer", "serial_number", "version", "profile", "topic", "map_id", "horizon", "state_interval",
            "global_orientation", "trajectories", "omit");
        var version = ReadVersion(keys.Required("version", what), $"{what}: version");
        var plain = new VehicleSettings(
            ReadLevel(keys.Required("manufacturer", what), $"{what}: manufacturer"),
            ReadLevel(keys.Required("serial_number", what), $"{what}: serial_number"),
            version,
            keys.Optional("profile") is { } profile ? ReadProfile(profile, version, what) : VehicleProfile.Standard);
        var horizon = keys.Optional("horizon")?.AsNumber(
            $"{what}: horizon", $"a whole number of nodes from 0 to {LongestHorizon}", count => count is >= 0 and <= LongestHorizon && double.IsInteger(count));
        if (horizon > 0 && !plain.TakesHorizon)
            throw keys.Required("horizon", what).Place.Fault($"{what}: its profile takes no horizon; remove that key");
        var isGlobal = keys.Optional("global_orientation")?.AsFlag($"{what}: global_orientation") ?? false;
        var trajectories = keys.Optional("trajectories")?.AsFlag($"{what}: trajectories");
        if (trajectories == true && (isGlobal || plain.Profile == VehicleProfile.Isaac))
        {
            var cause = isGlobal ? "a global_orientation cannot follow a curve" : "its profile ignores edges";
            throw keys.Required("trajectories", what).Place.Fault($"{what}: {cause}; remove trajectories");
        }
        return plain with
        {
            Topic = keys.Optional("topic") is { } topic ? ReadTopic(topic, $"{what}: topic") : plain.Topic,
            MapId = keys.Optional("map_id")?.AsText($"{what}: map_id", "the vehicle's name for the map") ?? plain.MapId,
            Horizon = (int?)horizon ?? plain.Horizon,
            StateInterval = keys.Optional("state_interval")?.AsWithin($"{what}: state_interval", 0.1, 3600, "s"),
            HasGlobalOrientation = isGlobal,
            TakesTrajectories = trajectories,
            Omitted = [.. (keys.Optional("omit")?.AsList($"{what}: omit", "a list, such as [maxSpeed]") ?? []).Select(item => ReadOmitted(item, what))],
        };
    }

    private static bool IsLevel(string text) =>
        text.Length is > 0 and <= LongestText && !text.Any(letter => letter is '/' or '+' or '#' or '$' || char.IsControl(letter));

    private static string ReadLevel(YamlNode node, string what)
    {
        var form = $"1 to {LongestText} characters, without / + # or $";
        var text = node.AsText(what, form);
        return IsLevel(text) ? text : throw node.Mismatch(what, form);
    }

    private static string ReadTopic(YamlNode node, string what)
    {
        const string Form = "what stands before /order, such as uagv/v2/acme/007, without + # or $";
        var text = node.AsText(what, Form);
        return text.Length <= 5 * LongestText && text.Split('/').All(IsLevel) ? text : throw node.Mismatch(what, Form);
    }

    private static Version ReadVersion(YamlNode node, string what)
    {
        const string Form = "2.0, 2.1 or 3.0, or one of them with a third number";
        var isVersion = Version.TryParse(node.AsText(what, Form), out var version);
        return isVersion && version is { Revision: -1 } and ({ Major: 2, Minor: 0 or 1 } or { Major: 3, Minor: 0 })
            ? new Version(version.Major, version.Minor, Math.Max(0, version.Build))
            : throw node.Mismatch(what, Form);
    }

    private static VehicleProfile ReadProfile(YamlNode node, Version version, string what)
    {
        var form = $"one of {string.Join(", ", Profiles.Keys)}";
        var name = node.AsText($"{what}: profile", form);
        if (!Profiles.TryGetValue(name, out var profile))
            throw node.Mismatch($"{what}: profile", form);
        return profile == VehicleProfile.Standard || version.Major == 2
            ? profile
            : throw node.Place.Fault($"{what}: the profile {name} is for versions 2.0 and 2.1");
    }

    private static string ReadOmitted(YamlNode node, string what)
    {
        var name = node.AsText($"{what}: each of omit", "a field or an instant action");
        if (Omissible.Contains(name))
            return name;
        var advice = Wording.Suggestion(name, Omissible) is { Length: > 0 } nearest ? nearest : $"; it takes {string.Join(", ", Omissible)}";
        throw node.Place.Fault($"{what}: omit has the unknown name {Wording.Quote(name)}{advice}");
    }
}

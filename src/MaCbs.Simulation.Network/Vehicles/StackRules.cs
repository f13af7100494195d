using System.Text.Json.Nodes;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>
/// What each profile's software was seen to make of a message's form, before it looks at its meaning.
/// </summary>
internal static class StackRules
{
    /// <summary>Why the message stops the software until it is restarted, or null.</summary>
    public static string? Harm(VehicleProfile stack, JsonObject message)
    {
        var positions = Items(message["nodes"]).Select(node => node["nodePosition"]!.AsObject()).ToList();
        var isStrict = stack is VehicleProfile.InOrbit or VehicleProfile.Isaac;
        if (isStrict && positions.Exists(position => position.ContainsKey("allowedDeviationXy")))
            return "it does not know allowedDeviationXy";
        return stack switch
        {
            VehicleProfile.InOrbit when Items(message["edges"]).Any(edge => edge["orientationType"] is not null) =>
                "it does not know orientationType",
            VehicleProfile.InOrbit when positions.Exists(HasWholeDeviation) =>
                "a deviation is written as a whole number",
            VehicleProfile.InOrbit when Items(message["edges"]).Any(HasWholeKnot) =>
                "a knot is written as a whole number",
            VehicleProfile.Isaac when message.ContainsKey("actions") => "it does not know the key actions",
            VehicleProfile.Isaac when Items(message["instantActions"]).Count() > 1 =>
                "two instant actions came at once",
            _ => null,
        };
    }

    /// <summary>Whether the message is dropped with no error.</summary>
    public static bool IsIgnored(VehicleProfile stack, JsonObject message) => stack switch
    {
        VehicleProfile.InOrbit => Items(message["nodes"]).Any(node => node["nodePosition"]!["theta"] is null),
        VehicleProfile.LibVda5050pp => NodeActions(message).SelectMany(action => Items(action["actionParameters"]))
            .Any(parameter => parameter["value"]?.GetValueKind() != System.Text.Json.JsonValueKind.String),
        _ => false,
    };

    /// <summary>Whether an instant action has a blocking type that the software refuses.</summary>
    public static bool BlocksWrongly(VehicleProfile stack, string type, string? blocking) =>
        stack == VehicleProfile.LibVda5050pp
            && blocking != (type is "stateRequest" or "factsheetRequest" ? "NONE" : "HARD");

    public static double SecondsBetweenStates(VehicleProfile stack) =>
        stack switch { VehicleProfile.InOrbit => 5, VehicleProfile.Isaac => 1, _ => 30 };

    private static IEnumerable<JsonNode> Items(JsonNode? list) => list?.AsArray().OfType<JsonNode>() ?? [];

    private static IEnumerable<JsonNode> NodeActions(JsonObject order) =>
        Items(order["nodes"]).SelectMany(node => Items(node["actions"]));

    private static bool HasWholeKnot(JsonNode edge) =>
        Items(edge["trajectory"]?["knotVector"]).Any(knot => knot.ToJsonString().All(char.IsAsciiDigit));

    private static bool HasWholeDeviation(JsonObject position) => position.Any(field =>
        field.Key.StartsWith("allowedDeviation", StringComparison.Ordinal)
            && field.Value!.ToJsonString().All(char.IsAsciiDigit));
}

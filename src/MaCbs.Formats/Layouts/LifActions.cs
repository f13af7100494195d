using System.Text.Json;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Formats.Layouts;

/// <summary>Reads the actions of a LIF node or edge.</summary>
internal static class LifActions
{
    public const string Charge = "startCharging";

    /// <summary>Those that a vehicle must always be sent. Only a line-guided vehicle's orders hold them.</summary>
    public static IReadOnlyList<LayoutAction> Required(JsonPart owner, LayoutChoice choice)
    {
        if (owner.List("actions") is not [_, ..] actions)
            return [];
        LayoutAction[] required = [.. actions.Where(IsRequired).Select(Read)];
        if (required is [] || choice.IsLineGuided)
            return required;
        var type = Wording.Quote(required[0].Type);
        throw owner.Fault(
            $"requires the action {type}, which is sent only to VDA 5050 vehicles of a type with line_guided: true");
    }

    public static bool OffersCharging(JsonPart node) =>
        node.List("actions").Any(action => action.Name("actionType") == Charge);

    private static bool IsRequired(JsonPart action) =>
        action.Choice("requirementType", "REQUIRED", "CONDITIONAL", "OPTIONAL") == "REQUIRED";

    private static LayoutAction Read(JsonPart action) => new(
        action.RequiredName("actionType"),
        action.Choice("blockingType", "NONE", "SOFT", "HARD")
            ?? throw action.Fault("has an action with no 'blockingType'"),
        ReadParameters(action));

    /// <summary>As a JSON object.</summary>
    private static string ReadParameters(JsonPart action)
    {
        Dictionary<string, JsonElement> values = [];
        foreach (var parameter in action.List("actionParameters"))
        {
            var key = parameter.RequiredName("key");
            if (values.ContainsKey(key))
                throw action.Fault($"has an action with the parameter {Wording.Quote(key)} twice");
            values[key] = parameter.Required("value").Value;
        }
        try
        {
            return JsonSerializer.Serialize(values, LayoutJson.Default.ActionParameters);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw action.Fault(JsonPart.BrokenText);
        }
    }
}

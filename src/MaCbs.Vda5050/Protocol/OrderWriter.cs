using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Planning;

namespace MaCbs.Vda5050.Protocol;

/// <summary>Writes orders and instant actions in a vehicle's version, with only the optional fields that it takes.</summary>
internal sealed class OrderWriter(Abilities abilities)
{
    private Dialect Dialect => abilities.Dialect;

    public JsonObject Write(Order order) => new()
    {
        ["orderId"] = order.Id,
        ["orderUpdateId"] = order.UpdateId,
        ["nodes"] = new JsonArray([.. order.Nodes.Select(WriteNode)]),
        ["edges"] = new JsonArray([.. order.Nodes.Zip(order.Nodes.Skip(1), WriteEdge)]),
    };

    public JsonObject WriteInstant(VehicleAction action)
    {
        var message = new JsonObject { ["actions"] = new JsonArray(WriteAction(action, "NONE")) };
        if (Dialect.HasTwoSpellings)
            message["instantActions"] = message["actions"]!.DeepClone();
        return message;
    }

    private static double Rounded(double number) => Math.Round(number, 4);

    // Rounding must not take an angle past pi.
    private static double Angle(double radians) => Math.Round(Pose.Turn(0, radians), 6, MidpointRounding.ToZero);

    private static JsonObject WriteAction(VehicleAction action, string blocking)
    {
        var written = new JsonObject { ["actionId"] = action.Id, ["actionType"] = action.Type, ["blockingType"] = blocking };
        var parameters = JsonNode.Parse(action.Parameters)!.AsObject();
        if (parameters.Count > 0)
            written["actionParameters"] = new JsonArray([.. parameters.Select(each => new JsonObject { ["key"] = each.Key, ["value"] = each.Value?.DeepClone() })]);
        return written;
    }

    private JsonObject WriteNode(Node node)
    {
        var position = new JsonObject { ["x"] = Rounded(node.Pose.X), ["y"] = Rounded(node.Pose.Y), ["mapId"] = abilities.Settings.MapId };
        var deviation = Rounded(node.Deviation);
        Offer(position, "allowedDeviationXY", Dialect.Is3 ? new JsonObject { ["a"] = deviation, ["b"] = deviation, ["theta"] = 0 } : deviation);
        if (Dialect.HasTwoSpellings && abilities.TakesField("allowedDeviationXY"))
            position["allowedDeviationXy"] = deviation;
        if ((node.HeadingDeviation is not null && abilities.TakesField("theta")) || abilities.NeedsField("theta"))
            position["theta"] = Angle(node.Pose.Yaw);
        if (position.ContainsKey("theta") || abilities.NeedsField("allowedDeviationTheta"))
            Offer(position, "allowedDeviationTheta", Angle(node.HeadingDeviation ?? 3.14));
        return new JsonObject
        {
            ["nodeId"] = node.Id,
            ["sequenceId"] = node.Sequence,
            ["released"] = node.IsReleased,
            ["nodePosition"] = position,
            ["actions"] = new JsonArray([.. node.Actions.Select(action => WriteAction(action, "HARD"))]),
        };
    }

    private JsonObject WriteEdge(Node from, Node to)
    {
        var edge = new JsonObject
        {
            ["edgeId"] = abilities.IdOf(to.Sequence - 1),
            ["sequenceId"] = to.Sequence - 1,
            ["released"] = to.IsReleased,
            ["actions"] = new JsonArray(),
        };
        if (!Dialect.Is3)
        {
            edge["startNodeId"] = from.Id;
            edge["endNodeId"] = to.Id;
        }
        if (double.IsFinite(to.Manner.Speed))
            Offer(edge, "maxSpeed", Math.Round(to.Manner.Speed, 4, MidpointRounding.ToZero));
        if (abilities.NeedsField("length"))
            edge["length"] = Rounded(from.Pose.Position.DistanceTo(to.Pose.Position));
        if (!Dialect.Is3 && (to.KeepsHeading || abilities.NeedsField("rotationAllowed")))
            Offer(edge, "rotationAllowed", !to.KeepsHeading);
        if (to.Manner.Gear == Gear.Reverse || abilities.NeedsField("orientation") || abilities.NeedsField("orientationType"))
            Orient(edge, to);
        return edge;
    }

    private void Orient(JsonObject edge, Node to)
    {
        var isGlobal = abilities.Settings.HasGlobalOrientation;
        var tangential = to.Manner.Gear == Gear.Reverse ? 3.141592 : 0;
        Offer(edge, "orientation", isGlobal ? Angle(to.Pose.Yaw) : tangential);
        Offer(edge, "orientationType", isGlobal ? "GLOBAL" : "TANGENTIAL");
    }

    private void Offer(JsonObject owner, string name, JsonNode value)
    {
        if (abilities.TakesField(name))
            owner[Dialect[name]] = value;
    }
}

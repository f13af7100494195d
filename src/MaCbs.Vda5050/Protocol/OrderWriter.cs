using System.Text.Json;
using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;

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
        var mayBlock = !Dialect.Is3 && !VehicleAction.IsRequest(action.Type);
        var blocking = abilities.BlockingOf(action.Type, mayBlock ? "HARD" : "NONE");
        var message = new JsonObject();
        if (abilities.Quirks.TakesKeyActions)
            message["actions"] = new JsonArray(WriteAction(action, blocking));
        if (Dialect.HasTwoSpellings || !abilities.Quirks.TakesKeyActions)
            message["instantActions"] = new JsonArray(WriteAction(action, blocking));
        return message;
    }

    private static double Rounded(double number) => Math.Round(number, 4);

    // Rounding must not take an angle past pi.
    private static double Angle(double radians) => Math.Round(Pose.Turn(0, radians), 6, MidpointRounding.ToZero);

    // InOrbit's connector stops listening if a deviation is written as 1 and not as 1.0.
    private static decimal WithPoint(double number) => (decimal)number + 0.0m;

    /// <summary>
    /// A circular arc is exactly a rational quadratic. Its middle control point is where the tangents at its ends meet,
    /// and weighs the cosine of half its angle.
    /// </summary>
    private static JsonObject WriteArc(Curve arc)
    {
        var (from, to) = arc.Chord;
        var weight = Math.Cos(arc.Bend / 2);
        var middle = from + ((to - from).Rotated(-arc.Bend / 2) * (0.5 / weight));
        return WriteSpan([(from, 1), (middle, weight), (to, 1)]);
    }

    private static JsonObject WriteLine(Segment line) => WriteSpan([(line.From, 1), (line.To, 1)]);

    /// <summary>A clamped NURBS of one span.</summary>
    private static JsonObject WriteSpan((Point Position, double Weight)[] controls)
    {
        var knots = Enumerable.Repeat(0.0, controls.Length).Concat(Enumerable.Repeat(1.0, controls.Length));
        var points = controls.Select(control =>
            (new Point(Rounded(control.Position.X), Rounded(control.Position.Y)), Math.Round(control.Weight, 6)));
        return WriteTrajectory(new Nurbs(controls.Length - 1, [.. knots], [.. points]));
    }

    private static JsonObject WriteTrajectory(Nurbs nurbs)
    {
        var points = nurbs.ControlPoints.Select(control =>
            new JsonObject { ["x"] = control.Point.X, ["y"] = control.Point.Y, ["weight"] = control.Weight });

        // InOrbit's connector takes no whole number for a knot either.
        var knots = nurbs.Knots.Select(knot => double.IsInteger(knot) ? WithPoint(knot) : (JsonNode)knot);
        return new JsonObject
        {
            ["degree"] = nurbs.Degree,
            ["knotVector"] = new JsonArray([.. knots]),
            ["controlPoints"] = new JsonArray([.. points]),
        };
    }

    private JsonObject WriteParameter(KeyValuePair<string, JsonNode?> parameter)
    {
        var (key, value) = parameter;
        var becomesText = abilities.Quirks.NeedsTextValues && value?.GetValueKind() != JsonValueKind.String;
        return new JsonObject
        {
            ["key"] = key,
            ["value"] = becomesText
            ? value?.ToJsonString() ?? ""
            : value?.DeepClone()
        };
    }

    private JsonObject WriteAction(VehicleAction action, string blocking)
    {
        var written = new JsonObject { ["actionId"] = action.Id, ["actionType"] = action.Type, ["blockingType"] = blocking };
        var parameters = JsonNode.Parse(action.Parameters)!.AsObject();
        if (parameters.Count > 0)
            written["actionParameters"] = new JsonArray([.. parameters.Select(WriteParameter)]);
        return written;
    }

    private JsonObject WriteNode(Node node)
    {
        var point = node.Drawn?.Position ?? new Point(Rounded(node.Pose.X), Rounded(node.Pose.Y));
        var position = new JsonObject { ["x"] = point.X, ["y"] = point.Y, ["mapId"] = abilities.MapIdOf(node.Drawn) };
        var deviation = WithPoint(Rounded(node.Deviation));
        Offer(position, "allowedDeviationXY", Dialect.Is3 ? new JsonObject { ["a"] = deviation, ["b"] = deviation, ["theta"] = 0 } : deviation);

        // The spelling of 2.0's schema, which stops some vehicles' software for good.
        var isAskedFor = abilities.Factsheet.Supported?.Contains("allowedDeviationXy", StringComparer.Ordinal) == true
            || (node.IsBehind && abilities.Quirks.ReadsDeviationXy);
        if (isAskedFor && !Dialect.Is3 && abilities.TakesField("allowedDeviationXY"))
            position["allowedDeviationXy"] = deviation;
        if ((node.HeadingDeviation is not null && abilities.TakesField("theta")) || abilities.NeedsField("theta"))
            position["theta"] = Angle(node.Pose.Yaw);
        if (position.ContainsKey("theta") || abilities.NeedsField("allowedDeviationTheta"))
            Offer(position, "allowedDeviationTheta", WithPoint(Angle(node.HeadingDeviation ?? 3.14)));
        return new JsonObject
        {
            ["nodeId"] = node.Id,
            ["sequenceId"] = node.Sequence,
            ["released"] = node.IsReleased,
            ["nodePosition"] = position,
            ["actions"] = new JsonArray([.. node.Required.Concat(node.Actions).Select(WriteOrderAction)]),
        };
    }

    private JsonObject WriteOrderAction(VehicleAction action) =>
        WriteAction(action, action.Blocking ?? abilities.BlockingOf(action.Type, "HARD"));

    private JsonObject WriteEdge(Node from, Node to)
    {
        var edge = new JsonObject
        {
            ["edgeId"] = to.Edge?.Id ?? abilities.IdOf(to.Sequence - 1),
            ["sequenceId"] = to.Sequence - 1,
            ["released"] = to.IsReleased,
            ["actions"] = new JsonArray([.. to.RequiredOnEdge.Select(WriteOrderAction)]),
        };
        if (!Dialect.Is3)
        {
            edge["startNodeId"] = from.Id;
            edge["endNodeId"] = to.Id;
        }
        if (double.IsFinite(to.Manner.Speed))
            Offer(edge, "maxSpeed", Math.Round(to.Manner.Speed, 4, MidpointRounding.ToZero));
        if (abilities.NeedsField("length"))
            edge["length"] = Rounded(to.Edge?.Way.Sum(curve => curve.Length) ?? to.EdgeFrom(from).Length);
        var isArc = to.Manner.Bend != 0;
        var drawn = abilities.TakesTrajectories == true ? to.Edge?.Trajectory : null;
        if (drawn is not null)
            edge["trajectory"] = WriteTrajectory(drawn);
        else if (isArc || abilities.NeedsField("trajectory"))
            edge["trajectory"] = isArc ? WriteArc(to.EdgeFrom(from)) : WriteLine(to.EdgeFrom(from).Chord);
        if (!Dialect.Is3 && (to.KeepsHeading || abilities.NeedsField("rotationAllowed")))
            Offer(edge, "rotationAllowed", !to.KeepsHeading);
        var isOriented = isArc || drawn is not null || to.Edge?.Gear is not null || to.Manner.Gear == Gear.Reverse;
        if (isOriented || abilities.NeedsField("orientation") || abilities.NeedsField("orientationType"))
            Orient(edge, to);
        return edge;
    }

    // A layout's node may have a heading that the vehicle takes only once it is there.
    private static double HeadingOnEdge(Node to) =>
        to.Edge?.Way is [.., var last] ? Curve.Line(last.Chord, to.Manner.Gear).To.Yaw : to.Pose.Yaw;

    private void Orient(JsonObject edge, Node to)
    {
        var isGlobal = abilities.Settings.HasGlobalOrientation;
        var tangential = to.Manner.Gear == Gear.Reverse ? 3.141592 : 0;
        Offer(edge, "orientation", isGlobal ? Angle(HeadingOnEdge(to)) : tangential);
        if (isGlobal || Dialect.Is3 || abilities.NeedsField("orientationType"))
            Offer(edge, "orientationType", isGlobal ? "GLOBAL" : "TANGENTIAL");
    }

    private void Offer(JsonObject owner, string name, JsonNode value)
    {
        if (abilities.TakesField(name))
            owner[Dialect[name]] = value;
    }
}

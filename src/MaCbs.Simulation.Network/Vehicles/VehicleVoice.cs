using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>Writes a simulated vehicle's messages in its version.</summary>
internal sealed class VehicleVoice(SimulatedVehicle vehicle, VehicleSettings settings, RobotType type, TimeProvider clock, Action<string, byte[], bool> publish)
{
    private static readonly string[] Fields =
    [
        "nodes.nodePosition.theta", "nodes.nodePosition.allowedDeviationXY", "nodes.nodePosition.allowedDeviationTheta",
        "edges.maxSpeed", "edges.maximumSpeed", "edges.orientation", "edges.orientationType", "edges.rotationAllowed",
    ];

    private readonly Envelope envelope = new(settings, clock);
    private readonly Dialect dialect = new(settings.Version);

    // What its next messages say of its body. InOrbit's connector looks only once a second.
    private (Pose Pose, bool IsDriving, bool IsPaused) seen;

    private VehicleProfile Stack => settings.Profile;

    public void Look() => seen = (vehicle.Motion.Pose, vehicle.IsDriving, vehicle.IsPaused && ShowsPause());

    public void Greet() => Send("connection", new JsonObject { ["connectionState"] = "ONLINE" }, retain: true);

    /// <summary>Its last will.</summary>
    public byte[] Farewell() => envelope.Seal("connection", new JsonObject { ["connectionState"] = dialect.Is3 ? "CONNECTION_BROKEN" : "CONNECTIONBROKEN" });

    public void TellPosition() => Send("visualization", new JsonObject { ["referenceStateHeaderId"] = envelope.LastId("state"), [dialect["agvPosition"]] = Position() });

    public void TellState(bool withPosition)
    {
        var instants = vehicle.Instants.Listed;
        var ofOrder = vehicle.Actions.Select(action => new ActionState(action.Key, null, action.Value, null));
        var state = new JsonObject
        {
            ["orderId"] = vehicle.Order.Id,
            ["orderUpdateId"] = vehicle.Order.UpdateId,
            ["lastNodeId"] = vehicle.LastNode.Id,
            ["lastNodeSequenceId"] = vehicle.LastNode.Sequence,
            ["nodeStates"] = Each(
                vehicle.Ahead.Concat(vehicle.Leftovers), node =>
                    new() { ["nodeId"] = node.Id, ["sequenceId"] = node.Sequence, ["released"] = node.IsReleased }),
            ["edgeStates"] = Each(vehicle.Ahead, node =>
                new() { ["edgeId"] = node.EdgeId, ["sequenceId"] = node.Sequence - 1, ["released"] = node.IsReleased }),
            ["driving"] = seen.IsDriving,
            ["paused"] = seen.IsPaused,
            ["operatingMode"] = vehicle.OperatingMode,
            ["actionStates"] = Each(dialect.Is3 ? ofOrder : ofOrder.Concat(instants), Write),
            ["errors"] = Each(vehicle.Errors, Write),
            [dialect["batteryState"]] = new JsonObject { [dialect["batteryCharge"]] = 100 * vehicle.Charge, ["charging"] = vehicle.IsCharging },
            ["safetyState"] = new JsonObject { [dialect["eStop"]] = vehicle.IsStopped ? "MANUAL" : "NONE", ["fieldViolation"] = false },
        };
        if (dialect.Is3)
            state["instantActionStates"] = Each(instants, Write);
        if (withPosition)
            state[dialect["agvPosition"]] = Position();
        Send("state", state);
    }

    public void TellFacts()
    {
        if (Stack != VehicleProfile.InOrbit)
            Send("factsheet", Stack is VehicleProfile.Vda5050Lib or VehicleProfile.Isaac ? [] : Facts(), retain: true);
    }

    private JsonObject Facts()
    {
        var isLibVda5050pp = Stack == VehicleProfile.LibVda5050pp;
        var physical = new JsonObject
        {
            [Either("speedMin", "minimumSpeed")] = 0.02,
            [Either("speedMax", "maximumSpeed")] = type.Motion.MaxSpeed,
            [Either("accelerationMax", "maximumAcceleration")] = type.Motion.MaxAcceleration,
            [Either("decelerationMax", "maximumDeceleration")] = type.Motion.MaxAcceleration,
            [Either("heightMin", "minimumHeight")] = 0.3,
            [Either("heightMax", "maximumHeight")] = 0.3,
            ["length"] = type.Length,
            ["width"] = type.Width,
        };
        var kind = new JsonObject
        {
            ["seriesName"] = "simulated",
            [Either("agvKinematic", "mobileRobotKinematics")] =
                type.IsSteered ? Either("THREEWHEEL", "THREE_WHEEL") : Either("DIFF", "DIFFERENTIAL"),
            [Either("agvClass", "mobileRobotClass")] = "CARRIER",
            [Either("maxLoadMass", "maximumLoadMass")] = 100,
            ["localizationTypes"] = new JsonArray("NATURAL"),
            ["navigationTypes"] = new JsonArray("VIRTUAL_LINE_GUIDED"),
        };
        var limits = new JsonObject
        {
            [dialect["maxStringLens"]] = new JsonObject(),
            [dialect["maxArrayLens"]] = new JsonObject { ["order.nodes"] = 12 },
            ["timing"] = new JsonObject { [dialect["minOrderInterval"]] = 0.0, [Either("minStateInterval", "minimumStateInterval")] = 0.0 },
        };
        var fields = vehicle.TakesTrajectories ? [.. Fields, "edges.trajectory"] : Fields;
        var features = new JsonObject
        {
            ["optionalParameters"] = Each(
                isLibVda5050pp ? [] : fields, field =>
                    new() { ["parameter"] = $"order.{field}", ["support"] = "SUPPORTED" }),
            [dialect["agvActions"]] = new JsonArray(),
        };
        return new JsonObject
        {
            ["typeSpecification"] = kind,
            ["physicalParameters"] = physical,
            ["protocolLimits"] = limits,
            [isLibVda5050pp ? "agvProtocolFeatures" : "protocolFeatures"] = features,
            [dialect["agvGeometry"]] = new JsonObject(),
            ["loadSpecification"] = new JsonObject(),
        };
    }

    private static JsonArray Each<T>(IEnumerable<T> items, Func<T, JsonObject> write) => new([.. items.Select(write)]);

    private static JsonObject Write(ActionState action)
    {
        var written = new JsonObject { ["actionId"] = action.Id, ["actionStatus"] = action.Status };
        if (action.Type is not null)
            written["actionType"] = action.Type;
        return written;
    }

    private static JsonObject Write(VehicleError error)
    {
        (string Key, string? Value)[] references =
            [("orderId", error.OrderId), ("orderUpdateId", error.UpdateId), ("actionId", error.ActionId)];
        return new JsonObject
        {
            ["errorType"] = error.Type,
            ["errorLevel"] = error.Level,
            ["errorDescription"] = error.Description ?? "",
            ["errorReferences"] = Each(references.Where(each => each.Value is not null), each => new() { ["referenceKey"] = each.Key, ["referenceValue"] = each.Value }),
        };
    }

    private string Either(string in2, string in3) => dialect.Is3 ? in3 : in2;

    private JsonObject Position()
    {
        var (x, y, yaw) = seen.Pose;
        var map = Stack is VehicleProfile.LibVda5050pp or VehicleProfile.Isaac ? ""
            : vehicle.Map?.MapId ?? settings.MapId;
        return new JsonObject
        {
            ["x"] = x,
            ["y"] = y,
            ["theta"] = yaw,
            ["mapId"] = map,
            [dialect["positionInitialized"]] = true
        };
    }

    private void Send(string topic, JsonObject body, bool retain = false)
    {
        var isBlank = Stack == VehicleProfile.Isaac && topic != "connection";
        publish($"{settings.Topic}/{topic}", isBlank ? envelope.SealBlank(body) : envelope.Seal(topic, body), retain);
    }

    private bool ShowsPause() =>
        Stack != VehicleProfile.Isaac && (Stack != VehicleProfile.LibVda5050pp || vehicle.HasOrder);
}

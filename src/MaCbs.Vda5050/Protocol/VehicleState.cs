using MaCbs.Fleet;

namespace MaCbs.Vda5050.Protocol;

/// <summary>Where a vehicle says that it is.</summary>
internal sealed record Position(Pose Pose, string MapId, bool IsLocalized)
{
    private const double Farthest = 1e8;

    /// <summary>Null where the message has none.</summary>
    public static Position? Read(Field message)
    {
        var position = message["agvPosition"];
        if (!position.IsThere)
            return null;
        var pose = new Pose(position["x"].Number, position["y"].Number, position["theta"].Number);
        if (Math.Abs(pose.X) + Math.Abs(pose.Y) + Math.Abs(pose.Yaw) > Farthest)
            throw new InvalidDataException("its position is on no map");
        return new Position(pose, position["mapId"].Text, position["positionInitialized"].Flag);
    }
}

internal sealed record ActionState(string Id, string? Type, string Status, string? Result)
{
    public bool HasEnded => Status is "FINISHED" or "FAILED";

    public bool IsRunning => !HasEnded && Status != "WAITING";

    /// <summary>Whether a new order must wait for it. Some vehicles never end a request.</summary>
    public bool IsInTheWay => !HasEnded && !VehicleAction.IsRequest(Type);

    public static ActionState Read(Field action) => new(
        action["actionId"].Text,
        action["actionType"].OptionalText,
        action["actionStatus"].Text,
        action["resultDescription"].OptionalText is { Length: > 0 } result ? result : null);
}

/// <summary>An error of a vehicle's, with the ids that it refers to.</summary>
internal sealed record VehicleError(string Type, string Level, string? Description, string? OrderId, string? UpdateId, string? ActionId)
{
    private const int MostLetters = 300;

    /// <summary>Its type and description, cut short and safe for a terminal.</summary>
    public string Words
    {
        get
        {
            var words = string.IsNullOrEmpty(Description) ? Type : $"{Type}: {Description}";
            return Formats.Wording.Printable(string.Concat(words.EnumerateRunes().Take(MostLetters)));
        }
    }

    public static VehicleError Read(Field error)
    {
        var references = error["errorReferences"].OptionalItems.ToLookup(
            each => PlainKey(each["referenceKey"].Text), each =>
                each["referenceValue"].Text, StringComparer.OrdinalIgnoreCase);
        return new VehicleError(
            error["errorType"].Text,
            error["errorLevel"].Text,
            error["errorDescription"].OptionalText,
            references["orderId"].FirstOrDefault(),
            references["orderUpdateId"].FirstOrDefault(),
            references["actionId"].FirstOrDefault());
    }

    // Vehicles write orderId, order_id and order.orderId. One of state.orderId is not the order that was refused.
    private static string PlainKey(string key) =>
        key.StartsWith("state.", StringComparison.Ordinal)
            ? key
            : key.Split('.')[^1].Replace("_", "", StringComparison.Ordinal);
}

/// <summary>What matters to us of a <c>state</c> message.</summary>
internal sealed record VehicleState
{
    public required string OrderId { get; init; }

    public required long UpdateId { get; init; }

    public required string LastNodeId { get; init; }

    /// <summary>The nodes that it has yet to pass, of base and horizon.</summary>
    public required int NodesLeft { get; init; }

    public required long? LastSequence { get; init; }

    /// <summary>The id of the last released node that it has yet to pass, or null.</summary>
    public required string? BaseEndId { get; init; }

    /// <summary>Whether it stands in a <see cref="Halt"/>, and waits for the cancel.</summary>
    public bool IsHalted { get; init; }

    public required bool IsDriving { get; init; }

    public required bool IsPaused { get; init; }

    public required string OperatingMode { get; init; }

    /// <summary>Whether its operating mode lets it take orders.</summary>
    public bool IsAutomatic => OperatingMode is "AUTOMATIC" or "SEMIAUTOMATIC";

    /// <summary>The kind of emergency stop that is active, or NONE.</summary>
    public required string EmergencyStop { get; init; }

    public required bool IsFieldViolated { get; init; }

    public required Position? Position { get; init; }

    /// <summary>From 0 to 1.</summary>
    public required double Charge { get; init; }

    public required bool IsCharging { get; init; }

    /// <summary>In 2.x these include the instant actions.</summary>
    public required IReadOnlyList<ActionState> Actions { get; init; }

    /// <summary>The instant actions that it lists apart, as 3.0 does until they are cleared.</summary>
    public required IReadOnlyList<ActionState> InstantActions { get; init; }

    public required IReadOnlyList<VehicleError> Errors { get; init; }

    public IEnumerable<ActionState> AllActions => Actions.Concat(InstantActions);

    public bool MayMove => BaseEndId is not null || IsDriving;

    /// <summary>Whether it would take a new order.</summary>
    public bool IsIdle => NodesLeft == 0 && !IsDriving && !IsHalted && !Actions.Any(action => action.IsInTheWay);

    public static VehicleState Read(Field state, Quirks quirks)
    {
        var nodes = state["nodeStates"].Items;
        var passed = state["lastNodeSequenceId"].IsThere ? state["lastNodeSequenceId"].Whole : (long?)null;
        if (quirks.ListsPassedNodes)
            nodes.RemoveAll(node => node["sequenceId"].Whole <= passed);
        var read = new VehicleState
        {
            OrderId = state["orderId"].Text,
            UpdateId = state["orderUpdateId"].Whole,
            LastNodeId = state["lastNodeId"].Text,
            NodesLeft = nodes.Count,
            LastSequence = passed,
            BaseEndId = nodes.Where(node => node["released"].Flag).Select(node => node["nodeId"].Text).LastOrDefault(),
            IsDriving = state["driving"].Flag,
            IsPaused = state["paused"].OptionalFlag ?? false,
            OperatingMode = state["operatingMode"].Text,
            EmergencyStop = state["safetyState"]["eStop"].Text,
            IsFieldViolated = state["safetyState"]["fieldViolation"].Flag,
            Position = Position.Read(state),
            Charge = Math.Clamp(state["batteryState"]["batteryCharge"].Number / 100, 0, 1),
            IsCharging = state["batteryState"]["charging"].Flag,
            Actions = state["actionStates"].Items.ConvertAll(ActionState.Read),
            InstantActions = state["instantActionStates"].OptionalItems.ConvertAll(ActionState.Read),
            Errors = state["errors"].Items.ConvertAll(VehicleError.Read),
        };
        return quirks.CancelsOnlyWhenHalted ? Halt.Interpret(read) : read;
    }

    public VehicleError? ErrorOfLevel(string level) => Errors.FirstOrDefault(error => error.Level == level);
}

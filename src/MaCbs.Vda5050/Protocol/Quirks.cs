using MaCbs.Fleet.Sites;

namespace MaCbs.Vda5050.Protocol;

/// <summary>Where one profile's software must be treated otherwise than the standard says.</summary>
internal sealed record Quirks
{
    private static readonly Quirks None = new();

    private static readonly Quirks Vda5050Lib = new() { ReadsDeviationXy = true };

    // A cancel never ends while it is paused, so it is never paused.
    private static readonly Quirks LibVda5050pp = new()
    {
        Omitted = ["startPause"],
        NeedsTextValues = true,
        KeepsErrors = true,
    };

    private static readonly Quirks InOrbit = new()
    {
        Omitted = ["orientationType", "factsheetRequest"],
        NeedsTheta = true,
        NeedsTextValues = true,
        ListsPassedNodes = true,
        TellsEvents = false,
        RunsEdgeActions = false,
        SecondsOfLag = 1.2,
    };

    // It ignores edges. Without allowedDeviationXY it drives from node to node, and so rounds no corner.
    private static readonly Quirks Isaac = new()
    {
        Omitted = ["maxSpeed", "orientation", "orientationType", "allowedDeviationXY", "stateRequest", "startPause"],
        NeedsTheta = true,
        NeedsTextValues = true,
        TakesUpdates = false,
        RunsEdgeActions = false,
        HasBlankHeader = true,
        TakesKeyActions = false,
        CancelsOnlyWhenHalted = true,
        SecondsOfLag = 0.5,
    };

    /// <summary>The optional fields and instant actions that it is not offered.</summary>
    public IReadOnlyList<string> Omitted { get; private init; } = [];

    /// <summary>Whether every node must have a heading.</summary>
    public bool NeedsTheta { get; private init; }

    /// <summary>Whether an action's parameters must all be strings.</summary>
    public bool NeedsTextValues { get; private init; }

    /// <summary>Whether an error stays in its state when its cause is over.</summary>
    public bool KeepsErrors { get; private init; }

    /// <summary>Whether it knows a node's deviation only by the spelling of 2.0's schema.</summary>
    public bool ReadsDeviationXy { get; private init; }

    public bool RunsEdgeActions { get; private init; } = true;

    public bool ListsPassedNodes { get; private init; }

    /// <summary>Whether it sends a state unasked when it takes an order or passes a node.</summary>
    public bool TellsEvents { get; private init; } = true;

    /// <summary>If not, it takes whatever comes while it is idle for a new order, even a repeat.</summary>
    public bool TakesUpdates { get; private init; } = true;

    /// <summary>Whether its version is empty, and its states are told apart only by whole seconds.</summary>
    public bool HasBlankHeader { get; private init; }

    /// <summary>Whether instant actions may stand under <c>actions</c>.</summary>
    public bool TakesKeyActions { get; private init; } = true;

    /// <summary>Whether it needs a <see cref="Halt"/> before a cancel.</summary>
    public bool CancelsOnlyWhenHalted { get; private init; }

    /// <summary>How much older its position may be than the rest of its state.</summary>
    public double SecondsOfLag { get; private init; }

    public static Quirks Of(VehicleProfile profile) => profile switch
    {
        VehicleProfile.Vda5050Lib => Vda5050Lib,
        VehicleProfile.LibVda5050pp => LibVda5050pp,
        VehicleProfile.InOrbit => InOrbit,
        VehicleProfile.Isaac => Isaac,
        _ => None,
    };
}

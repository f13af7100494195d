using MaCbs.Fleet;
using MaCbs.Fleet.Sites;

namespace MaCbs.Vda5050.Protocol;

/// <summary>What matters to us of a <c>factsheet</c> message. Any part may be missing, and a limit of 0 is none.</summary>
internal sealed record Factsheet
{
    public static Factsheet None { get; } = new();

    /// <summary>The last parts of the names of the optional fields that it takes. Null if it does not say.</summary>
    public IReadOnlySet<string>? Supported { get; init; }

    /// <summary>Those that it needs in an order.</summary>
    public IReadOnlySet<string> Required { get; init; } = new HashSet<string>();

    /// <summary>The types of action that it takes, each with its blocking types. Null if it does not say.</summary>
    public IReadOnlyDictionary<string, List<string>>? Actions { get; init; }

    /// <summary>The software that is known to write such a factsheet.</summary>
    public VehicleProfile Profile { get; init; }

    public double Length { get; init; }

    public double Width { get; init; }

    /// <summary>The corners of all its envelopes, about its turning point.</summary>
    public IReadOnlyList<Point> Envelope { get; init; } = [];

    public int MostNodesInOrder { get; init; } = int.MaxValue;

    public int MostNodesInState { get; init; } = int.MaxValue;

    public int MostActionsOnNode { get; init; } = int.MaxValue;

    public int MostActionsInState { get; init; } = int.MaxValue;

    public int MostKnots { get; init; } = int.MaxValue;

    public int MostControlPoints { get; init; } = int.MaxValue;

    public int MostBytes { get; init; } = int.MaxValue;

    public int LongestId { get; init; } = int.MaxValue;

    public double SecondsBetweenOrders { get; init; }

    public double? SecondsBetweenStates { get; init; }

    public double LeastSecondsBetweenStates { get; init; }

    public static Factsheet Read(Field sheet)
    {
        var isOfLibVda5050pp = sheet["agvProtocolFeatures"].IsThere;
        var features = sheet[isOfLibVda5050pp ? "agvProtocolFeatures" : "protocolFeatures"];
        var parameters = features["optionalParameters"].OptionalItems;
        var ofOrders = parameters.FindAll(each => !IsOfOtherTopic(each["parameter"].Text));
        var actions = features["agvActions"].OptionalItems;
        var limits = sheet["protocolLimits"];
        var arrays = limits["maxArrayLens"];
        var envelopes = sheet["agvGeometry"]["envelopes2d"].OptionalItems;
        return new Factsheet
        {
            Supported = parameters is [] ? null : Names(ofOrders),
            Required = Names(ofOrders.Where(each => each["support"].Text == "REQUIRED")),
            Actions = actions is [] ? null : BlockingTypes(actions),
            Profile = isOfLibVda5050pp ? VehicleProfile.LibVda5050pp : VehicleProfile.Standard,
            Length = sheet["physicalParameters"]["length"].OptionalNumber ?? 0,
            Width = sheet["physicalParameters"]["width"].OptionalNumber ?? 0,
            Envelope = [.. envelopes.SelectMany(each => each["polygonPoints"].Items).Select(corner => new Point(corner["x"].Number, corner["y"].Number))],
            MostNodesInOrder = Math.Min(Limit(arrays["order.nodes"]) - 1, Limit(arrays["order.edges"])) + 1,
            MostNodesInState = Math.Min(Limit(arrays["state.nodeStates"]), Limit(arrays["state.edgeStates"])),
            MostActionsOnNode = Limit(arrays["node.actions"]),
            MostActionsInState = Limit(arrays["state.actionStates"]),
            MostKnots = Limit(arrays["trajectory.knotVector"]),
            MostControlPoints = Limit(arrays["trajectory.controlPoints"]),
            LeastSecondsBetweenStates = limits["timing"]["minStateInterval"].OptionalNumber ?? 0,
            MostBytes = Limit(limits["maxStringLens"]["msgLen"]),
            LongestId = Limit(limits["maxStringLens"]["idLen"]),
            SecondsBetweenOrders = limits["timing"]["minOrderInterval"].OptionalNumber ?? 0,
            SecondsBetweenStates = limits["timing"]["defaultStateInterval"].OptionalNumber is > 0 and var seconds ? seconds : null,
        };
    }

    private static Dictionary<string, List<string>> BlockingTypes(List<Field> actions) => actions
        .GroupBy(action => action["actionType"].Text, action => action["blockingTypes"].OptionalItems)
        .ToDictionary(same => same.Key, same => same.SelectMany(types => types).Select(type => type.Text).ToList());

    private static bool IsOfOtherTopic(string parameter) => parameter.Split('.')[0] is "state" or "visualization" or "instantActions" or "zoneSet";

    private static HashSet<string> Names(IEnumerable<Field> parameters) =>
        parameters.Select(each => each["parameter"].Text.Split('.')[^1]).ToHashSet(StringComparer.OrdinalIgnoreCase);

    private static int Limit(Field limit) => limit.OptionalNumber is >= 1 and var most ? (int)Math.Min(most, int.MaxValue) : int.MaxValue;
}

using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Vda5050.Protocol;

/// <summary>An action of a node, or an instant one.</summary>
/// <param name="Parameters">A JSON object.</param>
internal sealed record VehicleAction(string Id, string Type, string Parameters = "{}")
{
    /// <summary>The blocking type that a layout gives it, or null.</summary>
    public string? Blocking { get; init; }

    /// <summary>Whether an action of this type only asks for a message, and so is in nothing's way.</summary>
    public static bool IsRequest(string? type) => type is "stateRequest" or "factsheetRequest";
}

/// <summary>A node of an order, with the edge that leads to it.</summary>
/// <param name="Sequence">Its <c>sequenceId</c>. The edge's is one less.</param>
/// <param name="Pose">With the heading that the vehicle has there.</param>
/// <param name="Deviation">Metres within which it counts as passed.</param>
internal sealed record Node(string Id, long Sequence, Pose Pose, double Deviation)
{
    /// <summary>Whether it is of the base, and not of the horizon.</summary>
    public bool IsReleased { get; init; } = true;

    /// <summary>Radians within which the vehicle must take the pose's heading, or null if it need not.</summary>
    public double? HeadingDeviation { get; init; }

    /// <summary>The edge's gear, speed limit and bend.</summary>
    public Manner Manner { get; init; } = Manner.Plain;

    /// <summary>Whether the vehicle must keep its heading along the edge.</summary>
    public bool KeepsHeading { get; init; }

    /// <summary>Those of a job's stop.</summary>
    public IReadOnlyList<VehicleAction> Actions { get; init; } = [];

    /// <summary>The layout's node that it is, or null for one of our own making.</summary>
    public LayoutNode? Drawn { get; init; }

    /// <summary>The layout's edge that leads here, or null.</summary>
    public LayoutEdge? Edge { get; init; }

    /// <summary>The actions that the layout requires on the node.</summary>
    public IReadOnlyList<VehicleAction> Required { get; init; } = [];

    /// <summary>The actions that the layout requires on the edge.</summary>
    public IReadOnlyList<VehicleAction> RequiredOnEdge { get; init; } = [];

    /// <summary>Whether it begins an order for a vehicle that stands some way along the first edge.</summary>
    public bool IsBehind { get; init; }

    public IEnumerable<VehicleAction> AllActions => RequiredOnEdge.Concat(Required).Concat(Actions);

    /// <summary>The line or the arc that leads here from the node before.</summary>
    public Curve EdgeFrom(Node before) =>
        Curve.Arc(new Segment(before.Pose.Position, Pose.Position), Manner.Gear, Manner.Bend);
}

/// <summary>A new order, or an update that begins with the last released node of the one before.</summary>
internal sealed record Order(string Id, long UpdateId, IReadOnlyList<Node> Nodes)
{
    /// <summary>The end of the base.</summary>
    public Node DecisionPoint => Nodes.Last(node => node.IsReleased);

    public IEnumerable<Node> Horizon => Nodes.Where(node => !node.IsReleased);
}

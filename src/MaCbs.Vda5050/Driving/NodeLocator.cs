using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Vda5050.Guidance;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Places a line-guided vehicle that gives no position. Its last node has a point, but no heading.</summary>
internal sealed class NodeLocator(Guideway guideway, RobotType type, Site site, OrderLedger ledger, PlanTracker tracker)
{
    private const double SameHeading = 0.1;

    /// <summary>Null if its last node is not the layout's, or nothing tells which way it faces there.</summary>
    /// <param name="known">Where it was before this state.</param>
    public Pose? PoseAt(VehicleState state, Pose? known)
    {
        if (guideway.Find(state.LastNodeId) is not { } node)
            return null;

        // An order's first node may lie behind the vehicle.
        if (known is not null && state is { LastSequence: 0, NodesLeft: > 0 })
            return known;
        var heading = ByOrder(state)
            ?? (known is { } pose && IsAt(node, pose) ? pose.Yaw : (double?)null)
            ?? ByPlan(node, state)
            ?? site.Places.FirstOrDefault(place => place.HasYaw && IsAt(node, place.Pose))?.Pose.Yaw
            ?? ByEdges(node);
        return heading is { } yaw ? new Pose(node.Position.X, node.Position.Y, yaw) : null;
    }

    /// <summary>Why <see cref="PoseAt"/> has no pose.</summary>
    public string Explain(VehicleState state) => guideway.Find(state.LastNodeId) is null
        ? $"it gives no position, and its last node {Wording.Quote(state.LastNodeId)} is no node of its layout"
        : $"it gives no position, and could face several ways at the node {Wording.Quote(state.LastNodeId)}; "
            + "start it at a place that has a heading";

    private bool IsAt(LayoutNode node, Pose pose) => pose.Position.DistanceTo(node.Position) <= type.Tolerance;

    private double? ByOrder(VehicleState state) => ledger.Order is { } order && order.Id == state.OrderId
        ? order.Nodes
            .FirstOrDefault(node => (node.Id, node.Sequence) == (state.LastNodeId, state.LastSequence))?.Pose.Yaw
        : null;

    /// <summary>A vehicle turns on a node only as it leaves, or at the end of its route.</summary>
    private double? ByPlan(LayoutNode node, VehicleState state)
    {
        if (tracker.Latest is not { } plan)
            return null;
        var poses = plan.Waypoints.Select(waypoint => waypoint.Pose).ToList();
        var released = poses.FindLastIndex(plan.Released - 1, pose => IsAt(node, pose));

        // An order to brake is released less far than the next node, at which the vehicle stops.
        var index = released >= 0 ? released : poses.FindIndex(pose => IsAt(node, pose));
        var hasEnded = state.IsIdle && index == plan.Waypoints.Count - 1;
        while (!hasEnded && index > 0 && IsAt(node, poses[index - 1]))
            index--;
        return index < 0 ? null : poses[index].Yaw;
    }

    /// <summary>The heading in which all edges lead to a node. A disc takes the same floor in any.</summary>
    private double? ByEdges(LayoutNode node)
    {
        Gear[] gears = type.MaxReverseSpeed > 0 ? [Gear.Forward, Gear.Reverse] : [Gear.Forward];
        var headings = guideway.Arriving(node)
            .SelectMany(edge => gears.Where(gear => gear == (edge.Gear ?? gear))
                .Select(gear => Guideway.HeadingAfter(edge, gear)))
            .OfType<double>()
            .ToList();
        if (type.Outline is null)
            return headings.FirstOrDefault();
        return headings is [var first, ..]
            && headings.TrueForAll(other => Math.Abs(Pose.Turn(first, other)) <= SameHeading)
            ? first
            : null;
    }
}

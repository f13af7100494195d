using System.Runtime.CompilerServices;
using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Vda5050.Guidance;

/// <summary>A line-guided type's layout, with its nodes by id and the edges at each.</summary>
internal sealed class Guideway(Layout layout)
{
    private static readonly ConditionalWeakTable<Layout, Guideway> Made = [];

    private readonly ILookup<string, LayoutNode> nodes = layout.Nodes.ToLookup(node => node.Id);
    private readonly ILookup<string, LayoutEdge> leaving = layout.Edges.ToLookup(edge => layout.Nodes[edge.From].Id);
    private readonly ILookup<string, LayoutEdge> arriving = layout.Edges.ToLookup(edge => layout.Nodes[edge.To].Id);

    public Layout Layout => layout;

    public IReadOnlySet<string> MapIds { get; } = layout.Nodes.Select(node => node.MapId).OfType<string>().ToHashSet();

    /// <summary>All the vehicles on a layout share one.</summary>
    public static Guideway Of(Layout layout) => Made.GetValue(layout, each => new Guideway(each));

    /// <summary>Where a vehicle faces at the end of an edge. Null if that has no length.</summary>
    public static double? HeadingAfter(LayoutEdge edge, Gear gear) =>
        edge.Way is [.., var last] ? Pose.Turn(0, last.To.Yaw + (gear == Gear.Reverse ? Math.PI : 0)) : null;

    public LayoutNode? Find(string? id) => nodes[id ?? ""].FirstOrDefault();

    public IEnumerable<LayoutEdge> Leaving(LayoutNode node) => leaving[node.Id];

    public IEnumerable<LayoutEdge> Arriving(LayoutNode node) => arriving[node.Id];

    /// <summary>The node within some metres of a vehicle. Of several, it is the one that the vehicle names.</summary>
    public LayoutNode? NodeAt(Point position, string lastNodeId, double metres) =>
        Find(lastNodeId) is { } named && named.Position.DistanceTo(position) <= metres
            ? named
            : layout.NodeNear(position, metres);
}

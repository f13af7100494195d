using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Simulation.Tests;

/// <summary>Draws a layout. Edges meet where they have an end in common.</summary>
internal sealed class Sketch
{
    private readonly List<LayoutNode> nodes = [];
    private readonly List<LayoutEdge> edges = [];

    public Layout Layout => new("a sketch", [.. nodes], [.. edges]);

    public Sketch OneWay(Point from, Point to, Func<LayoutEdge, LayoutEdge> rule = null, double bend = 0)
    {
        var way = Curve.Arc(new Segment(from, to), Gear.Forward, bend);
        var edge = new LayoutEdge($"e{edges.Count}", NodeAt(from), NodeAt(to), [way]);
        edges.Add(rule?.Invoke(edge) ?? edge);
        return this;
    }

    public Sketch TwoWay(Point from, Point to, Func<LayoutEdge, LayoutEdge> rule = null, double bend = 0) =>
        OneWay(from, to, rule, bend).OneWay(to, from, rule, -bend);

    /// <summary>An edge that is backed along, and the same the other way, forwards.</summary>
    public Sketch BackedInto(Point from, Point to, double bend = 0) =>
        OneWay(from, to, edge => edge with { Gear = Gear.Reverse }, bend).OneWay(to, from, edge => edge with { Gear = Gear.Forward }, -bend);

    public Sketch WithoutWaitingAt(Point point)
    {
        var node = NodeAt(point);
        nodes[node] = nodes[node] with { MayWait = false };
        return this;
    }

    private int NodeAt(Point point)
    {
        if (!nodes.Exists(node => node.Position == point))
            nodes.Add(new LayoutNode($"n{nodes.Count}", point));
        return nodes.FindIndex(node => node.Position == point);
    }
}

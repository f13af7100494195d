using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Fleet.Sites;

/// <summary>What a layout's speed limits and points without waiting make of the moves of a type that keeps to it.</summary>
internal sealed class LayoutRules(RobotType type, Layout layout)
{
    // The cosine of the widest angle at which a move still counts as along an edge.
    private const double Along = 0.7;

    private readonly bool hasPassThrough = layout.Nodes.Any(node => !node.MayWait);

    /// <summary>Whether any rule binds a robot beyond keeping to the edges.</summary>
    public bool HasAny => layout.HasSpeedLimits || hasPassThrough || type.IsLineGuided;

    /// <summary>The area of some edges. It stops short of their nodes, so that a robot on one of those is not in it.</summary>
    public static Segment[] StripsOf(IEnumerable<LayoutEdge> edges, double inset) =>
        [.. edges.Where(edge => edge.Way.Count > 0).SelectMany(edge => Trimmed([.. Layout.LinesOf(edge)], inset))];

    /// <summary>A zone that holds one robot for each mutex group, whichever of the site's layouts name it.</summary>
    public static List<Zone> MutexZones(IEnumerable<Layout> layouts, double inset)
    {
        var edges =
            from layout in layouts
            from edge in layout.Edges
            where edge.Mutex is not null
            from line in StripsOf([edge], inset)
            select (Name: edge.Mutex!, Line: line, layout.Source);
        var nodes =
            from layout in layouts
            from node in layout.Nodes
            where node.Mutex is not null
            select (Name: node.Mutex!, Line: new Segment(node.Position), layout.Source);
        return
        [
            .. edges.Concat(nodes).GroupBy(each => each.Name).Select(group =>
                new Zone($"mutex {group.Key}", new Strips([.. group.Select(each => each.Line)]), group.First().Source) { Capacity = 1 }),
        ];
    }

    /// <summary>The most m/s on a way, by the edges that it follows.</summary>
    public double SpeedOn(Segment way)
    {
        var speed = double.PositiveInfinity;
        var direction = way.To - way.From;
        foreach (var (edge, pose) in layout.HasSpeedLimits ? layout.EdgesNear(way.Middle, type.Tolerance) : [])
        {
            if (new Point(1, 0).Rotated(pose.Yaw).Dot(direction) >= Along * direction.Length)
                speed = Math.Min(speed, edge.SpeedFor(type.Motion.MaxSpeed));
        }
        return speed;
    }

    public bool MayWaitAt(Point point) =>
        (!hasPassThrough && !type.IsLineGuided) || (layout.NodeNear(point, type.Tolerance)?.MayWait ?? !type.IsLineGuided);

    private static Segment[] Trimmed(Segment[] lines, double inset)
    {
        var (first, last) = (lines[0], lines[^1]);
        lines[0] = lines[0] with { From = first.At(Math.Min(0.5, inset / first.Length)) };
        lines[^1] = lines[^1] with { To = last.At(1 - Math.Min(0.5, inset / last.Length)) };
        return lines;
    }
}

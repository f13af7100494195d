using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Graphs;

/// <summary>Puts into words why a robot cannot get to a place on its layout, even with the layout to itself.</summary>
internal static class LayoutObstruction
{
    /// <summary>Why it cannot stand at a goal, or leave it again, or null.</summary>
    public static string? AtGoal(Pose goal, Terrain terrain, Layout layout)
    {
        var type = terrain.Type;
        var opening = $"goal {Screening.Describe(goal.Position)}";
        if (layout.Edges.Count == 0)
        {
            return terrain.HasMap
                ? "it has no type, and the site's layout is only for types"
                : "it has no layout, and there is no map to drive on";
        }
        if (!layout.EdgesNear(goal.Position, type.Tolerance / 2).Any())
            return $"{opening} {Off(goal.Position, layout)}";
        if (type.IsLineGuided && layout.NodeNear(goal.Position, type.Tolerance / 2) is null)
            return $"{opening} is between two nodes, and a line-guided vehicle stops only at nodes";
        if (terrain.ApproachTo(goal) is not null)
            return $"{opening} has an approach, which a robot on a layout cannot keep to; draw it as an edge";
        var graph = terrain.Graph;
        var effort = new Effort();
        if (graph.Connectors.To(goal, graph.LongRamp, effort) is [])
            return $"no edge lets it arrive at {opening}, facing {goal.Yaw:0.00} rad{UnusedNear(goal.Position, terrain)}";
        return null;
    }

    /// <summary>For a trip that the lanes do not serve.</summary>
    public static string OnTheWay(Pose start, Pose goal, Terrain terrain, Layout layout)
    {
        var graph = terrain.Graph;
        var here = Screening.Describe(start.Position);
        if (graph.Connectors.From(start, graph.LongRamp, new Effort()).Count > 0)
            return $"no edges of its layout lead from {here} to goal {Screening.Describe(goal.Position)}{UnusedNear(null, terrain)}";
        if (layout.EdgesNear(start.Position, terrain.Type.Tolerance).Any())
            return $"no edge lets it leave {here}, facing {start.Yaw:0.00} rad{UnusedNear(start.Position, terrain)}";
        var reach = ((DrawnConnectors)graph.Connectors).JoinsWithin;
        return $"at {here} it {Off(start.Position, layout)}. It joins it only by a clear way of up to {reach:0.00} m";
    }

    private static string Off(Point point, Layout layout) => layout.NearestTo(point) is { } nearest
        ? $"is {nearest.DistanceTo(point):0.00} m off its layout, whose nearest point is {Screening.Describe(nearest)}"
        : "has no layout";

    /// <summary>Names an edge that the type cannot drive: one through a point, or any.</summary>
    private static string UnusedNear(Point? point, Terrain terrain)
    {
        var unused = terrain.Drawn!.Unused.FindAll(each =>
            point is not { } near || each.Edge.Way.Any(curve => curve.DistanceTo(near) <= terrain.Type.Tolerance));
        if (unused is [])
            return "";
        var others = unused.Count == 1 ? "" : $", and {unused.Count - 1} more cannot be used";
        return $"; the edge '{unused[0].Edge.Id}' {unused[0].Why}{others}";
    }
}

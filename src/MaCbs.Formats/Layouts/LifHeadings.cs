using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Formats.Layouts;

/// <summary>
/// LIF's theta, the heading that a vehicle must have on a node. The planner turns a robot only for its next edge or
/// its goal, so a theta holds if every way in or every way out has it, or if the node is a place at a dead end.
/// </summary>
internal static class LifHeadings
{
    /// <summary>Gives each edge the gear that a theta asks of it.</summary>
    /// <returns>The first node whose theta cannot hold, or null.</returns>
    public static LayoutNode? Impose(List<LayoutNode> nodes, List<LayoutEdge> edges, IReadOnlySet<string> places)
    {
        if (nodes.TrueForAll(node => node.Heading is null))
            return null;
        var driven = Enumerable.Range(0, edges.Count).Where(edge => edges[edge].Way is not []).ToList();
        var into = driven.ToLookup(edge => edges[edge].To);
        var outOf = driven.ToLookup(edge => edges[edge].From);
        foreach (var (index, node) in nodes.Index())
        {
            if (node.Heading is not { } theta)
                continue;
            if (TryFace(edges, into[index], edge => edge.Way[^1].To.Yaw, theta))
                continue;
            if (TryFace(edges, outOf[index], edge => edge.Way[0].From.Yaw, theta))
                continue;
            var neighbours = into[index].Select(edge => edges[edge].From)
                .Union(outOf[index].Select(edge => edges[edge].To))
                .Count();
            if (neighbours > (places.Contains(node.Id) ? 1 : 0))
                return node;
        }
        return null;
    }

    private static bool TryFace(
        List<LayoutEdge> edges, IEnumerable<int> some, Func<LayoutEdge, double> travel, double theta)
    {
        var gears = some.Select(index => (Index: index, Gear: GearFor(edges[index]))).ToList();
        if (gears is [] || gears.Exists(each => each.Gear is null))
            return false;
        foreach (var (index, gear) in gears)
            edges[index] = edges[index] with { Gear = gear };
        return true;

        Gear? GearFor(LayoutEdge edge) =>
            edge.Gear != Gear.Reverse && LifEdge.AreSame(travel(edge), theta) ? Gear.Forward
            : edge.Gear != Gear.Forward && LifEdge.AreSame(travel(edge) + Math.PI, theta) ? Gear.Reverse
            : null;
    }
}

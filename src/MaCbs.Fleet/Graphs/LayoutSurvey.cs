using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>Judges a type's layout before any robot drives. All is seen from its <see cref="MainCircuit"/>.</summary>
internal sealed class LayoutSurvey
{
    private readonly Terrain terrain;
    private readonly MainCircuit circuit;

    /// <param name="terrain">That of a type with a layout.</param>
    /// <param name="places">The site's.</param>
    public LayoutSurvey(Terrain terrain, IReadOnlyList<SitePlace> places)
    {
        this.terrain = terrain;
        circuit = MainCircuit.Of(terrain, places);
        var passing = new Passing(terrain.Graph, circuit);
        SingleLanes = passing.SingleLanes();
        JudgeNodesAndEdges(terrain.Type.Layout!);
        foreach (var place in places.Where(place => place.Admits(terrain.Type.Name)))
        {
            if (circuit.PoseAt(place) is not { } pose)
                OutOfReach.Add((place, WhyOutOfReach(place)));
            else if (passing.BlockedBy(pose) is { } edge)
                Blocking.Add((place, edge));
        }
    }

    /// <summary>The places that the type cannot use, each with the reason.</summary>
    public List<(SitePlace Place, string Reason)> OutOfReach { get; } = [];

    /// <summary>The nodes that no way leads to.</summary>
    public List<LayoutNode> Unreachable { get; } = [];

    /// <summary>The nodes that a robot can drive to, but not back from.</summary>
    public List<LayoutNode> Traps { get; } = [];

    /// <summary>The edges that the type fits, but that are on no round trip.</summary>
    public List<LayoutEdge> CutOff { get; } = [];

    /// <summary>The longest first.</summary>
    public List<SingleLane> SingleLanes { get; }

    /// <summary>The places at which a robot stands in the way of others, each with an edge that it blocks.</summary>
    public List<(SitePlace Place, LayoutEdge Edge)> Blocking { get; } = [];

    private void JudgeNodesAndEdges(Layout layout)
    {
        var graph = terrain.Graph;
        foreach (var (index, node) in layout.Nodes.Index())
        {
            var arriving = graph.Into(terrain.Drawn!.VertexOf(index)).ToArray();
            if (!arriving.Any(circuit.Reaches))
                Unreachable.Add(node);
            else if (!arriving.Any(circuit.Contains))
                Traps.Add(node);
        }
        var byEdge = Enumerable.Range(0, graph.Count).GroupBy(lane => graph[lane].Edge!);
        CutOff.AddRange(byEdge.Where(lanes => !lanes.Any(circuit.Contains)).Select(lanes => lanes.Key));
    }

    private string WhyOutOfReach(SitePlace place)
    {
        List<Pose> poses = [.. terrain.PosesAt(place)];
        var possible = poses.FindAll(pose => Obstruction.AtGoal(pose, terrain) is null);
        if (possible is [])
            return Obstruction.AtGoal(poses[0], terrain)!;
        if (circuit.IsEmpty)
            return "its layout has no round trip";
        return possible.Exists(circuit.Reaches)
            ? "it can drive there, but no edges lead back"
            : "no edges lead there from the rest of its layout";
    }
}

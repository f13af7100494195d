using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>
/// The lanes in which a type works, which all lead to each other. Of several large parts, such as
/// the two ways round a loop for a vehicle that cannot turn, it is the one that has the most places.
/// </summary>
internal sealed class MainCircuit
{
    private const double LeastShare = 0.25;
    private const int MostCandidates = 4;

    private readonly MotionGraph graph;
    private readonly bool[] isReached;
    private readonly bool[] leadsBack;

    private MainCircuit(MotionGraph graph, IEnumerable<int> lanes)
    {
        this.graph = graph;
        isReached = new bool[graph.Count];
        leadsBack = new bool[graph.Count];
        Circuits.Flood(lanes, graph.Onward, isReached);
        Circuits.Flood(lanes, lane => Arriving(graph[lane].From, graph[lane].Heading), leadsBack);
    }

    /// <summary>Whether the edges form no loop, and none can be driven back.</summary>
    public bool IsEmpty => !isReached.Contains(true);

    private Terrain Terrain => graph.Terrain;

    public static MainCircuit Of(Terrain terrain, IReadOnlyList<SitePlace> places)
    {
        var graph = terrain.Graph;
        var circuits = new Circuits(graph.Count, graph.Onward);
        var least = Math.Max(2, LeastShare * circuits.PartSizes.DefaultIfEmpty().Max());
        var candidates = circuits.PartSizes.Index()
            .Where(part => part.Item >= least)
            .OrderByDescending(part => part.Item)
            .Take(MostCandidates)
            .Select(part => new MainCircuit(graph, [Array.IndexOf(circuits.PartOf, part.Index)]))
            .ToList();
        return candidates.Count > 1
            ? candidates.MaxBy(circuit => places.Count(place => circuit.PoseAt(place) is not null))!
            : candidates.FirstOrDefault() ?? new MainCircuit(graph, []);
    }

    public bool Reaches(int lane) => isReached[lane];

    public bool LeadsBack(int lane) => leadsBack[lane];

    public bool Contains(int lane) => isReached[lane] && leadsBack[lane];

    public bool Reaches(Pose pose) => graph.Connectors.To(pose, graph.LongRamp, new Effort())
        .Any(way => Arriving(way.Vertex, way.Curves[0].From.Yaw).Any(Reaches));

    public bool LeadsBack(Pose pose) => graph.Connectors.From(pose, graph.LongRamp, new Effort())
        .Any(way => Leaving(way.Vertex, way.Curves[^1].To.Yaw).Any(LeadsBack));

    /// <summary>Whether a robot can be sent to a pose, and can leave it again.</summary>
    public bool Serves(Pose pose) => Reaches(pose) && LeadsBack(pose) && Obstruction.AtGoal(pose, Terrain) is null;

    /// <summary>A pose in which the type can use a place, or null.</summary>
    public Pose? PoseAt(SitePlace place) => place.Admits(Terrain.Type.Name)
        ? Terrain.PosesAt(place).Where(Serves).Cast<Pose?>().FirstOrDefault()
        : null;

    /// <summary>The poses in which a robot arrives at a node and can leave it again, by the node's index.</summary>
    public Pose[] PosesAt(int node)
    {
        var point = Terrain.Type.Layout!.Nodes[node].Position;
        var arriving = graph.Into(Terrain.Drawn!.VertexOf(node)).ToArray().Where(Contains);
        return [.. arriving.Select(lane => new Pose(point.X, point.Y, Pose.Turn(0, graph[lane].EndHeading)))];
    }

    private IEnumerable<int> Arriving(int vertex, double onward) =>
        graph.Into(vertex).ToArray().Where(lane => graph.CanTurn(vertex, graph[lane].EndHeading, onward));

    private IEnumerable<int> Leaving(int vertex, double heading) =>
        graph.From(vertex).Where(lane => graph.CanTurn(vertex, heading, graph[lane].Heading));
}

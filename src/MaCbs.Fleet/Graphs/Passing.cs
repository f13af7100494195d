using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Fleet.Graphs;

/// <summary>A stretch with no junction on it, where two robots that meet cannot pass each other.</summary>
/// <param name="Points">From one end to the other.</param>
/// <param name="IsDeadEnd">Whether nothing leads on from one of its ends.</param>
internal sealed record SingleLane(IReadOnlyList<Point> Points, bool IsDeadEnd)
{
    public double Metres { get; } = Points.Zip(Points.Skip(1), (from, to) => from.DistanceTo(to)).Sum();
}

/// <summary>
/// Finds where the robots of one type are in each other's way, on the lanes of its layout that it works on.
/// </summary>
internal sealed class Passing
{
    // The cosine of the least angle between two lanes that count as opposed.
    private const double Opposed = -0.9;

    // A way round that is at most so many times as long as the blocked one makes that a siding.
    private const double Detour = 1.25;

    private readonly MotionGraph graph;
    private readonly MainCircuit circuit;
    private readonly List<int>[] neighbours;
    private readonly List<List<int>> stretches = [];
    private readonly Dictionary<(int From, int To), (int Start, int End, double Metres)> stretchOf = [];

    public Passing(MotionGraph graph, MainCircuit circuit)
    {
        this.graph = graph;
        this.circuit = circuit;
        neighbours = [.. Enumerable.Range(0, graph.Roadmap.Vertices.Count).Select(NeighboursOf)];

        // Junctions and dead ends come first. What is left after them are rings.
        foreach (var vertex in Enumerable.Range(0, neighbours.Length).OrderBy(vertex => neighbours[vertex].Count == 2))
        {
            foreach (var next in neighbours[vertex].Where(next => !stretchOf.ContainsKey((vertex, next))))
                AddStretch(vertex, next);
        }
    }

    private Terrain Terrain => graph.Terrain;

    /// <summary>
    /// Those that are longer than two robots, the longest first. Opposed edges too close together count.
    /// </summary>
    public List<SingleLane> SingleLanes()
    {
        var lanes = stretches.SelectMany(NarrowPartsOf).Select(part => new SingleLane(
            part.ConvertAll(PointOf), neighbours[part[0]].Count == 1 || neighbours[part[^1]].Count == 1));
        return [.. lanes.Where(lane => lane.Metres > 4 * Terrain.Type.Footprint)
            .OrderByDescending(lane => lane.Metres)];
    }

    /// <summary>
    /// An edge that a robot blocks by standing in a pose, or null. Its own bay or siding does not count.
    /// </summary>
    public LayoutEdge? BlockedBy(Pose pose)
    {
        var type = Terrain.Type;
        var body = Terrain.Standing(pose).Envelope;
        var blocked = LanesNear(pose.Position, 2 * type.Footprint)
            .Where(lane =>
                body.Overlaps(new Envelope(graph.CurvesOf(lane)[0], type.Outline, type.Radius, type.SafetyMargin)))
            .ToHashSet();
        return blocked.OrderBy(lane => WayOf(lane).DistanceTo(pose.Position))
            .DistinctBy(StretchOf)
            .Where(IsMissed)
            .Select(lane => graph[lane].Edge)
            .FirstOrDefault();

        bool IsMissed(int lane)
        {
            var (start, end, metres) = StretchOf(lane);
            return !IsOwnBay(start) && !IsOwnBay(end) && !HasWayRound(start, end, Detour * metres, blocked);
        }

        bool IsOwnBay(int vertex) =>
            neighbours[vertex].Count == 1 && PointOf(vertex).DistanceTo(pose.Position) <= type.Footprint;
    }

    private Point PointOf(int vertex) => graph.Roadmap.Vertices[vertex];

    private Segment WayOf(int lane) => new(PointOf(graph[lane].From), PointOf(graph[lane].To));

    private (int Start, int End, double Metres) StretchOf(int lane) => stretchOf[(graph[lane].From, graph[lane].To)];

    private IEnumerable<int> LanesNear(Point point, double metres) =>
        graph.VerticesWithin(point, metres + graph.LongestMove).SelectMany(graph.From).Where(circuit.Contains);

    private List<int> NeighboursOf(int vertex)
    {
        var ahead = graph.From(vertex).Where(circuit.Contains).Select(lane => graph[lane].To);
        var behind = graph.Into(vertex).ToArray().Where(circuit.Contains).Select(lane => graph[lane].From);
        return [.. ahead.Union(behind)];
    }

    private void AddStretch(int start, int next)
    {
        List<int> vertices = [start, next];
        while (vertices[^1] != start && neighbours[vertices[^1]] is [var one, var other])
            vertices.Add(one == vertices[^2] ? other : one);
        stretches.Add(vertices);
        var links = vertices.Zip(vertices.Skip(1)).ToList();
        var metres = links.Sum(link => PointOf(link.First).DistanceTo(PointOf(link.Second)));
        foreach (var (from, to) in links)
        {
            stretchOf[(from, to)] = (start, vertices[^1], metres);
            stretchOf[(to, from)] = (vertices[^1], start, metres);
        }
    }

    private IEnumerable<List<int>> NarrowPartsOf(List<int> stretch)
    {
        List<int> part = [stretch[0]];
        foreach (var next in stretch.Skip(1))
        {
            if (!IsNarrow(part[^1], next))
            {
                yield return part;
                part = [];
            }
            part.Add(next);
        }
        yield return part;
    }

    /// <summary>Whether a robot between two vertices can meet one that comes the other way.</summary>
    private bool IsNarrow(int one, int other)
    {
        var way =
            Leads(one, other) ? new Segment(PointOf(one), PointOf(other)) : new Segment(PointOf(other), PointOf(one));
        var width = 2 * Terrain.Type.HalfWidth;
        return LanesNear(way.Middle, width).Select(WayOf).Any(near => near.DistanceTo(way.Middle) < width
            && (near.To - near.From).Dot(way.To - way.From) < Opposed * near.Length * way.Length);
    }

    private bool Leads(int from, int to) =>
        graph.From(from).Any(lane => graph[lane].To == to && circuit.Contains(lane));

    /// <summary>Dijkstra's search, over the lanes that are not blocked and up to some metres.</summary>
    private bool HasWayRound(int start, int end, double mostMetres, HashSet<int> blocked)
    {
        HashSet<int> settled = [];
        var open = new PriorityQueue<int, double>([(start, 0)]);
        while (open.TryDequeue(out var vertex, out var metres))
        {
            var isNew = settled.Add(vertex);
            foreach (var lane in graph.From(vertex)
                .Where(lane => isNew && circuit.Contains(lane) && !blocked.Contains(lane)))
            {
                var farther = metres + WayOf(lane).Length;
                if (farther > mostMetres)
                    continue;
                if (graph[lane].To == end && end != start)
                    return true;
                open.Enqueue(graph[lane].To, farther);
            }
        }
        return false;
    }
}

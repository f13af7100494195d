using MaCbs.Fleet.Occupancy;
using MaCbs.Search;

namespace MaCbs.Fleet.Routing;

/// <summary>The part of a roadmap that one request may use: all that is clear of the parked robots.</summary>
internal sealed class OpenRoadmap
{
    /// <summary>How many vertices are searched for a way round a goal.</summary>
    private const int Neighbourhood = 80;

    private readonly Roadmap roadmap;
    private readonly FreeSpace freeSpace;
    private readonly int[] components;
    private readonly List<int> sizes = [0];
    private readonly HashSet<(int, int)> closed = [];

    public OpenRoadmap(Roadmap roadmap, FreeSpace freeSpace, IEnumerable<Segment> keptSpace)
    {
        (this.roadmap, this.freeSpace) = (roadmap, freeSpace);
        closed.UnionWith(keptSpace.SelectMany(Near));
        Graph = Without(closed);
        components = new int[Graph.VertexCount];
        var stack = new Stack<int>();
        for (var seed = 0; seed < components.Length; seed++)
        {
            if (components[seed] != 0 || closed.Contains((seed, seed)))
                continue;
            components[seed] = sizes.Count;
            var size = 0;
            for (stack.Push(seed); stack.TryPop(out var vertex); size++)
            {
                foreach (var next in Graph.Neighbours(vertex))
                {
                    if (components[next] == 0)
                        stack.Push(next);
                    components[next] = sizes.Count;
                }
            }
            sizes.Add(size);
        }
    }

    /// <summary>The roadmap's vertices, with the open edges.</summary>
    public Graph Graph { get; }

    /// <summary>The number of the connected part that a vertex lies in, or 0 if the vertex is closed.</summary>
    public int ComponentOf(int vertex) => components[vertex];

    public int SizeOf(int component) => sizes[component];

    /// <summary>
    /// The graph without what passes too close to a goal other than through that goal's vertex, wherever a short way round remains.
    /// On it the search sees what it costs to pass a goal, and no robot waits beside its own for another to go by.
    /// </summary>
    public Graph Sheltering(IEnumerable<(Point Goal, int Vertex)> goals, HashSet<int> terminals)
    {
        HashSet<(int, int)> shut = [.. closed];
        foreach (var (goal, vertex) in goals)
        {
            List<(int A, int B)> shelter = [.. Near(new Segment(goal)).Where(pair => pair.A != vertex && pair.B != vertex)];
            HashSet<int> inside = [.. shelter.Where(pair => pair.A == pair.B).Select(pair => pair.A)];
            if (shelter.Count == 0 || inside.Any(lost => terminals.Contains(lost) || Graph.Degree(lost) < 3))
                continue;
            shelter.AddRange(inside.Select(lost => Pair(lost, vertex)));
            shelter.RemoveAll(pair => !shut.Add(pair));
            HashSet<int> rim = [.. shelter.SelectMany(pair => (int[])[pair.A, pair.B]).Except(inside)];
            if (!AreConnectedNearby(vertex, rim, shut))
                shut.ExceptWith(shelter);
        }
        return shut.Count == closed.Count ? Graph : Without(shut);
    }

    private static (int, int) Pair(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    /// <summary>Whether a goal's vertex reaches all of the rim by one of its edges, so that nobody needs to pass through it.</summary>
    private bool AreConnectedNearby(int vertex, HashSet<int> rim, HashSet<(int, int)> shut)
    {
        List<int> queue = [vertex];
        HashSet<int> reached = [vertex];
        for (var i = 0; i < Math.Min(queue.Count, Neighbourhood); i++)
        {
            foreach (var next in Graph.Neighbours(queue[i]))
            {
                if (shut.Contains(Pair(queue[i], next)))
                    continue;
                if (i == 0 && queue.Count > 1)
                    rim.Add(next);
                else if (reached.Add(next))
                    queue.Add(next);
            }
        }
        return reached.IsSupersetOf(rim);
    }

    /// <summary>The edges, and the vertices as pairs of equals, that are too close to a place.</summary>
    private List<(int A, int B)> Near(Segment place)
    {
        List<(int, int)> near = [];
        foreach (var a in roadmap.VerticesAround(place, freeSpace.Separation + (roadmap.LongestEdge / 2), []))
        {
            foreach (var b in (ReadOnlySpan<int>)[a, .. roadmap.Graph.Neighbours(a)])
            {
                if (freeSpace.AreTooClose(place, roadmap.Between(a, b)))
                    near.Add(Pair(a, b));
            }
        }
        return near;
    }

    private Graph Without(HashSet<(int, int)> pairs) => pairs.Count == 0
        ? roadmap.Graph
        : new Graph(roadmap.Vertices.Count, roadmap.Edges.Where(edge => !pairs.Contains(Pair(edge.A.Index, edge.B.Index))));
}

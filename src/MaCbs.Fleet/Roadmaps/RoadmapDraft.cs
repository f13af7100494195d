using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;
using MaCbs.Search;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>A roadmap under construction, which knows what would break its rule and can take a change back.</summary>
internal sealed class RoadmapDraft(FreeSpace freeSpace, double pitch)
{
    public const double PitchesInLongestEdge = 3;

    private readonly List<Point> points = [];
    private readonly List<List<int>> neighbours = [];
    private readonly List<bool> isPresent = [];
    private readonly SpatialIndex<int> index = new(3 * pitch);
    private readonly List<int> scratch = [];
    private Stack<Action>? undo;

    public double Pitch => pitch;

    public double LongestEdge => PitchesInLongestEdge * pitch;

    /// <summary>The vertices ever added. A removed one keeps its number.</summary>
    public int Count => points.Count;

    public Point this[int vertex] => points[vertex];

    public bool Has(int vertex) => isPresent[vertex];

    public List<int> Neighbours(int vertex) => neighbours[vertex];

    public Segment Between(int a, int b) => new(points[a], points[b]);

    public int Add(Point point)
    {
        var vertex = points.Count;
        points.Add(point);
        neighbours.Add([]);
        isPresent.Add(true);
        index.Add(new Segment(point), vertex);
        undo?.Push(() => isPresent[vertex] = false);
        return vertex;
    }

    public void Remove(int vertex)
    {
        while (neighbours[vertex] is [.., var other])
            Unlink(vertex, other);
        isPresent[vertex] = false;
        undo?.Push(() => isPresent[vertex] = true);
    }

    public void Link(int a, int b)
    {
        neighbours[a].Add(b);
        neighbours[b].Add(a);
        undo?.Push(() => Unlink(a, b));
    }

    public void Unlink(int a, int b)
    {
        neighbours[a].Remove(b);
        neighbours[b].Remove(a);
        undo?.Push(() => Link(a, b));
    }

    /// <summary>Makes a change, and takes it back unless it returns true.</summary>
    public bool Try(Func<bool> change)
    {
        var steps = undo = new Stack<Action>();
        var isKept = change();
        undo = null;
        while (!isKept && steps.TryPop(out var step))
            step();
        return isKept;
    }

    /// <summary>The vertices within <paramref name="range"/> metres, nearest first.</summary>
    public List<int> Around(Point point, double range) =>
        [.. index.Around(new Segment(point), range, scratch).Where(Has).OrderBy(vertex => points[vertex].DistanceTo(point))];

    public bool HasRoomFor(Point point) => !Obstructions(new Segment(point), -1, -1).Any();

    public bool CanLink(int a, int b) =>
        Between(a, b) is var edge && edge.Length <= LongestEdge && freeSpace.Fits(edge) && !Obstructions(edge, a, b).Any();

    /// <summary>The edges, and the vertices as pairs of equals, that break the rule with a place whose own ends are given.</summary>
    public IEnumerable<(int A, int B)> Obstructions(Segment place, int from, int to)
    {
        foreach (var a in index.Around(place, freeSpace.Separation + (LongestEdge / 2), scratch))
        {
            if (!isPresent[a] || a == from || a == to)
                continue;
            if (freeSpace.AreTooClose(place, new Segment(points[a])))
                yield return (a, a);
            foreach (var b in neighbours[a])
            {
                if (b != from && b != to && freeSpace.AreTooClose(place, Between(a, b)))
                    yield return (a, b);
            }
        }
    }

    /// <summary>The vertices that at most this many edges lead to.</summary>
    public HashSet<int> Within(int hops, int source)
    {
        HashSet<int> reached = [source];
        List<int> queue = [source];
        for (var next = 0; hops > 0; hops--)
        {
            for (var end = queue.Count; next < end; next++)
            {
                foreach (var other in neighbours[queue[next]])
                {
                    if (reached.Add(other))
                        queue.Add(other);
                }
            }
        }
        return reached;
    }

    /// <summary>For each vertex, a number that it shares with all that edges lead to.</summary>
    public int[] Parts()
    {
        var (parts, stack) = (new int[Count], new Stack<int>());
        for (var seed = 0; seed < Count; seed++)
        {
            for (stack.Push(seed); stack.TryPop(out var vertex);)
            {
                if (parts[vertex] != 0)
                    continue;
                parts[vertex] = seed + 1;
                foreach (var next in neighbours[vertex])
                    stack.Push(next);
            }
        }
        return parts;
    }

    /// <summary>Whether one edge or two lead from one vertex to another.</summary>
    public bool AreClose(int a, int b)
    {
        foreach (var between in neighbours[a])
        {
            if (between == b || neighbours[between].Contains(b))
                return true;
        }
        return a == b;
    }

    public (Point[] Vertices, Edge[] Edges) Finish()
    {
        var kept = Enumerable.Range(0, Count).Where(Has).ToArray();
        var renumbered = new Vertex[Count];
        for (var i = 0; i < kept.Length; i++)
            renumbered[kept[i]] = new Vertex(i);
        return (
            [.. kept.Select(vertex => points[vertex])],
            [.. kept.SelectMany(a => neighbours[a].Where(b => a < b).Select(b => new Edge(renumbered[a], renumbered[b])))]);
    }
}

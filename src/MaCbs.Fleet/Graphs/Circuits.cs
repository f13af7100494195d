namespace MaCbs.Fleet.Graphs;

/// <summary>Finds what can reach, and be reached from, the largest strongly connected part of a directed graph (Kosaraju).</summary>
internal sealed class Circuits
{
    private readonly int[][] successors;
    private readonly List<int>[] predecessors;
    private readonly int[] largest = [];

    public Circuits(int count, Func<int, IEnumerable<int>> successorsOf)
    {
        successors = [.. Enumerable.Range(0, count).Select(node => successorsOf(node).ToArray())];
        predecessors = [.. successors.Select(_ => new List<int>())];
        for (var node = 0; node < count; node++)
        {
            foreach (var next in successors[node])
                predecessors[next].Add(node);
        }
        PartOf = new int[count];
        var isTaken = new bool[count];
        foreach (var root in LastFinishedFirst())
        {
            var part = Flood([root], node => predecessors[node], isTaken);
            if (part is [])
                continue;
            foreach (var node in part)
                PartOf[node] = PartSizes.Count;
            PartSizes.Add(part.Count);
            if (part.Count > largest.Length)
                largest = [.. part];
        }
    }

    /// <summary>For each node, the number of its strongly connected part.</summary>
    public int[] PartOf { get; }

    public List<int> PartSizes { get; } = [];

    public bool[] LeadingToLargest() => Marked(node => predecessors[node]);

    /// <summary>The nodes that lead to any part of at least some size.</summary>
    public bool[] LeadingToPartsOf(double size)
    {
        var isMarked = new bool[successors.Length];
        Flood(Enumerable.Range(0, PartOf.Length).Where(node => PartSizes[PartOf[node]] >= size), node => predecessors[node], isMarked);
        return isMarked;
    }

    public bool[] ReachedFromLargest() => Marked(node => successors[node]);

    /// <summary>Marks and returns all that is not yet marked and can be reached from some nodes.</summary>
    public static List<int> Flood(IEnumerable<int> roots, Func<int, IEnumerable<int>> neighboursOf, bool[] isMarked)
    {
        List<int> found = [];
        Mark(roots);
        for (var index = 0; index < found.Count; index++)
            Mark(neighboursOf(found[index]));
        return found;

        void Mark(IEnumerable<int> nodes)
        {
            foreach (var node in nodes.Where(node => !isMarked[node]))
            {
                isMarked[node] = true;
                found.Add(node);
            }
        }
    }

    private bool[] Marked(Func<int, IEnumerable<int>> neighboursOf)
    {
        var isMarked = new bool[successors.Length];
        Flood(largest, neighboursOf, isMarked);
        return isMarked;
    }

    private Stack<int> LastFinishedFirst()
    {
        var finished = new Stack<int>();
        var isSeen = new bool[successors.Length];
        var path = new Stack<(int Node, int Next)>();
        for (var root = 0; root < successors.Length; root++)
        {
            Enter(root);
            while (path.TryPop(out var top))
            {
                if (top.Next == successors[top.Node].Length)
                {
                    finished.Push(top.Node);
                    continue;
                }
                path.Push((top.Node, top.Next + 1));
                Enter(successors[top.Node][top.Next]);
            }
        }
        return finished;

        void Enter(int node)
        {
            if (!isSeen[node])
                path.Push((node, 0));
            isSeen[node] = true;
        }
    }
}

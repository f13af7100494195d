using System.Runtime.InteropServices;

namespace MaCbs.Search.Tree;

/// <summary>The paper's conflict matrix, which counts over the whole search, and its rule for merging.</summary>
internal sealed class MergePolicy(MergeBound bound, Graph graph)
{
    private const int AutoBound = 10;
    private const double SmallJointSpace = 1e6;

    private readonly Dictionary<(int, int), int> conflictMatrix = [];

    /// <summary>Counts a conflict between two agents, and says whether their meta-agents should now merge.</summary>
    public bool ShouldMerge(Route a, Route b)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(conflictMatrix, Pair(a.Agent, b.Agent), out _)++;
        var conflicts = 0L;
        foreach (var member in a.Members)
        {
            foreach (var other in b.Members)
                conflicts += conflictMatrix.GetValueOrDefault(Pair(member, other));
        }
        return bound.Conflicts is { } fixedBound
            ? conflicts > fixedBound
            : conflicts > AutoBound * Math.Max(1, Math.Pow(graph.VertexCount, a.Members.Length + b.Members.Length) / SmallJointSpace);
    }

    private static (int, int) Pair(int a, int b) => (Math.Min(a, b), Math.Max(a, b));
}

using System.Runtime.CompilerServices;
using MaCbs.Search.Constraints;

namespace MaCbs.Search.LowLevel;

/// <summary>Builds an <see cref="Mdd"/>: forwards for the earliest arrival in each safe interval, then backwards level by level.</summary>
/// <remarks>Only the backward pass tells times apart, and it meets no node that is not in the result.</remarks>
internal sealed class MddBuilder(Problem problem, EarliestArrivals arrivals, Budget budget, WorkMeter meter)
{
    private readonly Graph graph = problem.Graph;
    private readonly ConstraintTable constraints = arrivals.Constraints;
    private readonly int[] nodeAt = budget.Allocate<int>(problem.Graph.VertexCount);
    private int[] vertices = [];
    private int[] firstParent = [];
    private ushort[] parents = [];

    /// <summary>
    /// The diagram of the paths that finish at exactly this cost, which is not below the agent's least.
    /// Null where there are none, or where it would have more than <paramref name="mostNodes"/> nodes.
    /// </summary>
    public Mdd? Build(ConstraintSet set, int cost, int mostNodes)
    {
        arrivals.Flood(set, cost);
        return cost <= constraints.LatestFinish ? CollectLevels(problem.Goals[set.Agent], cost, mostNodes) : null;
    }

    private Mdd? CollectLevels(int goal, int cost, int mostNodes)
    {
        var levelEnds = new int[cost + 2];
        budget.Ensure(ref vertices, 1);
        var (nodes, links) = (1, 0);
        (vertices[0], levelEnds[cost]) = (goal, 1);
        for (var time = cost; time > 0; time--)
        {
            var (first, end) = (levelEnds[time + 1], levelEnds[time]);
            meter.Spend(1 + ((end - first) / 2));
            if (nodes > mostNodes || end == first)
                return null;
            if (end - first > ushort.MaxValue)
                throw new BudgetSpentException();
            var most = (end - first) * (graph.LargestDegree + 1);
            budget.Ensure(ref vertices, nodes + most);
            budget.Ensure(ref parents, links + most);
            budget.Ensure(ref firstParent, end);
            for (var node = first; node < end; node++)
            {
                var vertex = vertices[node];
                firstParent[node] = links;
                var isConstrained = constraints.IsConstrained(vertex);
                foreach (var source in graph.Neighbours(vertex))
                {
                    if (arrivals.CanBeAt(source, time - 1) && !(isConstrained && constraints.Forbids(source, vertex, time)))
                        parents[links++] = PositionOf(source, end, ref nodes);
                }
                // The last step is an arrival.
                if (time < cost && arrivals.CanBeAt(vertex, time - 1))
                    parents[links++] = PositionOf(vertex, end, ref nodes);
            }
            levelEnds[time - 1] = nodes;
        }
        if (levelEnds[0] == levelEnds[1])
            return null;
        budget.Ensure(ref firstParent, nodes + 1);
        firstParent[nodes - 1] = firstParent[nodes] = links;
        return new Mdd(levelEnds, vertices[..nodes], firstParent[..(nodes + 1)], parents[..links]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ushort PositionOf(int vertex, int levelStart, ref int nodes)
    {
        var node = nodeAt[vertex];
        if (node < levelStart || node >= nodes || vertices[node] != vertex)
            vertices[node = nodeAt[vertex] = nodes++] = vertex;
        return (ushort)(node - levelStart);
    }
}

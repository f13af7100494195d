namespace MaCbs.Search;

/// <summary>A graph, its agents, and each agent's distances to its goal. Every thread of a search shares it.</summary>
internal sealed class Problem(Graph graph, IReadOnlyList<Agent> agents, Budget budget)
{
    /// <summary>The distance of a vertex that is cut off from the goal.</summary>
    public const ushort Unreachable = ushort.MaxValue;

    private readonly ushort[]?[] distances = new ushort[agents.Count][];

    public Graph Graph => graph;

    public int AgentCount => Starts.Length;

    public int[] Starts { get; } = [.. agents.Select(agent => agent.Start.Index)];

    public int[] Goals { get; } = [.. agents.Select(agent => agent.Goal.Index)];

    /// <summary>The sum of the distances measured so far, which no solution can beat.</summary>
    public long SumOfDistances => distances.Select((table, agent) => (long)(table?[Starts[agent]] ?? 0)).Sum();

    public ushort[] DistancesToGoal(int agent) => distances[agent]!;

    /// <summary>Makes the distance tables. False if some agent cannot reach its goal.</summary>
    public bool MeasureDistances(int threads)
    {
        const int VerticesWorthAThread = 200_000;
        var jobs = (int)Math.Clamp((long)AgentCount * graph.VertexCount / VerticesWorthAThread, 1, threads);
        Jobs.Run(jobs, jobs, job =>
        {
            var queue = budget.Allocate<int>(graph.VertexCount + 1);
            for (var agent = job; agent < AgentCount; agent += jobs)
            {
                budget.ThrowIfSpent();
                distances[agent] = SearchBackFrom(Goals[agent], queue);
            }
        });
        return distances.Index().All(table => table.Item![Starts[table.Index]] != Unreachable);
    }

    // Distances past 16 bits are clipped, which keeps the heuristic admissible and consistent.
    private ushort[] SearchBackFrom(int goal, int[] queue)
    {
        var table = budget.Allocate<ushort>(graph.VertexCount);
        Array.Fill(table, Unreachable);
        (table[goal], queue[0]) = (0, goal);
        for (int head = 0, tail = 1; head < tail; head++)
        {
            var further = (ushort)Math.Min(table[queue[head]] + 1, Unreachable - 1);
            foreach (var next in graph.Neighbours(queue[head]))
            {
                if (table[next] == Unreachable)
                    (table[next], queue[tail++]) = (further, next);
            }
        }
        return table;
    }
}

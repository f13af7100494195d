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

    /// <summary>It has fewer entries than there are agents if two share a goal.</summary>
    public IReadOnlyDictionary<int, int> AgentByGoal { get; } =
        agents.Index().DistinctBy(agent => agent.Item.Goal).ToDictionary(agent => agent.Item.Goal.Index, agent => agent.Index);

    /// <summary>The sum of the distances measured so far, which no solution can beat.</summary>
    public long SumOfDistances => distances.Select((table, agent) => (long)(table?[Starts[agent]] ?? 0)).Sum();

    public ushort[] DistancesToGoal(int agent) => distances[agent]!;

    /// <summary>Whether so many agents have so few joint states that searching them all is quick.</summary>
    public bool HasSmallJointSpace(int agentCount) => Math.Pow(graph.VertexCount, agentCount) <= 1e7;

    /// <summary>What an agent would cost alone.</summary>
    public int Distance(int agent) => distances[agent]![Starts[agent]];

    /// <summary>Makes the distance tables. False if some agent cannot reach its goal.</summary>
    public bool MeasureDistances(int threads)
    {
        const int Lanes = DistanceSweep.Lanes;
        const int EntriesWorthAThread = 400_000;
        var entries = (long)AgentCount * graph.VertexCount;
        budget.Reserve(entries * sizeof(ushort));
        var jobs = (int)Math.Clamp(Math.Min(entries / EntriesWorthAThread, AgentCount / Lanes), 1, threads);
        Jobs.Run(jobs, jobs, job =>
        {
            using var scratch = budget.Borrow();
            var sweep = new DistanceSweep(graph, scratch);
            for (var first = job * Lanes; first < AgentCount; first += jobs * Lanes)
                sweep.Measure(Goals.AsSpan(first, Math.Min(Lanes, AgentCount - first)), distances.AsSpan(first));
        });
        return Enumerable.Range(0, AgentCount).All(agent => Distance(agent) != Unreachable);
    }
}

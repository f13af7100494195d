namespace MaCbs.Search.Tests;

/// <summary>A problem for a test, drawn or generated.</summary>
internal sealed record Puzzle(Graph Graph, Agent[] Agents)
{
    public static readonly SearchOptions Exact = new() { TimeLimit = TimeSpan.FromMinutes(2), Fallback = false, Threads = 1 };

    /// <summary>An agent starts on a capital letter and ends on the same small letter, or stays where it has none. @ is a wall.</summary>
    public static Puzzle Parse(string drawing)
    {
        var rows = drawing.Split('\n');
        var grid = new GridGraph(rows[0].Length, rows.Length, (x, y) => rows[y][x] != '@');
        Vertex? Find(char letter) => rows.Select((row, y) => grid.VertexAt(row.IndexOf(letter), y)).FirstOrDefault(vertex => vertex is not null);
        var names = drawing.Where(char.IsAsciiLetterUpper).Order();
        return new Puzzle(grid.Graph, [.. names.Select(name => new Agent(Find(name).Value, Find(char.ToLowerInvariant(name)) ?? Find(name).Value))]);
    }

    public static Puzzle Of(int vertices, (int A, int B)[] edges, params (int Start, int Goal)[] agents) => new(
        new Graph(vertices, edges.Select(edge => new Edge(new Vertex(edge.A), new Vertex(edge.B)))),
        [.. agents.Select(agent => new Agent(new Vertex(agent.Start), new Vertex(agent.Goal)))]);

    public static Puzzle RandomGrid(Random random, int width, int height, double walls, int agents) =>
        WithRandomAgents(random, new GridGraph(width, height, (_, _) => random.NextDouble() >= walls).Graph, agents);

    /// <summary>A tree with a few more edges: corridors, junctions and odd rings, which no grid has.</summary>
    public static Puzzle RandomGraph(Random random, int vertices, int extraEdges, int agents)
    {
        var tree = Enumerable.Range(1, vertices - 1).Select(vertex => (vertex, random.Next(3) == 0 ? random.Next(vertex) : vertex - 1));
        var extra = Enumerable.Range(0, extraEdges).Select(_ => (random.Next(vertices), random.Next(vertices))).Where(edge => edge.Item1 != edge.Item2);
        return WithRandomAgents(random, Of(vertices, [.. tree, .. extra]).Graph, agents);
    }

    /// <summary>A crowded grid or graph, small enough for <see cref="Exhaustive"/>.</summary>
    public static Puzzle Small(int seed)
    {
        var random = new Random(seed);
        return seed % 2 == 0
            ? RandomGrid(random, random.Next(2, 5), random.Next(2, 4), 0.15, random.Next(2, 5))
            : RandomGraph(random, random.Next(4, 11), random.Next(4), random.Next(2, 4));
    }

    public Puzzle WithGoalsSwapped() =>
        this with { Agents = [.. Agents.Select((agent, index) => agent with { Goal = Agents[^(index + 1)].Start })] };

    /// <summary>Solves, and fails the test where the answer breaks a rule.</summary>
    public SearchResult Solve(SearchOptions options = null, CancellationToken cancellation = default)
    {
        options ??= Exact;
        var result = MapfSolver.Solve(Graph, Agents, options, cancellation);
        if (result.IsSolved)
            AssertValid(result.Paths, options.AllowRotations);
        else
            Assert.Empty(result.Paths);
        Assert.True(!result.IsSolved || result.LowerBound <= result.SumOfCosts);
        return result;
    }

    public static Puzzle WithRandomAgents(Random random, Graph graph, int count)
    {
        var starts = Enumerable.Range(0, graph.VertexCount).Select(index => new Vertex(index)).ToArray();
        var goals = starts.ToArray();
        random.Shuffle(starts);
        random.Shuffle(goals);
        return new Puzzle(graph, [.. starts.Zip(goals, (start, goal) => new Agent(start, goal)).Take(count)]);
    }

    public void AssertValid(IReadOnlyList<IReadOnlyList<Vertex>> paths, bool allowRotations)
    {
        Assert.Equal(Agents, paths.Select(path => new Agent(path[0], path[^1])));
        Assert.All(paths, path => Assert.True(path.Count == 1 || path[^2] != path[^1], "a path ends with an arrival"));
        int[] At(int time) => [.. paths.Select(path => path[Math.Min(time, path.Count - 1)].Index)];
        for (var time = 1; time < paths.Select(path => path.Count).DefaultIfEmpty().Max(); time++)
        {
            var (from, to) = (At(time - 1), At(time));
            Assert.True(from.Zip(to).All(move => move.First == move.Second || Graph.Neighbours(move.First).Contains(move.Second)), "a jump");
            Assert.True(Exhaustive.IsLegal(from, to, allowRotations), $"a conflict at time {time}");
        }
    }
}

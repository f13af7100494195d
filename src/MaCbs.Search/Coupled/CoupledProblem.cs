namespace MaCbs.Search.Coupled;

/// <summary>What one member does in one time step, and the vertex at which it then is.</summary>
/// <param name="Action">Unique among all the members' arcs.</param>
internal readonly record struct Arc(int Action, int To);

/// <summary>One member's own directed graph. It starts at vertex 0.</summary>
internal sealed class MemberGraph
{
    public const int Unreachable = int.MaxValue;

    private readonly Arc[][] arcs;
    private readonly int[] distances;

    /// <param name="arcs">By the vertex that they leave. The first of each is the wait.</param>
    /// <param name="goals">The vertices on which it may stay for ever.</param>
    public MemberGraph(Arc[][] arcs, IEnumerable<int> goals)
    {
        this.arcs = arcs;
        distances = [.. arcs.Select(_ => Unreachable)];
        var sources = arcs.SelectMany((leaving, from) => leaving.Select(arc => (From: from, arc.To)))
            .ToLookup(edge => edge.To, edge => edge.From);
        var open = new Queue<(int Vertex, int Distance)>(goals.Select(goal => (goal, 0)));
        while (open.TryDequeue(out var next))
        {
            if (distances[next.Vertex] != Unreachable)
                continue;
            distances[next.Vertex] = next.Distance;
            foreach (var source in sources[next.Vertex])
                open.Enqueue((source, next.Distance + 1));
        }
        this.arcs = Array.ConvertAll(arcs, leaving => Array.FindAll(leaving, arc => distances[arc.To] != Unreachable));
    }

    /// <summary>Those after which a goal can still be reached.</summary>
    public Arc[] From(int vertex) => arcs[vertex];

    public Arc WaitAt(int vertex) => arcs[vertex][0];

    /// <summary>The fewest time steps to a goal.</summary>
    public int Distance(int vertex) => distances[vertex];
}

/// <summary>
/// A meta-agent whose members each have a graph of their own, and conflict by any rule. A member's cost is the time of
/// its last move, and a solution's is the sum.
/// </summary>
/// <param name="members">At most 32.</param>
/// <param name="collide">Whether two members' actions cannot be made in one time step.</param>
/// <param name="budget">How many states the search may make and pairs it may test.</param>
internal sealed class CoupledProblem(MemberGraph[] members, Func<int, int, bool> collide, long budget)
{
    private const int WorkOfState = 10;

    private readonly Dictionary<(int, int), bool> known = [];

    public MemberGraph[] Members => members;

    public long Spent { get; private set; }

    public bool IsSpent => Spent >= budget;

    /// <summary>An optimal solution, as each member's arcs in order. Null if none was found within the budget.</summary>
    public Arc[][]? Solve(MetaAgentSolver solver)
    {
        if (Array.Exists(members, member => member.Distance(0) == MemberGraph.Unreachable))
            return null;
        return solver switch
        {
            MetaAgentSolver.Icts or MetaAgentSolver.IctsAlone => new CostTreeSearch(this).Run(),
            MetaAgentSolver.Cbs => new ActionConstraintTree(this).Run(),
            _ => new JointAStar(this, solver).Run(),
        };
    }

    public void CountState() => Spent += WorkOfState;

    public bool Collide(Arc a, Arc b)
    {
        Spent++;
        var pair = (Math.Min(a.Action, b.Action), Math.Max(a.Action, b.Action));
        if (known.TryGetValue(pair, out var doCollide))
            return doCollide;
        known[pair] = collide(pair.Item1, pair.Item2);
        return known[pair];
    }

    public bool CollidesWithAny(Arc arc, ReadOnlySpan<Arc> others)
    {
        foreach (var other in others)
        {
            if (Collide(arc, other))
                return true;
        }
        return false;
    }

    /// <summary>Tells apart where some arcs leave the members.</summary>
    public static ulong KeyOf(ReadOnlySpan<Arc> arcs, ulong seed)
    {
        var key = Hashing.Mix(seed);
        foreach (var arc in arcs)
            key = Hashing.Mix(key + (ulong)arc.To + 1);
        return key;
    }
}

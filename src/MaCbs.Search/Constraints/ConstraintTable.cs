using System.Runtime.CompilerServices;

namespace MaCbs.Search.Constraints;

/// <summary>A stretch of time at one vertex, up to and including <paramref name="End"/>.</summary>
/// <param name="Id">Tells a safe interval from all others, on all vertices. Negative where the vertex is forbidden.</param>
/// <param name="End">The last time step.</param>
internal readonly record struct Interval(int Id, int End)
{
    public bool IsSafe => Id >= 0;
}

/// <summary>One agent's constraints, laid out by vertex for a low-level search.</summary>
internal sealed class ConstraintTable(Problem problem, Budget budget)
{
    // Entries are numbered from 1, so that 0 ends a vertex's list.
    private readonly int[] firstEntry = budget.Allocate<int>(problem.Graph.VertexCount);
    private Entry[] entries = [];
    private int entryCount;
    private ConstraintSet? loaded;

    public int EarliestFinish { get; private set; }

    public int LatestFinish { get; private set; }

    /// <summary>From this time on, the constraints no longer change.</summary>
    public int Horizon { get; private set; }

    /// <summary>One more than the largest <see cref="Interval.Id"/>.</summary>
    public int IntervalCount => firstEntry.Length + entryCount + 1;

    public void Load(ConstraintSet constraints)
    {
        if (constraints == loaded)
            return;
        for (; entryCount > 0; entryCount--)
            firstEntry[entries[entryCount].Vertex] = 0;
        (loaded, EarliestFinish, LatestFinish, Horizon) = (null, 0, Constraint.Forever - 1, 0);
        for (var link = constraints; link is not null; link = link.Parent)
        {
            foreach (var constraint in link.Added)
                Add(constraint, problem.Goals[constraints.Agent]);
        }
        loaded = constraints;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsConstrained(int vertex) => firstEntry[vertex] != 0;

    /// <summary>The safe interval, or the forbidden stretch, that holds <paramref name="time"/>.</summary>
    public Interval IntervalAt(int vertex, int time)
    {
        var safe = new Interval(vertex, Constraint.Forever);
        for (var index = firstEntry[vertex]; index != 0; index = entries[index].Next)
        {
            ref var entry = ref entries[index];
            if (entry.Source != Constraint.AnySource || entry.To < time)
                continue;
            if (entry.From <= time)
                return new Interval(-1, entry.To);
            if (entry.From <= safe.End)
                safe = new Interval(firstEntry.Length + index, entry.From - 1);
        }
        return safe;
    }

    /// <summary>Whether a vertex or an edge constraint forbids this move, or this wait.</summary>
    public bool Forbids(int source, int vertex, int arrival)
    {
        for (var index = firstEntry[vertex]; index != 0; index = entries[index].Next)
        {
            ref var entry = ref entries[index];
            if (entry.From <= arrival && arrival <= entry.To && (entry.Source == Constraint.AnySource || entry.Source == source))
                return true;
        }
        return false;
    }

    private void Add(Constraint constraint, int goal)
    {
        var (kind, vertex, source, from, to) = constraint;
        Horizon = Math.Max(Horizon, (to == Constraint.Forever ? from : to) + 1);
        if (kind == ConstraintKind.FinishBy)
            LatestFinish = Math.Min(LatestFinish, to);
        // An agent stays on its goal for ever, so it cannot finish before the last constraint there.
        if (kind == ConstraintKind.FinishAfter || (kind == ConstraintKind.Vertex && vertex == goal))
            EarliestFinish = Math.Max(EarliestFinish, to + 1);
        if (kind is not (ConstraintKind.Vertex or ConstraintKind.Edge))
            return;
        budget.Ensure(ref entries, entryCount + 2);
        entries[++entryCount] = new Entry(vertex, source, from, to, firstEntry[vertex]);
        firstEntry[vertex] = entryCount;
    }

    private readonly record struct Entry(int Vertex, int Source, int From, int To, int Next);
}

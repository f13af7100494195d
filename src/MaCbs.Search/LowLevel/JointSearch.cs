using MaCbs.Search.Constraints;

namespace MaCbs.Search.LowLevel;

/// <summary>
/// Plans the members of a meta-agent together, by A* over their joint states. It returns a cheapest set of paths that obey each
/// member's constraints and avoid each other, or proves that there is none. The three solvers differ only in how a state is expanded.
/// </summary>
internal sealed class JointSearch(Problem problem, ConflictAvoidanceTable? obstacles, bool allowRotations, Budget budget, WorkMeter meter)
{
    private const int None = -1;

    private readonly JointStates states = new(budget);
    private readonly BucketQueue open = new(budget);
    private MemberMoves[] members = [];
    private int size;
    private int leastCost;

    // The expansion in hand: the places it starts from, the child being put together, and the rise that members i and up can add.
    private int[] from = [];
    private int[] to = [];
    private int[] leastRise = [];
    private int[] mostRise = [];

    /// <summary>The members' paths, in the order of their constraints, or null where none exist.</summary>
    public int[][]? FindPaths(ReadOnlySpan<ConstraintSet> constraints, ConflictAvoidanceTable others, MetaAgentSolver solver)
    {
        Begin(constraints);
        while (open.TryTake(out var index))
        {
            var state = states[index];
            if (state.NextRise < 0)
                continue;
            meter.Spend(size);
            meter.StatesExpanded++;
            if (state is { Moved: 0, Remaining: 0 })
                return Trace(index);
            if (solver == MetaAgentSolver.AStarOd)
                MoveOneMember(index, state, others);
            else if (solver == MetaAgentSolver.AStar)
                MoveAllMembers(index, state, others, 0, int.MaxValue / 2);
            else
                ExpandPartly(index, state, others);
        }
        return null;
    }

    private void Begin(ReadOnlySpan<ConstraintSet> constraints)
    {
        size = constraints.Length;
        if (members.Length < size)
        {
            members = [.. members, .. Enumerable.Range(0, size - members.Length).Select(_ => new MemberMoves(problem, obstacles, budget))];
            (from, to, leastRise, mostRise) = (new int[size], new int[size], new int[size + 1], new int[size + 1]);
        }
        var horizon = 0;
        for (var member = 0; member < size; member++)
        {
            members[member].Load(constraints[member]);
            members[member].ListStarts();
            from[member] = problem.Starts[constraints[member].Agent] << 1;
            horizon = Math.Max(horizon, members[member].Horizon);
        }
        states.Clear(size, horizon);
        open.Clear();
        if (!SumRises())
            return;
        leastCost = leastRise[0];
        Combine(0, new JointState(None, 0, 0, 0, 0), 0, int.MaxValue / 2);
    }

    /// <summary>EPEA*: makes only the children whose estimate is due, and puts the state back for the rest.</summary>
    private void ExpandPartly(int index, in JointState state, ConflictAvoidanceTable others)
    {
        if (!MoveAllMembers(index, state, others, state.NextRise, state.NextRise) || state.NextRise >= mostRise[0])
            return;
        if (states[index].NextRise < 0)
            return;
        states[index].NextRise = Math.Max(state.NextRise + 1, leastRise[0]);
        Enqueue(index);
    }

    private bool MoveAllMembers(int index, in JointState state, ConflictAvoidanceTable others, int least, int most)
    {
        states.Places(index).CopyTo(from);
        for (var member = 0; member < size; member++)
            members[member].List(from[member], state.Time, others);
        if (!SumRises())
            return false;
        Combine(0, state with { Parent = index, Time = state.Time + 1, NextRise = 0 }, least, most);
        return true;
    }

    /// <summary>Operator decomposition: the next member alone moves, and the last one's move makes a whole state.</summary>
    private void MoveOneMember(int index, in JointState state, ConflictAvoidanceTable others)
    {
        var (member, whole) = (state.Moved, state.Moved == 0 ? index : state.Parent);
        var time = states[whole].Time;
        states.Places(whole).CopyTo(from);
        states.Places(index).CopyTo(to);
        members[member].List(from[member], time, others);
        foreach (var move in members[member].Listed)
        {
            if (!TryPlace(member, move.Place))
                continue;
            var child = After(state, move) with { Parent = whole, Time = time + 1, Moved = (member + 1) % size };
            if (child.Moved == 0)
                AddWhole(child);
            else
                Enqueue(states.Add(child, to.AsSpan(0, size)));
        }
    }

    /// <summary>False where some member has no move.</summary>
    private bool SumRises()
    {
        leastRise[size] = mostRise[size] = 0;
        for (var member = size - 1; member >= 0; member--)
        {
            var moves = members[member].Listed;
            if (moves.IsEmpty)
                return false;
            (leastRise[member], mostRise[member]) = (leastRise[member + 1] + moves[0].Rise, mostRise[member + 1] + moves[^1].Rise);
        }
        return true;
    }

    /// <summary>Adds each child in which the members from this one on raise the estimate by an amount in the given range.</summary>
    private void Combine(int member, in JointState child, int least, int most)
    {
        if (member == size)
        {
            AddWhole(child);
            return;
        }
        meter.Spend(1);
        foreach (var move in members[member].Listed)
        {
            if (move.Rise + leastRise[member + 1] > most)
                break;
            if (move.Rise + mostRise[member + 1] >= least && TryPlace(member, move.Place))
                Combine(member + 1, After(child, move), least - move.Rise, most - move.Rise);
        }
    }

    private static JointState After(in JointState state, Move move) => state with
    {
        Estimate = state.Estimate + move.Rise,
        Remaining = state.Remaining - move.Progress,
        Conflicts = state.Conflicts + move.Conflicts,
    };

    /// <summary>Puts a member in the child, unless it meets one of those before it or closes a forbidden ring.</summary>
    private bool TryPlace(int member, int place)
    {
        var (source, vertex) = (MemberMoves.VertexOf(from[member]), MemberMoves.VertexOf(place));
        for (var other = 0; other < member; other++)
        {
            var taken = MemberMoves.VertexOf(to[other]);
            if (taken == vertex || (taken == source && MemberMoves.VertexOf(from[other]) == vertex))
                return false;
        }
        to[member] = place;
        return allowRotations || source == vertex || !LeadsBack(member, vertex, source);
    }

    private bool LeadsBack(int placed, int vertex, int source)
    {
        for (var other = 0; other < placed && vertex != source; other++)
        {
            if (MemberMoves.VertexOf(from[other]) == vertex)
                (vertex, other) = (MemberMoves.VertexOf(to[other]), -1);
        }
        return vertex == source;
    }

    private void AddWhole(in JointState child)
    {
        meter.Spend(1);
        if (states.TryAddBetter(child, to.AsSpan(0, size), out var index))
            Enqueue(index);
    }

    private void Enqueue(int index)
    {
        const int Levels = SingleAgentSearch.ConflictLevels;
        ref var state = ref states[index];
        open.Add(index, ((state.Estimate + state.NextRise - leastCost) * Levels) + Math.Min(state.Conflicts, Levels - 1), state.Remaining);
    }

    private int[][] Trace(int last)
    {
        var paths = new int[size][];
        for (var index = last; index != None; index = states[index].Parent)
        {
            var (parent, time) = (states[index].Parent, states[index].Time);
            for (var member = 0; member < size; member++)
            {
                if (parent == None || !MemberMoves.HasFinished(states.Places(parent)[member]))
                    (paths[member] ??= new int[time + 1])[time] = MemberMoves.VertexOf(states.Places(index)[member]);
            }
        }
        return paths;
    }
}

using MaCbs.Search.Constraints;

namespace MaCbs.Search.LowLevel;

/// <summary>One member's step in a joint search.</summary>
/// <param name="Place">Where it ends.</param>
/// <param name="Rise">How much it raises cost plus heuristic.</param>
/// <param name="Progress">How much it lowers the heuristic.</param>
/// <param name="Conflicts">How many outside agents it runs into.</param>
internal readonly record struct Move(int Place, int Rise, int Progress, int Conflicts);

/// <summary>The steps open to one member of a meta-agent.</summary>
/// <remarks>
/// A place is a vertex and one bit that says that the member has finished. A member that arrives at its goal may finish, and then
/// stays there at no cost. One that does not finish pays for every step, so waiting on the goal and leaving is charged in full.
/// </remarks>
internal sealed class MemberMoves(Problem problem, ConflictAvoidanceTable? obstacles, Budget budget)
{
    private readonly ConstraintTable constraints = new(problem, budget);
    private readonly Move[] moves = new Move[problem.Graph.LargestDegree + 2];
    private ushort[] distances = [];
    private int start;
    private int goal;
    private int earliestFinish;
    private int count;

    public int Horizon => Math.Max(constraints.Horizon, obstacles?.Horizon ?? 0);

    /// <summary>What <see cref="List"/> found, by rising <see cref="Move.Rise"/>.</summary>
    public ReadOnlySpan<Move> Listed => moves.AsSpan(0, count);

    public static int VertexOf(int place) => place >> 1;

    public static bool HasFinished(int place) => (place & 1) != 0;

    public void Load(ConstraintSet set)
    {
        constraints.Load(set);
        (distances, start, goal) = (problem.DistancesToGoal(set.Agent), problem.Starts[set.Agent], problem.Goals[set.Agent]);
        earliestFinish = Math.Max(constraints.EarliestFinish, obstacles?.FreeFrom(goal) ?? 0);
    }

    /// <summary>Lists the ways to begin, as moves whose rise is the whole estimate.</summary>
    public void ListStarts()
    {
        count = 0;
        if (!constraints.Forbids(start, start, 0))
            AddArrival(start, 0, 0, 0, 0);
    }

    public void List(int place, int time, ConflictAvoidanceTable others)
    {
        count = 0;
        if (HasFinished(place))
        {
            moves[count++] = new Move(place, 0, 0, 0);
            return;
        }
        var (source, arrival) = (VertexOf(place), time + 1);
        var remaining = Remaining(source, time);
        foreach (var vertex in problem.Graph.Neighbours(source))
        {
            if (IsForbidden(source, vertex, arrival))
                continue;
            var traffic = others.TrafficAt(source, vertex, arrival);
            var laterVisits = vertex == goal ? others.VisitsAfter(goal, arrival) : 0;
            AddArrival(vertex, arrival, remaining, traffic.Occupants + traffic.Swaps, laterVisits);
        }
        if (!IsForbidden(source, source, arrival))
            AddUnfinished(source, arrival, remaining, others.TrafficAt(source, source, arrival).Occupants);
    }

    private bool IsForbidden(int source, int vertex, int arrival) =>
        constraints.Forbids(source, vertex, arrival) || obstacles?.TrafficAt(source, vertex, arrival) is { Occupants: > 0 } or { Swaps: > 0 };

    // A member on its goal that has not finished must leave and come back.
    private int Remaining(int vertex, int time) => Math.Max(vertex == goal ? 2 : distances[vertex], earliestFinish - time);

    private void AddArrival(int vertex, int time, int remainingBefore, int conflicts, int laterVisits)
    {
        if (vertex == goal && time >= earliestFinish && time <= constraints.LatestFinish)
            Insert((vertex << 1) | 1, time, remainingBefore, conflicts + laterVisits);
        AddUnfinished(vertex, time, remainingBefore, conflicts);
    }

    private void AddUnfinished(int vertex, int time, int remainingBefore, int conflicts)
    {
        var remaining = Remaining(vertex, time);
        if (time + remaining <= constraints.LatestFinish)
            Insert(vertex << 1, time, remainingBefore - remaining, conflicts);
    }

    private void Insert(int place, int time, int progress, int conflicts)
    {
        var move = new Move(place, Math.Min(time, 1) - progress, progress, conflicts);
        var index = count++;
        for (; index > 0 && moves[index - 1].Rise > move.Rise; index--)
            moves[index] = moves[index - 1];
        moves[index] = move;
    }
}

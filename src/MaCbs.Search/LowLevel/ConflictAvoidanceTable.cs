using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MaCbs.Search.Constraints;

namespace MaCbs.Search.LowLevel;

/// <summary>What a move runs into.</summary>
/// <param name="Occupants">Agents on the vertex at the time of arrival.</param>
/// <param name="Swaps">Agents that cross the same edge the other way.</param>
/// <param name="End">The last time at which the vertex has the same occupants.</param>
internal readonly record struct Traffic(int Occupants, int Swaps, int End);

/// <summary>An agent on a vertex, and the vertex that it is on one step later.</summary>
internal readonly record struct Visit(int Agent, int Next);

/// <summary>Where the other agents are, and when (Standley 2010). Each vertex has its visits in order of time.</summary>
internal sealed class ConflictAvoidanceTable
{
    private const int Never = Constraint.Forever + 1;
    private const int Lanes = 8;

    private readonly Budget budget;
    private readonly IReadOnlyDictionary<int, int> agentByGoal;
    private readonly int[]?[] paths;
    private readonly Timeline[] timelines;

    // Timelines are blocks of these two arrays. A block is a multiple of Lanes long and always ends in a time of Never,
    // so it can be scanned a vector at a time with no count. Vertices with no visits yet share the first block.
    private int[] times;
    private Visit[] visits;
    private int used = Lanes;

    public ConflictAvoidanceTable(Problem problem, Budget budget)
    {
        (this.budget, agentByGoal) = (budget, problem.AgentByGoal);
        paths = budget.Allocate<int[]?>(problem.AgentCount);
        timelines = budget.Allocate<Timeline>(problem.Graph.VertexCount);
        Array.Fill(timelines, new Timeline { ParkedSince = Never });
        (times, visits) = (new int[Lanes], new Visit[Lanes]);
        Array.Fill(times, Never);
    }

    /// <summary>From this time on nobody moves.</summary>
    public int Horizon => paths.Max(path => path?.Length ?? 0);

    /// <summary>Replaces an agent's path. Null takes the agent out. Costs nothing where the path is the one it has.</summary>
    public void Set(int agent, int[]? path)
    {
        if (paths[agent] == path)
            return;
        if (paths[agent] is { } old)
        {
            for (var time = 0; time < old.Length - 1; time++)
                Remove(ref timelines[old[time]], time, agent);
            timelines[old[^1]].ParkedSince = Never;
        }
        paths[agent] = path;
        if (path is null)
            return;
        for (var time = 0; time < path.Length - 1; time++)
            Insert(ref timelines[path[time]], time, new Visit(agent, path[time + 1]));
        timelines[path[^1]].ParkedSince = path.Length - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Traffic TrafficAt(int source, int vertex, int arrival)
    {
        ref var timeline = ref timelines[vertex];
        var index = FirstVisitFrom(timeline.Offset, arrival);
        var swaps = 0;
        for (var before = index - 1; before >= timeline.Offset && times[before] == arrival - 1; before--)
            swaps += visits[before].Next == source ? 1 : 0;
        var (occupants, end) = (0, times[index] - 1);
        for (; times[index] == arrival; index++)
            (occupants, end) = (occupants + 1, arrival);
        return arrival >= timeline.ParkedSince
            ? new Traffic(occupants + 1, swaps, end)
            : new Traffic(occupants, swaps, Math.Min(end, timeline.ParkedSince - 1));
    }

    /// <summary>How often an agent that stays on the vertex from <paramref name="time"/> is run into afterwards.</summary>
    public int VisitsAfter(int vertex, int time)
    {
        ref var timeline = ref timelines[vertex];
        return timeline.Offset + timeline.Count - FirstVisitFrom(timeline.Offset, time + 1);
    }

    /// <summary>The time from which nobody passes over a vertex any more.</summary>
    public int FreeFrom(int vertex) => timelines[vertex] is { Count: > 0 } timeline ? times[timeline.Offset + timeline.Count - 1] + 1 : 0;

    /// <summary>The visits to a vertex from this time on, in order. An agent that has finished there is not among them.</summary>
    public ReadOnlySpan<Visit> VisitsFrom(int vertex, int time) =>
        visits.AsSpan(FirstVisitFrom(timelines[vertex].Offset, time)..(timelines[vertex].Offset + timelines[vertex].Count));

    /// <summary>An agent that is on the vertex at this time, and where it goes next; or null.</summary>
    public Visit? OccupantOf(int vertex, int time) =>
        FirstVisitFrom(timelines[vertex].Offset, time) is var index && times[index] == time ? visits[index]
        : time >= timelines[vertex].ParkedSince ? new Visit(agentByGoal[vertex], vertex)
        : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstVisitFrom(int offset, int time)
    {
        var limit = Vector256.Create(time);
        while (true)
        {
            var earlier = BitOperations.PopCount(Vector256.LessThan(Vector256.Create(times, offset), limit).ExtractMostSignificantBits());
            offset += earlier;
            if (earlier < Lanes)
                return offset;
        }
    }

    private void Insert(ref Timeline timeline, int time, Visit visit)
    {
        if (timeline.Count + 1 >= timeline.Capacity)
            MoveToLargerBlock(ref timeline);
        var index = timeline.Offset + timeline.Count++;
        for (; index > timeline.Offset && times[index - 1] > time; index--)
            (times[index], visits[index]) = (times[index - 1], visits[index - 1]);
        (times[index], visits[index]) = (time, visit);
    }

    private void Remove(ref Timeline timeline, int time, int agent)
    {
        var index = FirstVisitFrom(timeline.Offset, time);
        while (visits[index].Agent != agent)
            index++;
        for (var end = timeline.Offset + timeline.Count--; index < end; index++)
            (times[index], visits[index]) = (times[index + 1], visits[index + 1]);
    }

    private void MoveToLargerBlock(ref Timeline timeline)
    {
        var capacity = Math.Max(Lanes, 2 * timeline.Capacity);
        budget.Ensure(ref times, used + capacity);
        budget.Ensure(ref visits, used + capacity);
        times.AsSpan(used, capacity).Fill(Never);
        times.AsSpan(timeline.Offset, timeline.Count).CopyTo(times.AsSpan(used));
        visits.AsSpan(timeline.Offset, timeline.Count).CopyTo(visits.AsSpan(used));
        (timeline.Offset, timeline.Capacity) = (used, capacity);
        used += capacity;
    }

    private struct Timeline
    {
        public int Offset;
        public int Count;
        public int Capacity;
        public int ParkedSince;
    }
}

using System.Runtime.CompilerServices;
using MaCbs.Search.Constraints;

namespace MaCbs.Search.LowLevel;

/// <summary>Builds an <see cref="Mdd"/>: forwards for the earliest arrival in each safe interval, then backwards level by level.</summary>
/// <remarks>Only the backward pass tells times apart, and it meets no node that is not in the result.</remarks>
internal sealed class MddBuilder(Problem problem, Budget budget, WorkMeter meter)
{
    // An agent with time to spare can be almost anywhere. Its diagram would be huge, and would force nothing.
    private const int MostNodes = 30_000;
    private const int Unreached = int.MaxValue;

    private readonly Graph graph = problem.Graph;
    private readonly ConstraintTable constraints = new(problem, budget);
    private readonly int[] nodeAt = budget.Allocate<int>(problem.Graph.VertexCount);
    private int[] earliest = [];
    private Arrival[] arrivals = [];
    private int arrivalCount;
    private int[] vertices = [];
    private int[] firstParent = [];
    private ushort[] parents = [];

    /// <summary>The diagram, or null where it is too large to be of use. The cost must be the agent's least.</summary>
    public Mdd? Build(ConstraintSet set, int cost)
    {
        constraints.Load(set);
        if (earliest.Length < constraints.IntervalCount)
        {
            earliest = budget.Allocate<int>(constraints.IntervalCount + 1024);
            Array.Fill(earliest, Unreached);
        }
        foreach (var arrival in arrivals.AsSpan(0, arrivalCount))
            earliest[arrival.Interval] = Unreached;
        arrivalCount = 0;
        FindEarliestArrivals(problem.Starts[set.Agent], problem.DistancesToGoal(set.Agent), cost);
        return CollectLevels(problem.Goals[set.Agent], cost);
    }

    private void FindEarliestArrivals(int start, ushort[] distances, int cost)
    {
        Reach(start, constraints.IntervalAt(start, 0), 0);
        for (var next = 0; next < arrivalCount; next++)
        {
            var (source, id, time, end) = arrivals[next];
            if (earliest[id] < time)
                continue;
            if (next % 256 == 0)
                meter.Spend(64);
            foreach (var vertex in graph.Neighbours(source))
            {
                var latest = Math.Min(end + 1, cost - distances[vertex]);
                if (time >= latest)
                    continue;
                if (constraints.IsConstrained(vertex))
                    ReachEachInterval(source, vertex, time + 1, latest);
                else
                    Reach(vertex, new Interval(vertex, Constraint.Forever), time + 1);
            }
        }
    }

    private void ReachEachInterval(int source, int vertex, int time, int latest)
    {
        while (time <= latest)
        {
            var interval = constraints.IntervalAt(vertex, time);
            if (interval.IsSafe && constraints.Forbids(source, vertex, time))
            {
                time++;
                continue;
            }
            if (interval.IsSafe)
                Reach(vertex, interval, time);
            time = interval.End + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reach(int vertex, Interval interval, int time)
    {
        if (earliest[interval.Id] <= time)
            return;
        budget.Ensure(ref arrivals, arrivalCount + 1);
        arrivals[arrivalCount++] = new Arrival(vertex, interval.Id, time, interval.End);
        earliest[interval.Id] = time;
    }

    private Mdd? CollectLevels(int goal, int cost)
    {
        var levelEnds = new int[cost + 2];
        budget.Ensure(ref vertices, 1);
        var (nodes, links) = (1, 0);
        (vertices[0], levelEnds[cost]) = (goal, 1);
        for (var time = cost; time > 0; time--)
        {
            var (first, end) = (levelEnds[time + 1], levelEnds[time]);
            meter.Spend(1 + ((end - first) / 2));
            if (nodes > MostNodes + cost || end - first > MostNodes / Graph.MaxDegree)
                return null;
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
                    if (CanBeAt(source, time - 1) && !(isConstrained && constraints.Forbids(source, vertex, time)))
                        parents[links++] = PositionOf(source, end, ref nodes);
                }
                // The last step is an arrival.
                if (time < cost && CanBeAt(vertex, time - 1))
                    parents[links++] = PositionOf(vertex, end, ref nodes);
            }
            levelEnds[time - 1] = nodes;
        }
        budget.Ensure(ref firstParent, nodes + 1);
        firstParent[nodes - 1] = firstParent[nodes] = links;
        return new Mdd(levelEnds, vertices[..nodes], firstParent[..(nodes + 1)], parents[..links]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanBeAt(int vertex, int time) => constraints.IsConstrained(vertex)
        ? constraints.IntervalAt(vertex, time) is { IsSafe: true } interval && earliest[interval.Id] <= time
        : earliest[vertex] <= time;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ushort PositionOf(int vertex, int levelStart, ref int nodes)
    {
        var node = nodeAt[vertex];
        if (node < levelStart || node >= nodes || vertices[node] != vertex)
            vertices[node = nodeAt[vertex] = nodes++] = vertex;
        return (ushort)(node - levelStart);
    }

    private readonly record struct Arrival(int Vertex, int Interval, int Time, int End);
}

using System.Runtime.CompilerServices;
using MaCbs.Search.Constraints;

namespace MaCbs.Search.LowLevel;

/// <summary>Floods forwards from an agent's start, for its earliest arrival in each safe interval from which a cost is still in reach.</summary>
internal sealed class EarliestArrivals(Problem problem, Budget budget, WorkMeter meter)
{
    private const int Unreached = Constraint.Forever;

    private readonly Graph graph = problem.Graph;
    private int[] earliest = [];
    private Arrival[] arrivals = [];
    private int count;

    public ConstraintTable Constraints { get; } = new(problem, budget);

    /// <summary>Covers every way that could end at the goal by <paramref name="cost"/>.</summary>
    public void Flood(ConstraintSet set, int cost) => Flood(set, cost, -1, -1);

    /// <summary>When the agent can first be on a vertex, or <paramref name="latest"/> + 1 if that is later.</summary>
    /// <param name="notFrom">A neighbour that it must not come from, or −1.</param>
    public int At(ConstraintSet set, int vertex, int latest, int notFrom = -1)
    {
        // No way to the vertex gains on the goal by more than a step at a time, so the goal's distances prune this search too.
        Flood(set, latest + problem.DistancesToGoal(set.Agent)[vertex], notFrom, vertex);
        var first = latest + 1;
        foreach (var arrival in arrivals.AsSpan(0, count))
            first = arrival.Vertex == vertex ? Math.Min(first, arrival.Time) : first;
        return first;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CanBeAt(int vertex, int time) => Constraints.IsConstrained(vertex)
        ? Constraints.IntervalAt(vertex, time) is { IsSafe: true } interval && earliest[interval.Id] <= time
        : earliest[vertex] <= time;

    private void Flood(ConstraintSet set, int cost, int notFrom, int end)
    {
        Reset(set);
        var (start, distances) = (problem.Starts[set.Agent], problem.DistancesToGoal(set.Agent));
        ReachEachInterval(start, start, 0, 0);
        for (var next = 0; next < count; next++)
        {
            var (source, id, time, leaveBy) = arrivals[next];
            if (next % 32 == 0)
                meter.Spend(8);
            if (earliest[id] < time || source == end)
                continue;
            foreach (var vertex in graph.Neighbours(source))
            {
                var latest = Math.Min(leaveBy + 1, cost - distances[vertex]);
                if (time >= latest || (vertex == end && source == notFrom))
                    continue;
                if (Constraints.IsConstrained(vertex))
                    ReachEachInterval(source, vertex, time + 1, latest);
                else
                    Reach(vertex, new Interval(vertex, Constraint.Forever), time + 1);
            }
        }
    }

    private void Reset(ConstraintSet set)
    {
        Constraints.Load(set);
        if (earliest.Length < Constraints.IntervalCount)
        {
            earliest = budget.Allocate<int>(Constraints.IntervalCount + 1024);
            Array.Fill(earliest, Unreached);
        }
        foreach (var arrival in arrivals.AsSpan(0, count))
            earliest[arrival.Interval] = Unreached;
        count = 0;
    }

    private void ReachEachInterval(int source, int vertex, int time, int latest)
    {
        while (time <= latest)
        {
            var interval = Constraints.IntervalAt(vertex, time);
            if (interval.IsSafe && Constraints.Forbids(source, vertex, time))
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
        budget.Ensure(ref arrivals, count + 1);
        arrivals[count++] = new Arrival(vertex, interval.Id, time, interval.End);
        earliest[interval.Id] = time;
    }

    private readonly record struct Arrival(int Vertex, int Interval, int Time, int End);
}

namespace MaCbs.Search.Tests;

/// <summary>Dijkstra's algorithm over all joint states. It shares nothing with the product but the graph.</summary>
internal static class Exhaustive
{
    /// <summary>The least sum of costs, or null where there is no solution.</summary>
    public static int? SumOfCosts(Puzzle puzzle, bool allowRotations)
    {
        var count = puzzle.Agents.Length;
        var open = new PriorityQueue<(int[] Places, int Retired), int>();
        var best = new Dictionary<long, int>();
        long Key(int[] places, int retired) => places.Aggregate((long)retired, (key, place) => (key * puzzle.Graph.VertexCount) + place);
        void Reach(int[] places, int retired, int cost)
        {
            if (best.GetValueOrDefault(Key(places, retired), int.MaxValue) <= cost)
                return;
            best[Key(places, retired)] = cost;
            open.Enqueue(([.. places], retired), cost);
        }

        void Step(int[] from, int[] to, int agent, int retired, int cost)
        {
            if (agent == count)
            {
                if (IsLegal(from, to, allowRotations))
                    Reach(to, retired, cost);
                return;
            }
            var stays = ((retired >> agent) & 1) == 1;
            to[agent] = from[agent];
            Step(from, to, agent + 1, retired, stays ? cost : cost + 1);
            foreach (var next in stays ? [] : puzzle.Graph.Neighbours(from[agent]))
            {
                to[agent] = next;
                Step(from, to, agent + 1, retired, cost + 1);
            }
        }

        Reach([.. puzzle.Agents.Select(agent => agent.Start.Index)], 0, 0);
        while (open.TryDequeue(out var state, out var cost))
        {
            if (state.Retired == (1 << count) - 1)
                return cost;
            if (best[Key(state.Places, state.Retired)] < cost)
                continue;
            for (var agent = 0; agent < count; agent++)
            {
                if (state.Places[agent] == puzzle.Agents[agent].Goal.Index)
                    Reach(state.Places, state.Retired | (1 << agent), cost);
            }
            Step(state.Places, new int[count], 0, state.Retired, cost);
        }
        return null;
    }

    public static bool IsLegal(int[] from, int[] to, bool allowRotations)
    {
        for (var agent = 0; agent < to.Length; agent++)
        {
            if (Array.IndexOf(to, to[agent]) != agent)
                return false;
        }
        for (var agent = 0; agent < to.Length; agent++)
        {
            var (ahead, length) = (Array.IndexOf(from, to[agent]), 1);
            for (; ahead >= 0 && ahead != agent; length++)
                ahead = Array.IndexOf(from, to[ahead]);
            if (ahead == agent && (length == 2 || (length > 2 && !allowRotations)))
                return false;
        }
        return true;
    }
}

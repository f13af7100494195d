namespace MaCbs.Search.Anytime;

/// <summary>
/// Priority inheritance with backtracking (Okumura et al. 2022): one step for every agent, in which each pushes those of lower
/// priority out of its way. Where pushing cannot help, an agent backs off to a junction and draws the other after it (Okumura 2023).
/// </summary>
internal sealed class Pibt(Problem problem, bool allowRotations, Chance chance, Budget budget)
{
    private const int Nobody = -1;

    // Longer chains of pushes count as blocked, which keeps the recursion within any thread's stack.
    private const int LongestChain = 400;

    private readonly Graph graph = problem.Graph;
    private readonly int[] standing = Empty(problem, budget);
    private readonly int[] arriving = Empty(problem, budget);
    private int[] from = [];
    private int[] to = [];

    /// <summary>Fills <paramref name="next"/>. False where the moves that are fixed leave no legal step.</summary>
    /// <param name="now">Each agent's vertex.</param>
    /// <param name="order">The agents, by falling priority.</param>
    /// <param name="fixedMoves">Where the first agents of that order must go.</param>
    /// <param name="next">Each agent's vertex one step later.</param>
    public bool TryStep(int[] now, int[] order, ReadOnlySpan<int> fixedMoves, int[] next)
    {
        (from, to) = (now, next);
        Array.Fill(to, Nobody);
        for (var agent = 0; agent < from.Length; agent++)
            standing[from[agent]] = agent;
        var isLegal = true;
        for (var rank = 0; isLegal && rank < order.Length; rank++)
            isLegal = rank < fixedMoves.Length ? TryClaim(order[rank], fixedMoves[rank]) : to[order[rank]] != Nobody || TryMove(order[rank], 0);
        for (var agent = 0; agent < from.Length; agent++)
        {
            standing[from[agent]] = Nobody;
            if (to[agent] != Nobody)
                arriving[to[agent]] = Nobody;
        }
        return isLegal;
    }

    private static int[] Empty(Problem problem, Budget budget)
    {
        var agents = budget.Allocate<int>(problem.Graph.VertexCount);
        Array.Fill(agents, Nobody);
        return agents;
    }

    private bool TryMove(int agent, int depth)
    {
        var here = from[agent];
        Span<long> choices = stackalloc long[graph.Degree(here) + 1];
        RankChoices(agent, choices);
        var drawn = AgentToDraw(agent, (int)choices[0]);
        if (drawn != Nobody)
            choices.Reverse();
        for (var index = 0; index < choices.Length && depth < LongestChain; index++)
        {
            var vertex = (int)choices[index];
            if (!TryClaim(agent, vertex) || (standing[vertex] is var other and not Nobody && to[other] == Nobody && !TryMove(other, depth + 1)))
                continue;
            if (index == 0 && drawn != Nobody && to[drawn] == Nobody)
                TryClaim(drawn, here);
            return true;
        }
        // It stays, and takes its vertex back from whoever pushed it.
        (to[agent], arriving[here]) = (here, agent);
        return false;
    }

    /// <summary>The agent's vertex and its neighbours, in the low half of each number: nearest the goal first, then vacant ones, then by chance.</summary>
    private void RankChoices(int agent, Span<long> choices)
    {
        var distances = problem.DistancesToGoal(agent);
        var neighbours = graph.Neighbours(from[agent]);
        var bits = chance.Bits();
        for (var count = 0; count < choices.Length; count++, bits = ulong.RotateRight(bits, 11))
        {
            var vertex = count < neighbours.Length ? neighbours[count] : from[agent];
            var isTaken = standing[vertex] != Nobody && standing[vertex] != agent;
            var choice = ((long)distances[vertex] << 44) | ((isTaken ? 1L : 0) << 43) | ((long)(bits & 0x7FF) << 32) | (uint)vertex;
            var index = count;
            for (; index > 0 && choices[index - 1] > choice; index--)
                choices[index] = choices[index - 1];
            choices[index] = choice;
        }
    }

    private bool TryClaim(int agent, int vertex)
    {
        if (arriving[vertex] != Nobody)
            return false;
        // Follow those who make way. A chain that leads back is a swap or a ring.
        for (var ahead = standing[vertex]; ahead != Nobody && ahead != agent && to[ahead] != Nobody; ahead = standing[to[ahead]])
        {
            if (to[ahead] == from[agent])
                return false;
            if (allowRotations || to[ahead] == from[ahead])
                break;
        }
        (to[agent], arriving[vertex]) = (vertex, agent);
        return true;
    }

    /// <summary>The agent that this one must let past by backing off: the one in its way, or one behind that would only push it back.</summary>
    private int AgentToDraw(int agent, int wanted)
    {
        var here = from[agent];
        if (wanted == here || Onward(here, wanted).Count > 1)
            return Nobody;
        var ahead = standing[wanted];
        if (ahead != Nobody && to[ahead] == Nobody && PushingFails(agent, ahead, here, wanted))
            return LeadsToJunction(wanted, here) ? ahead : Nobody;
        foreach (var neighbour in graph.Neighbours(here))
        {
            if (neighbour != wanted && standing[neighbour] is var behind and not Nobody && PushingFails(behind, agent, here, wanted))
                return LeadsToJunction(wanted, here) ? behind : Nobody;
        }
        return Nobody;
    }

    /// <summary>Plays out a push along a corridor. It fails if it meets no junction, and ends with each agent wanting past the other.</summary>
    private bool PushingFails(int pusher, int pushed, int back, int front)
    {
        ushort[] ofPusher = problem.DistancesToGoal(pusher), ofPushed = problem.DistancesToGoal(pushed);
        while (ofPusher[front] < ofPusher[back])
        {
            var (count, next) = Onward(back, front);
            if (count > 1)
                return false;
            if (count == 0)
                break;
            (back, front) = (front, next);
        }
        return ofPushed[back] < ofPushed[front] && (ofPusher[back] == 0 || ofPusher[front] < ofPusher[back]);
    }

    private bool LeadsToJunction(int back, int front)
    {
        for (var first = back; front != first;)
        {
            var (count, next) = Onward(back, front);
            if (count != 1)
                return count > 1;
            (back, front) = (front, next);
        }
        return false;
    }

    /// <summary>How many ways go on from a vertex, and one of them. An alcove that holds an agent on its goal is no way.</summary>
    private (int Count, int Next) Onward(int back, int front)
    {
        var (count, next) = (0, Nobody);
        foreach (var vertex in graph.Neighbours(front))
        {
            if (vertex != back && !(standing[vertex] is var agent and not Nobody && graph.Degree(vertex) == 1 && problem.Goals[agent] == vertex))
                (count, next) = (count + 1, vertex);
        }
        return (count, next);
    }
}

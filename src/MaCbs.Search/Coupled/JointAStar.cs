namespace MaCbs.Search.Coupled;

/// <summary>
/// A* over the members' joint states. Plain, it makes every child of a state at once. With operator decomposition
/// (Standley 2010) it moves one member at a time. As EPEA* (Felner et al. 2012) it makes only the children that are due.
/// </summary>
internal sealed class JointAStar(CoupledProblem problem, MetaAgentSolver solver)
{
    private readonly PriorityQueue<Node, (int Due, int ToGo)> open = new();
    private readonly Dictionary<ulong, int> bestCosts = [];
    private readonly int count = problem.Members.Length;
    private readonly bool isPartial = solver is MetaAgentSolver.Epea or MetaAgentSolver.Auto;

    public Arc[][]? Run()
    {
        Arc[] standing = [.. problem.Members.Select(member => member.WaitAt(0))];
        Offer(new Node(null, standing, count, 0, 0, problem.Members.Sum(member => member.Distance(0))));
        while (!problem.IsSpent && open.TryDequeue(out var node, out var priority))
        {
            if (node.Moved == count && node.ToGo == 0)
                return Paths(node);
            if (node.Moved == count && node.Cost > bestCosts[node.Key])
                continue;
            var nextDue = Expand(node, priority.Due);
            if (nextDue != int.MaxValue)
                open.Enqueue(node, (nextDue, node.ToGo));
        }
        return null;
    }

    /// <returns>The least estimate of the children that were left for later.</returns>
    private int Expand(Node node, int due)
    {
        var nextDue = int.MaxValue;
        foreach (var child in Children(node).TakeWhile(_ => !problem.IsSpent))
        {
            if (isPartial && child.Estimate > due)
                nextDue = Math.Min(nextDue, child.Estimate);
            else if (child.Moved < count && solver != MetaAgentSolver.AStarOd)
                nextDue = Math.Min(nextDue, Expand(child, due));
            else if (!isPartial || child.Estimate == due)
                Offer(child);
        }
        return nextDue;
    }

    /// <summary>The next member's choices. One that finishes costs nothing more, and never moves again.</summary>
    private IEnumerable<Node> Children(Node node)
    {
        var member = node.Moved % count;
        var graph = problem.Members[member];
        var vertex = node.Arcs[member].To;
        var bit = 1u << member;
        if (graph.Distance(vertex) == 0 && Child(graph.WaitAt(vertex), bit) is { } finishing)
            yield return finishing;
        foreach (var arc in (node.Finished & bit) == 0 ? graph.From(vertex) : [])
        {
            if (Child(arc, 0) is { } child)
                yield return child;
        }

        Node? Child(Arc arc, uint finishes)
        {
            if (problem.CollidesWithAny(arc, node.Arcs.AsSpan(0, member)))
                return null;
            problem.CountState();
            Arc[] arcs = [.. node.Arcs];
            arcs[member] = arc;
            var cost = node.Cost + (finishes == 0 ? 1 : 0);
            var toGo = node.ToGo - graph.Distance(vertex) + graph.Distance(arc.To);
            return new Node(member == 0 ? node : node.Before, arcs, member + 1, node.Finished | finishes, cost, toGo);
        }
    }

    private void Offer(Node node)
    {
        if (node.Moved == count)
        {
            if (bestCosts.GetValueOrDefault(node.Key, int.MaxValue) <= node.Cost)
                return;
            bestCosts[node.Key] = node.Cost;
        }
        open.Enqueue(node, (node.Estimate, node.ToGo));
    }

    private Arc[][] Paths(Node last)
    {
        var steps = new Stack<Arc[]>();
        for (var node = last; node.Before is not null; node = node.Before)
            steps.Push(node.Arcs);
        return [.. Enumerable.Range(0, count).Select(member => steps.Select(step => step[member]).ToArray())];
    }

    /// <param name="Before">The state at the start of this time step.</param>
    /// <param name="Arcs">By member, the last that it has taken.</param>
    /// <param name="Moved">How many members have taken theirs in this time step.</param>
    /// <param name="Finished">A bit for each member that will not move again.</param>
    private sealed record Node(Node? Before, Arc[] Arcs, int Moved, uint Finished, int Cost, int ToGo)
    {
        public int Estimate => Cost + ToGo;

        public ulong Key => CoupledProblem.KeyOf(Arcs, Finished);
    }
}

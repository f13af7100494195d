using System.Collections.Immutable;

namespace MaCbs.Search.Coupled;

/// <summary>Conflict-based search (Sharon et al. 2015), in which a constraint forbids one action at one time.</summary>
internal sealed class ActionConstraintTree(CoupledProblem problem)
{
    private readonly MemberGraph[] members = problem.Members;

    public Arc[][]? Run()
    {
        var open = new PriorityQueue<Node, int>();
        open.Enqueue(new Node([.. members.Select(member => ShortestPath(member, [])!)], []), 0);
        while (!problem.IsSpent && open.TryDequeue(out var node, out _))
        {
            if (FirstConflict(node.Paths) is not var (time, first, second))
                return node.Paths;
            foreach (var member in (int[])[first, second])
            {
                var forbidden = node.Forbidden.Add((ArcAt(node.Paths, member, time).Action, time));
                if (ShortestPath(members[member], forbidden) is not { } path)
                    continue;
                Arc[][] paths = [.. node.Paths];
                paths[member] = path;
                open.Enqueue(new Node(paths, forbidden), paths.Sum(each => each.Length));
            }
        }
        return null;
    }

    private Arc ArcAt(Arc[][] paths, int member, int time) => time < paths[member].Length
        ? paths[member][time]
        : members[member].WaitAt(paths[member] is [.., var last] ? last.To : 0);

    private (int Time, int First, int Second)? FirstConflict(Arc[][] paths)
    {
        var makespan = paths.Max(path => path.Length);
        for (var time = 0; time < makespan; time++)
        {
            for (var first = 0; first < members.Length; first++)
            {
                for (var second = first + 1; second < members.Length; second++)
                {
                    if (problem.Collide(ArcAt(paths, first, time), ArcAt(paths, second, time)))
                        return (time, first, second);
                }
            }
        }
        return null;
    }

    private Arc[]? ShortestPath(MemberGraph graph, ImmutableHashSet<(int Action, int Time)> forbidden)
    {
        var open = new PriorityQueue<Visit, (int, int)>();
        var seen = new HashSet<(int Vertex, int Time)>();
        open.Enqueue(new Visit(null, graph.WaitAt(0), 0), default);
        while (open.TryDequeue(out var visit, out _))
        {
            problem.CountState();
            var vertex = visit.Arc.To;
            var wait = graph.WaitAt(vertex).Action;
            if (graph.Distance(vertex) == 0 && !forbidden.Any(each => each.Action == wait && each.Time >= visit.Time))
                return visit.Path();
            foreach (var arc in graph.From(vertex).Where(arc => !forbidden.Contains((arc.Action, visit.Time))))
            {
                var time = visit.Time + 1;
                var isNew = seen.Add((arc.To, time));
                if (isNew)
                    open.Enqueue(new Visit(visit, arc, time), (time + graph.Distance(arc.To), -time));
            }
        }
        return null;
    }

    /// <param name="Forbidden">An action is one member's, so a constraint need not name it.</param>
    private sealed record Node(Arc[][] Paths, ImmutableHashSet<(int Action, int Time)> Forbidden);

    private sealed record Visit(Visit? Parent, Arc Arc, int Time)
    {
        public Arc[] Path()
        {
            var path = new Arc[Time];
            for (var visit = this; visit.Parent is not null; visit = visit.Parent)
                path[visit.Time - 1] = visit.Arc;
            return path;
        }
    }
}

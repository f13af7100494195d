using System.Runtime.InteropServices;
using MaCbs.Search.Constraints;

namespace MaCbs.Search.Tree;

/// <summary>The paper's conflict matrix, which counts over the whole search, and its rule for merging.</summary>
internal sealed class MergePolicy(Workspace? workspace, int bound)
{
    /// <summary>B = ∞ with nothing counted.</summary>
    public static readonly MergePolicy Never = new(null, int.MaxValue);

    private readonly Dictionary<(int, int), int> conflictMatrix = [];
    private readonly HashSet<(int[], int[])> detoursTried = [];

    /// <summary>How often each pair of agents has conflicted.</summary>
    public IReadOnlyDictionary<(int A, int B), int> ConflictMatrix => conflictMatrix;

    /// <summary>Counts a conflict. Returns the members of the new meta-agent if it should now be resolved by a merge, else null.</summary>
    public int[]? MembersToMerge(Split split, IReadOnlyList<Route> routes)
    {
        // A ring has more than two agents, and some may be of one meta-agent.
        var a = routes[split.Branches[0].Agent];
        if (workspace is null || Array.Find(split.Branches, branch => routes[branch.Agent].Members != a.Members) is not { } opposed)
            return null;
        var b = routes[opposed.Agent];
        CollectionsMarshal.GetValueRefOrAddDefault(conflictMatrix, Pair(a.Agent, b.Agent), out _)++;
        var conflicts = 0L;
        foreach (var member in bound == int.MaxValue ? [] : a.Members)
        {
            foreach (var other in b.Members)
                conflicts += conflictMatrix.GetValueOrDefault(Pair(member, other));
        }
        return conflicts > bound ? [.. a.Members.Concat(b.Members).Order()] : null;
    }

    /// <summary>
    /// Enhanced independence detection (Standley 2010), for B = 0: the first time that two meta-agents conflict, equally cheap
    /// routes for one of them that keep clear of the other. Null where there are none.
    /// </summary>
    public Route[]? FindDetour(Split split, NodeFactory nodes)
    {
        if (bound != 0 || !workspace!.Uses(Technique.Detour) || split.Branches is not [var first, var second])
            return null;
        var (a, b) = (nodes.Routes[first.Agent].Members, nodes.Routes[second.Agent].Members);
        var isNew = detoursTried.Add((a, b)) & detoursTried.Add((b, a));
        var detour = isNew ? Round(a, b, nodes) ?? Round(b, a, nodes) : null;
        if (detour is not null)
            workspace.Meter.Note(Technique.Detour);
        return detour;
    }

    private static (int, int) Pair(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    private static IEnumerable<Constraint> KeepClearOf(Route route) =>
    [
        Constraint.NotAt(route.Path[^1], route.Cost, Constraint.Forever),
        .. Enumerable.Range(1, route.Cost).SelectMany(time =>
            (Constraint[])[Constraint.NotAt(route.Path[time], time), Constraint.NotAlong(route.Path[time], route.Path[time - 1], time)]),
    ];

    private Route[]? Round(int[] members, int[] obstacle, NodeFactory nodes)
    {
        Constraint[] clear = [.. obstacle.SelectMany(agent => KeepClearOf(nodes.Routes[agent]))];
        var present = Array.ConvertAll(members, member => nodes.Routes[member]);
        var cost = present.Sum(route => route.Cost);
        var slack = cost - present.Sum(route => workspace!.Solo.CostOf(route.Constraints));
        // The deadlines keep the search to paths that could be as cheap.
        var constraints = Array.ConvertAll(present, route =>
            route.Constraints.With([.. clear, Constraint.FinishBy(workspace!.Solo.CostOf(route.Constraints) + slack)]));
        return workspace!.MetaAgents.Plan(constraints, members, nodes.Avoiding(members)) is { } routes && routes.Sum(route => route.Cost) == cost ? routes : null;
    }
}

using MaCbs.Search.Constraints;
using MaCbs.Search.LowLevel;

namespace MaCbs.Search.Tree;

/// <summary>Makes tree nodes: it calls the low level for the meta-agent that changed, and finds that one's conflicts.</summary>
/// <param name="others">Gets the paths of the tree's agents. Those of other agents may be in it, and are avoided where that is free.</param>
/// <param name="suboptimality">By what factor a single agent's path may exceed its cheapest, to have fewer conflicts.</param>
internal sealed class NodeFactory(Workspace workspace, ConflictAvoidanceTable others, double suboptimality = 1)
{
    // It bounds the queue's levels under a huge factor.
    private const int MostDetour = 10_000;

    private readonly Route[] routes = new Route[workspace.Problem.AgentCount];
    private readonly List<Conflict> conflicts = [];
    private int[] agents = [];
    private TreeNode? visited;
    private (ConstraintSet[] Constraints, List<Route> Routes) planting;
    private long bookedBytes;

    /// <summary>The routes of the node last visited, by agent. Only the tree's own agents have one.</summary>
    public IReadOnlyList<Route> Routes => routes;

    /// <summary>The routes of the node last visited, in the order in which the agents were given.</summary>
    public Route[] OwnRoutes() => Array.ConvertAll(agents, agent => routes[agent]);

    public void Visit(TreeNode node)
    {
        if (node.Parent is not null && node.Parent == visited)
        {
            foreach (var route in node.Changed)
                routes[route.Agent] = route;
        }
        else if (node != visited)
        {
            foreach (var agent in agents)
                routes[agent] = null!;
            for (var ancestor = node; ancestor is not null; ancestor = ancestor.Parent)
            {
                foreach (var route in ancestor.Changed)
                    routes[route.Agent] ??= route;
            }
        }
        visited = node;
    }

    /// <summary>The root for single agents, each of which avoids those planned before it. Null where one has no path.</summary>
    /// <remarks>If it is broken off, a call with the same array goes on from there.</remarks>
    public TreeNode? Root(ConstraintSet[] constraints)
    {
        if (constraints != planting.Constraints)
            planting = (constraints, []);
        var planned = planting.Routes;
        foreach (var set in constraints.AsSpan(planned.Count))
            others.Set(set.Agent, null);
        foreach (var set in constraints.AsSpan(planned.Count))
        {
            if (FindPath(set, others) is not { } path)
                return null;
            planned.Add(new Route(set, path, [set.Agent]));
            others.Set(set.Agent, path);
        }
        return Root([.. planned], null);
    }

    /// <summary>The root with these routes, each the cheapest for its meta-agent. It ends the tree before it.</summary>
    public TreeNode Root(Route[] planned, Conflict[]? knownConflicts)
    {
        conflicts.Clear();
        for (var index = 0; knownConflicts is null && index < planned.Length; index++)
        {
            workspace.Meter.Spend(1 + (index / 2));
            for (var other = 0; other < index; other++)
                AddConflict(planned[other], planned[index]);
        }
        Forget();
        (agents, visited) = (Array.ConvertAll(planned, route => route.Agent), null);
        var root = Booked(new TreeNode(null, planned, knownConflicts ?? [.. conflicts], planned.Sum(route => route.Cost)));
        Visit(root);
        return root;
    }

    public TreeNode AsRoot(TreeNode node)
    {
        Visit(node);
        return Root(OwnRoutes(), node.Conflicts);
    }

    /// <summary>Gives back the memory booked for the nodes made so far.</summary>
    public void Forget()
    {
        workspace.Budget.Release(bookedBytes);
        bookedBytes = 0;
    }

    /// <summary>The visited node with one branch's constraints added, or null where no paths obey them.</summary>
    public TreeNode? Constrained(Branch branch)
    {
        var (route, opponent) = (routes[branch.Agent], branch.OpponentDeadline is null ? null : routes[branch.Opponent]);
        var constrained = route with { Constraints = route.Constraints.With(branch.Constraints, branch.Opponent) };
        var changed = route.Members.Length == 1
            ? Replan(constrained)
            : workspace.MetaAgents.Replan(
                Array.ConvertAll(route.Members, member => member == route.Agent ? constrained : routes[member]), route.Agent, Avoiding(route.Members));
        if (changed is null)
            return null;
        if (opponent is not null)
            changed = [.. changed, opponent with { Constraints = workspace.Solo.WithDeadline(opponent.Constraints, branch.OpponentDeadline!.Value, route.Agent) }];
        return Child(changed);
    }

    /// <summary>
    /// The visited node with these agents as one meta-agent, or null where they have no joint paths. A constraint stays on
    /// the member that it was made for, so that the children of each split above still cover every solution.
    /// </summary>
    public TreeNode? Merged(int[] members)
    {
        var constraints = Array.ConvertAll(members, member => routes[member].Constraints.ExternalTo(members));
        return workspace.MetaAgents.Plan(constraints, members, Avoiding(members)) is { } changed ? Child(changed) : null;
    }

    /// <summary>The visited node with other paths of the same cost, but its own constraints.</summary>
    public TreeNode Bypassed(Route[] changed) =>
        Child([.. changed.Where(route => route.Path != routes[route.Agent].Path).Select(route => routes[route.Agent] with { Path = route.Path })]);

    /// <summary>The table with every path of the visited node but these agents'.</summary>
    public ConflictAvoidanceTable Avoiding(int[] members)
    {
        foreach (var agent in agents)
            others.Set(agent, members.AsSpan().Contains(agent) ? null : routes[agent].Path);
        return others;
    }

    private static bool Has(Route[] changed, int agent)
    {
        foreach (var route in changed)
        {
            if (route.Agent == agent)
                return true;
        }
        return false;
    }

    private int[]? FindPath(ConstraintSet set, ConflictAvoidanceTable table) =>
        suboptimality == 1 ? workspace.Solo.FindPath(set, table)
        : workspace.Solo.CostOf(set) is var least and < Constraint.Forever
            ? workspace.SingleAgent.FindQuietPath(set, table, least, (int)Math.Min(least * suboptimality, least + MostDetour))
        : null;

    private Route[]? Replan(Route route) =>
        FindPath(route.Constraints, Avoiding(route.Members)) is { } path ? [route with { Path = path }] : null;

    private TreeNode Child(Route[] changed)
    {
        conflicts.Clear();
        foreach (var conflict in visited!.Conflicts)
        {
            if (!Has(changed, conflict.A.Agent) && !Has(changed, conflict.B.Agent))
                conflicts.Add(conflict);
        }
        var cost = visited.Cost;
        for (var index = 0; index < changed.Length; index++)
        {
            var route = changed[index];
            workspace.Meter.Spend(8 + (route.Cost / 4) + (agents.Length / 4));
            cost += route.Cost - routes[route.Agent].Cost;
            foreach (var other in agents)
            {
                if (!Has(changed, other))
                    AddConflict(routes[other], route);
            }
            for (var other = 0; other < index; other++)
                AddConflict(changed[other], route);
        }
        return Booked(new TreeNode(visited, changed, [.. conflicts], cost));
    }

    private void AddConflict(Route a, Route b)
    {
        if (Conflict.Between(a, b) is { } conflict)
            conflicts.Add(conflict);
    }

    private TreeNode Booked(TreeNode node)
    {
        var bytes = node.Bytes;
        workspace.Budget.Reserve(bytes);
        bookedBytes += bytes;
        return node;
    }
}

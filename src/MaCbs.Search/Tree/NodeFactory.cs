using MaCbs.Search.Constraints;
using MaCbs.Search.LowLevel;

namespace MaCbs.Search.Tree;

/// <summary>Makes tree nodes: it calls the low level for the meta-agent that changed, and finds that one's conflicts.</summary>
internal sealed class NodeFactory(Workspace workspace)
{
    private readonly ConflictAvoidanceTable others = workspace.NewAvoidanceTable();
    private readonly Route[] routes = new Route[workspace.Problem.AgentCount];
    private readonly List<Conflict> conflicts = [];
    private TreeNode? visited;

    /// <summary>Each agent's route in the node last visited.</summary>
    public IReadOnlyList<Route> Routes => routes;

    public void Visit(TreeNode node)
    {
        if (node.Parent is not null && node.Parent == visited)
        {
            foreach (var route in node.Changed)
                routes[route.Agent] = route;
        }
        else
        {
            Array.Clear(routes);
            for (var ancestor = node; ancestor is not null; ancestor = ancestor.Parent)
            {
                foreach (var route in ancestor.Changed)
                    routes[route.Agent] ??= route;
            }
        }
        visited = node;
    }

    /// <summary>The node with no constraints and no meta-agents. Each agent avoids those planned before it.</summary>
    public TreeNode Root()
    {
        for (var agent = 0; agent < routes.Length; agent++)
        {
            routes[agent] = Plan([ConstraintSet.None(agent)], [agent])![0];
            others.Set(agent, routes[agent].Path);
        }
        conflicts.Clear();
        for (var agent = 0; agent < routes.Length; agent++)
        {
            workspace.Meter.Spend(1 + (agent / 2));
            for (var other = 0; other < agent; other++)
                AddConflict(routes[other], routes[agent]);
        }
        return Booked(new TreeNode(null, [.. routes], [.. conflicts], routes.Sum(route => route.Cost)));
    }

    /// <summary>The visited node with one branch's constraints added, or null where no paths obey them.</summary>
    public TreeNode? Constrained(Branch branch)
    {
        var members = routes[branch.Agent].Members;
        var constraints = Array.ConvertAll(members, member => member == branch.Agent
            ? routes[member].Constraints.With(branch.Constraints, branch.Opponent)
            : routes[member].Constraints);
        return Replanned(constraints, members);
    }

    /// <summary>
    /// The visited node with these agents as one meta-agent, or null where they have no joint paths. A constraint stays on
    /// the member that it was made for, so that the children of each split above still cover every solution.
    /// </summary>
    public TreeNode? Merged(int[] members) =>
        Replanned(Array.ConvertAll(members, member => routes[member].Constraints.ExternalTo(members)), members);

    /// <summary>The visited node with a child's paths, but its own constraints.</summary>
    public TreeNode Bypassed(TreeNode child) =>
        Child(Array.ConvertAll(child.Changed, route => route with { Constraints = routes[route.Agent].Constraints }));

    private TreeNode? Replanned(ConstraintSet[] constraints, int[] members)
    {
        foreach (var route in routes)
            others.Set(route.Agent, members.Contains(route.Agent) ? null : route.Path);
        return Plan(constraints, members) is { } changed ? Child(changed) : null;
    }

    private Route[]? Plan(ConstraintSet[] constraints, int[] members)
    {
        if (constraints is [var single])
            return workspace.Solo.FindPath(single, others) is { } path ? [new Route(single, path, members)] : null;
        return workspace.Joint.FindPaths(constraints, others, workspace.Options.Solver) is { } paths
            ? [.. paths.Select((path, member) => new Route(constraints[member], path, members))]
            : null;
    }

    private TreeNode Child(Route[] changed)
    {
        var members = changed[0].Members;
        conflicts.Clear();
        foreach (var conflict in visited!.Conflicts)
        {
            if (!members.Contains(conflict.A.Agent) && !members.Contains(conflict.B.Agent))
                conflicts.Add(conflict);
        }
        var cost = visited.Cost;
        foreach (var route in changed)
        {
            workspace.Meter.Spend(8 + (routes.Length / 2));
            cost += route.Cost - routes[route.Agent].Cost;
            foreach (var other in routes)
            {
                if (!members.Contains(other.Agent))
                    AddConflict(other, route);
            }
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
        workspace.Budget.Reserve(node.Bytes);
        return node;
    }
}

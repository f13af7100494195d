namespace MaCbs.Search.Tree;

/// <summary>
/// The high level of Meta-Agent CBS: Algorithm 1 of Sharon, Stern, Felner and Sturtevant, "Meta-agent Conflict-Based Search
/// for Optimal Multi-Agent Path Finding", 2012. It returns a solution with the least sum of costs.
/// </summary>
internal sealed class ConstraintTree(Workspace workspace)
{
    private readonly OpenList open = new();
    private readonly NodeFactory nodes = new(workspace);
    private readonly MergePolicy mergePolicy = new(workspace.Options.MergeBound, workspace.Problem.Graph);
    private readonly IConflictChoice conflicts = workspace.Options.Improvements ? new CardinalFirst(workspace.Solo) : new FirstConflict();
    private readonly RingFinder? rings = workspace.Options.AllowRotations ? null : new RingFinder(workspace.Meter);
    private TreeNode? root;

    /// <summary>No solution is cheaper.</summary>
    public int LowerBound { get; private set; }

    public int Merges { get; private set; }

    public int LargestMetaAgent { get; private set; } = 1;

    /// <summary>Each agent's route, or null where no solution exists.</summary>
    /// <exception cref="BudgetSpentException">A limit was reached first.</exception>
    public IReadOnlyList<Route>? Solve()
    {
        open.Add(root = nodes.Root());
        while (open.TryTakeCheapest(out var node))
        {
            Visit(node);
            if (ChooseSplit(node) is not { } split)
                return nodes.Routes;

            if (MembersToMerge(split) is { } members)
                Merge(members);
            else
                Branch(node, split);
        }
        return null;
    }

    private void Visit(TreeNode node)
    {
        workspace.Meter.Spend(8);
        workspace.Meter.NodesExpanded++;
        LowerBound = Math.Max(LowerBound, node.Bound);
        nodes.Visit(node);
    }

    private Split? ChooseSplit(TreeNode node) => node.Conflicts.Length > 0 ? conflicts.Choose(node) : rings?.Find(nodes.Routes);

    private int[]? MembersToMerge(Split split)
    {
        // A ring has more than two agents, but never lies inside one meta-agent.
        var a = nodes.Routes[split.Branches[0].Agent];
        var b = split.Branches.Select(branch => nodes.Routes[branch.Agent]).First(route => route.Members != a.Members);
        return mergePolicy.ShouldMerge(a, b) ? [.. a.Members.Concat(b.Members).Order()] : null;
    }

    private void Merge(int[] members)
    {
        Merges++;
        LargestMetaAgent = Math.Max(LargestMetaAgent, members.Length);
        if (workspace.Options.Improvements)
        {
            // Merge and restart: the merge is paid for once, at the root, and not again in every subtree.
            open.Clear();
            nodes.Visit(root!);
        }
        if (nodes.Merged(members) is { } merged)
            open.Add(root = merged);
    }

    private void Branch(TreeNode node, Split split)
    {
        var children = new List<TreeNode>(split.Branches.Length);
        foreach (var branch in split.Branches)
        {
            if (nodes.Constrained(branch) is not { } child)
                continue;
            if (workspace.Options.Improvements && child.Cost == node.Cost && child.Conflicts.Length < node.Conflicts.Length)
            {
                children = [nodes.Bypassed(child)];
                break;
            }
            children.Add(child);
        }
        children.ForEach(open.Add);
        if (node != root)
            node.Conflicts = [];
    }
}

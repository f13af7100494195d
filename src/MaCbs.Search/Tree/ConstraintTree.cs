using MaCbs.Search.Constraints;
using MaCbs.Search.LowLevel;

namespace MaCbs.Search.Tree;

/// <summary>
/// The high level of Meta-Agent CBS: Algorithm 1 of Sharon, Stern, Felner and Sturtevant, "Meta-agent Conflict-Based Search
/// for Optimal Multi-Agent Path Finding", 2012. It finds a solution with the least sum of costs for the agents planted in it.
/// </summary>
internal sealed class ConstraintTree(Workspace workspace, ConflictAvoidanceTable others, MergePolicy mergePolicy)
{
    private readonly OpenList open = new();
    private readonly NodeFactory nodes = new(workspace, others);
    private readonly ConflictChoice conflicts = new(workspace);
    private readonly RingFinder? rings = workspace.Options.AllowRotations ? null : new RingFinder(workspace.Meter);
    private TreeNode? root;
    private TreeNode? inHand;

    /// <summary>The heuristic comes from such trees, so they have none of their own.</summary>
    public bool IsForPair { get; init; }

    /// <summary>No solution is cheaper.</summary>
    public int LowerBound { get; private set; }

    /// <summary>The cost of a solution known from elsewhere. Nodes that cannot beat it are dropped, and may leave the tree with no solution.</summary>
    public long Cutoff { get; set; } = Constraint.Forever;

    /// <summary>How many pairs conflict at the root, once there is one.</summary>
    public int RootConflicts => root?.Conflicts.Length ?? 0;

    /// <summary>The routes of the optimum, in the order in which the agents were planted, once it has been found.</summary>
    public Route[]? Solution { get; private set; }

    /// <summary>The routes of the node last looked at, by agent.</summary>
    public IReadOnlyList<Route> Routes => nodes.Routes;

    /// <summary>Every solution lies below one of these.</summary>
    public IEnumerable<TreeNode> Leaves => inHand is null ? open.Leaves : open.Leaves.Append(inHand);

    /// <summary>How many nodes have been expanded to the end, in every tree planted here.</summary>
    public long NodesDone { get; private set; }

    public Route[] RootRoutes()
    {
        nodes.Visit(root!);
        return nodes.OwnRoutes();
    }

    public void Plant(ConstraintSet[] agents, int knownBound = 0) => Plant(nodes.Root(agents), knownBound);

    public void Plant(Route[] routes, Conflict[]? knownConflicts = null, int knownBound = 0) => Plant(nodes.Root(routes, knownConflicts), knownBound);

    /// <summary>Gives back the tree's memory.</summary>
    public void Fell() => nodes.Forget();

    /// <summary>
    /// Expands up to this many nodes. True once the search has ended, with a <see cref="Solution"/> or with the proof that there is none.
    /// It can go on after it returned false, or was broken off.
    /// </summary>
    public bool Grow(long mostNodes = long.MaxValue)
    {
        for (; mostNodes > 0; mostNodes--, NodesDone++, inHand = null)
        {
            if (TakeCheapest() is not { } node)
                return true;
            if (ChooseSplit(node) is not { } split)
            {
                Solution = nodes.OwnRoutes();
                return true;
            }

            if (mergePolicy.MembersToMerge(split, nodes.Routes) is { } members)
                Merge(node, split, members);
            else
                Branch(node, split);
        }
        return false;
    }

    private void Plant(TreeNode? node, int knownBound)
    {
        open.Clear();
        (root, inHand, Solution, LowerBound) = (node, null, null, knownBound);
        if (node is null)
            return;
        LowerBound = node.Bound = Math.Max(node.Bound, knownBound);
        open.Add(node);
    }

    private TreeNode? TakeCheapest()
    {
        for (; inHand is not null || open.TryTakeCheapest(out inHand); inHand = null)
        {
            var node = inHand;
            workspace.Meter.Spend(8);
            LowerBound = Math.Max(LowerBound, node.Bound);
            nodes.Visit(node);
            var bound = node.IsEstimated || IsForPair || !workspace.Uses(Technique.Heuristic)
                ? node.Bound
                : node.Cost + workspace.Heuristic.Estimate(node.Conflicts, nodes.Routes);
            node.IsEstimated = true;
            if (bound <= node.Bound)
            {
                workspace.Meter.NodesExpanded += IsForPair ? 0 : 1;
                return node;
            }
            workspace.Meter.Note(Technique.Heuristic);
            NoteRise(node);
            node.Bound = bound;
            if (bound < Cutoff)
                open.Add(node);
        }
        return null;
    }

    private void NoteRise(TreeNode node)
    {
        if (node.Cause is { } split)
            workspace.History.NoteRise(split);
    }

    private Split? ChooseSplit(TreeNode node) =>
        node.Conflicts.Length > 0 ? conflicts.Choose(node.Conflicts) : IsForPair ? null : rings?.Find(nodes.OwnRoutes());

    private void Merge(TreeNode node, Split split, int[] members)
    {
        if (mergePolicy.FindDetour(split, nodes) is { } detour)
        {
            Add(root = nodes.Bypassed(detour), node);
            return;
        }
        // Merge and restart: the merge is paid for once, at the root, and not again in every subtree.
        var restarts = workspace.Options.Improvements;
        nodes.Visit(restarts ? root! : node);
        var merged = nodes.Merged(members);
        workspace.NoteMerge(members.Length);
        if (restarts)
            Plant(merged is null ? null : nodes.AsRoot(merged), LowerBound);
        else if (merged is not null)
            open.Add(merged);
    }

    private void Branch(TreeNode node, Split split)
    {
        if (split.Reasoning is { } reasoning)
            workspace.Meter.Note(reasoning);
        var children = new List<TreeNode>(split.Branches.Length);
        foreach (var branch in split.Branches.OrderBy(branch => branch.RaisesCost))
        {
            if (nodes.Constrained(branch) is not { } child)
                continue;
            if (child.Cost == node.Cost && child.Conflicts.Length < node.Conflicts.Length && workspace.Uses(Technique.Bypass))
            {
                workspace.Meter.Note(Technique.Bypass);
                children = [nodes.Bypassed(child.Changed)];
                break;
            }
            children.Add(child);
        }
        foreach (var child in children)
        {
            child.Cause = IsForPair || !workspace.Uses(Technique.History) ? null : split;
            if (child.Cost > node.Bound)
                NoteRise(child);
            Add(child, node);
        }
        if (!IsForPair && workspace.Uses(Technique.History))
            workspace.History.NoteSplit(split);
        if (node != root)
            node.Conflicts = [];
    }

    private void Add(TreeNode child, TreeNode parent)
    {
        child.Bound = Math.Max(child.Bound, parent.Bound);
        if (child.Bound < Cutoff)
            open.Add(child);
    }
}

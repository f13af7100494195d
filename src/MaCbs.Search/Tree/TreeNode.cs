namespace MaCbs.Search.Tree;

/// <summary>A node of the constraint tree. It holds only the routes that differ from its parent's.</summary>
internal sealed class TreeNode(TreeNode? parent, Route[] changed, Conflict[] conflicts, int cost)
{
    public TreeNode? Parent => parent;

    public Route[] Changed => changed;

    /// <summary>One for each pair of routes that meet. Emptied once the node has been expanded.</summary>
    public Conflict[] Conflicts { get; set; } = conflicts;

    public int Cost { get; } = cost;

    /// <summary>No solution below this node is cheaper.</summary>
    public int Bound { get; set; } = cost;

    /// <summary>Whether <see cref="Bound"/> includes the heuristic, which is left until the node is first taken.</summary>
    public bool IsEstimated { get; set; }

    /// <summary>The split that made it.</summary>
    public Split? Cause { get; set; }

    public Route RouteOf(int agent) => Array.Find(changed, route => route.Agent == agent) ?? parent!.RouteOf(agent);

    /// <summary>About what the node, its new routes and their constraints and conflicts take up.</summary>
    public long Bytes => 400 + (8 * Conflicts.Length) + changed.Sum(route => 200 + (4L * route.Path.Length));
}

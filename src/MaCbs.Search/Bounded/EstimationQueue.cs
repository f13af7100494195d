using MaCbs.Search.Tree;

namespace MaCbs.Search.Bounded;

/// <summary>A leaf of the bounded search.</summary>
/// <param name="Node">Its cost is that of its paths, and its bound is proven.</param>
/// <param name="LeastCost">What its meta-agents would cost at their cheapest.</param>
/// <param name="Estimate">A guess at the cost of the best solution below it.</param>
/// <param name="Number">Later leaves have higher numbers.</param>
internal sealed record Leaf(TreeNode Node, int LeastCost, double Estimate, int Number)
{
    public int Bound { get; } = Node.Bound;

    public int Conflicts { get; } = Node.Conflicts.Length;
}

/// <summary>The three orders of explicit estimation search (Thayer and Ruml 2011): by bound, by estimate, and by conflicts left.</summary>
internal sealed class EstimationQueue(double suboptimality)
{
    private readonly SortedSet<Leaf> byBound = By(leaf => (leaf.Bound, leaf.Conflicts, -leaf.Number));
    private readonly SortedSet<Leaf> byEstimate = By(leaf => (leaf.Estimate, -leaf.Number));

    // It holds at least the leaves whose estimate is up to the focus.
    private readonly SortedSet<Leaf> focal = By(leaf => (leaf.Conflicts, leaf.Estimate, -leaf.Number));
    private double focus;

    public Leaf? Lowest => byBound.Min;

    public void Add(Leaf leaf)
    {
        byBound.Add(leaf);
        byEstimate.Add(leaf);
        if (leaf.Estimate <= focus)
            focal.Add(leaf);
    }

    public void Remove(Leaf leaf)
    {
        byBound.Remove(leaf);
        byEstimate.Remove(leaf);
        focal.Remove(leaf);
    }

    /// <summary>The leaf nearest to a solution, or else the most promising, that costs no more than the bound allows. Null if neither does.</summary>
    public Leaf? Affordable(int lowerBound)
    {
        var promising = byEstimate.Min!;
        Refocus(promising);
        return Array.Find([focal.Min!, promising], leaf => leaf.Node.Cost <= suboptimality * lowerBound);
    }

    private static SortedSet<Leaf> By<TKey>(Func<Leaf, TKey> key) where TKey : IComparable<TKey> =>
        new(Comparer<Leaf>.Create((a, b) => key(a).CompareTo(key(b))));

    private void Refocus(Leaf promising)
    {
        var wanted = suboptimality * promising.Estimate;
        if (wanted > focus)
            focal.UnionWith(byEstimate.GetViewBetween(promising with { Estimate = focus, Number = int.MaxValue }, promising with { Estimate = wanted, Number = 0 }));
        focus = wanted;
        while (focal.Min!.Estimate > focus)
            focal.Remove(focal.Min);
    }
}

using System.Diagnostics.CodeAnalysis;

namespace MaCbs.Search.Tree;

/// <summary>The tree's leaves, by lowest bound, then fewest conflicts, then newest.</summary>
internal sealed class OpenList
{
    private readonly PriorityQueue<TreeNode, Rank> nodes = new();
    private int added;

    public void Add(TreeNode node) => nodes.Enqueue(node, new Rank(node.Bound, node.Conflicts.Length, ++added));

    public bool TryTakeCheapest([NotNullWhen(true)] out TreeNode? node) => nodes.TryDequeue(out node, out _);

    public IEnumerable<TreeNode> Leaves => nodes.UnorderedItems.Select(item => item.Element);

    public void Clear() => nodes.Clear();

    private readonly record struct Rank(int Bound, int Conflicts, int Age) : IComparable<Rank>
    {
        public int CompareTo(Rank other) =>
            Bound != other.Bound ? Bound - other.Bound : Conflicts != other.Conflicts ? Conflicts - other.Conflicts : other.Age - Age;
    }
}

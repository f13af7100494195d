using MaCbs.Search.LowLevel;

namespace MaCbs.Search.Tree;

/// <summary>Picks which of a node's conflicts to resolve, and how.</summary>
internal interface IConflictChoice
{
    /// <summary>The node has at least one conflict.</summary>
    Split Choose(TreeNode node);
}

/// <summary>The paper's choice: the first conflict in time.</summary>
internal sealed class FirstConflict : IConflictChoice
{
    public Split Choose(TreeNode node)
    {
        var first = node.Conflicts.MinBy(conflict => conflict.FirstTime)!;
        return Split.Plain(first.A, first.B, first.FirstTime);
    }
}

/// <summary>Conflicts that raise the cost of both children first, then those that raise one's (Boyarski et al. 2015).</summary>
internal sealed class CardinalFirst(SoloCache solo) : IConflictChoice
{
    public Split Choose(TreeNode node) =>
        node.Conflicts.Select(conflict => conflict.Split ??= BestSplit(conflict)).MaxBy(split => (split.Cardinality, -split.Time))!;

    private Split BestSplit(Conflict conflict)
    {
        var (a, b) = (conflict.A, conflict.B);
        var (mddA, mddB) = (solo.MddOf(a.Constraints), solo.MddOf(b.Constraints));
        Split? best = null;
        for (var time = conflict.FirstTime; time != Conflict.Never; time = Conflict.NextMeeting(a.Path, b.Path, time + 1))
        {
            var isSwap = a.At(time) != b.At(time);
            var split = Split.Plain(a, b, time, IsForced(a, mddA, time, isSwap), IsForced(b, mddB, time, isSwap));
            if (best is null || split.Cardinality > best.Cardinality)
                best = split;
        }
        return best!;
    }

    private static bool IsForced(Route route, Mdd? mdd, int time, bool isSwap) =>
        mdd is not null && mdd.Level(time) is [var only] && only == route.At(time) && (!isSwap || IsForced(route, mdd, time - 1, false));
}

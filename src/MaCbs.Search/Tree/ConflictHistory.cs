using System.Runtime.InteropServices;

namespace MaCbs.Search.Tree;

/// <summary>
/// For each pair of agents, how often splitting their conflict has raised the bound. Splitting such pairs first finds out a hopeless
/// node at once, and not again below every choice for the conflicts that have nothing to do with it.
/// </summary>
internal sealed class ConflictHistory
{
    private readonly Dictionary<long, (int Splits, int Rises)> pairs = [];

    /// <summary>Rises for each split. A pair that was never split gets the benefit of the doubt.</summary>
    public double Promise(Conflict conflict) =>
        pairs.TryGetValue(Key(conflict.A.Agent, conflict.B.Agent), out var seen) ? (seen.Rises + 1.0) / (seen.Splits + 1) : 1;

    public void NoteSplit(Split split) => Of(split).Splits++;

    public void NoteRise(Split split) => Of(split).Rises++;

    public void CopyFrom(ConflictHistory other)
    {
        foreach (var (key, seen) in other.pairs)
            pairs[key] = seen;
    }

    // The hash code of a long is the xor of its halves, so the smaller number is spread out first.
    private static long Key(int a, int b) => ((long)Math.Min(a, b) * 1_000_003) + Math.Max(a, b);

    private ref (int Splits, int Rises) Of(Split split) =>
        ref CollectionsMarshal.GetValueRefOrAddDefault(pairs, Key(split.Branches[0].Agent, split.Branches[1].Agent), out _);
}

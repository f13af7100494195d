using System.Runtime.CompilerServices;

namespace MaCbs.Search.LowLevel;

/// <summary>A queue of numbered items, taken by lowest level, then lowest rank, then last in.</summary>
/// <remarks>
/// A best-first search never goes back to a lower level, so only the current level's items are sorted into rank buckets.
/// Most items of later levels are never taken, and cost two writes.
/// </remarks>
internal sealed class BucketQueue(Budget budget)
{
    // Heads and links hold an item's number plus one, so that cleared memory is an empty list.
    private int[] levelHeads = [];
    private int[] rankHeads = [];
    private Link[] links = [];
    private int highestLevel;
    private int lowestRank = int.MaxValue;
    private int highestRank = -1;

    /// <summary>The level of the item last taken.</summary>
    public int Level { get; private set; }

    public void Clear()
    {
        if (highestLevel > Level)
            levelHeads.AsSpan(Level..(highestLevel + 1)).Clear();
        if (highestRank >= lowestRank)
            rankHeads.AsSpan(lowestRank..(highestRank + 1)).Clear();
        (Level, highestLevel, lowestRank, highestRank) = (0, 0, int.MaxValue, -1);
    }

    /// <summary>Adds an item that is not in the queue. A level below the current one counts as the current one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int item, int level, int rank)
    {
        budget.Ensure(ref links, item + 1);
        if (level <= Level)
        {
            AddToCurrentLevel(item, rank);
            return;
        }
        budget.Ensure(ref levelHeads, level + 1);
        highestLevel = Math.Max(highestLevel, level);
        links[item] = new Link(levelHeads[level], rank);
        levelHeads[level] = item + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(out int item)
    {
        do
        {
            for (; lowestRank <= highestRank; lowestRank++)
            {
                if ((item = rankHeads[lowestRank] - 1) < 0)
                    continue;
                rankHeads[lowestRank] = links[item].Next;
                return true;
            }
        }
        while (OpenNextLevel());
        item = -1;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddToCurrentLevel(int item, int rank)
    {
        budget.Ensure(ref rankHeads, rank + 1);
        (lowestRank, highestRank) = (Math.Min(lowestRank, rank), Math.Max(highestRank, rank));
        links[item] = new Link(rankHeads[rank], rank);
        rankHeads[rank] = item + 1;
    }

    private bool OpenNextLevel()
    {
        if (Level >= highestLevel)
            return false;
        Level += levelHeads.AsSpan(Level..(highestLevel + 1)).IndexOfAnyExcept(0);
        (lowestRank, highestRank) = (int.MaxValue, -1);
        var head = levelHeads[Level];
        levelHeads[Level] = 0;
        for (var moved = 1; head != 0; moved++)
        {
            var link = links[head - 1];
            AddToCurrentLevel(head - 1, link.Rank);
            head = link.Next;
            if (moved % 8192 == 0)
                budget.ThrowIfSpent();
        }
        return true;
    }

    private readonly record struct Link(int Next, int Rank);
}

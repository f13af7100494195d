namespace MaCbs.Search.LowLevel;

/// <summary>One state of a joint search, apart from its members' places.</summary>
/// <param name="Parent">The whole state one time step earlier.</param>
/// <param name="Time">The time step.</param>
/// <param name="Estimate">Cost so far plus heuristic.</param>
/// <param name="Remaining">The heuristic.</param>
/// <param name="Conflicts">Conflicts so far with agents outside the meta-agent.</param>
internal record struct JointState(int Parent, int Time, int Estimate, int Remaining, int Conflicts)
{
    /// <summary>Under operator decomposition, how many members have moved out of <see cref="Parent"/>. 0 in a whole state.</summary>
    public int Moved { get; init; }

    /// <summary>Under partial expansion, the rise in the estimate of the children to make next. −1 once superseded.</summary>
    public int NextRise { get; set; }
}

/// <summary>The states of one joint search in flat arrays, with an open-addressing index that finds duplicates.</summary>
internal sealed class JointStates(Budget budget)
{
    private const int FirstIndexSize = 256;

    private JointState[] states = [];
    private int[] places = [];

    // A slot holds a state's hash above its number plus one. Most probes are settled without a look at the state.
    private ulong[] index = [];
    private ulong[] spareIndex = [];
    private int indexSize;
    private int indexed;
    private int width;
    private int count;
    private int horizon;

    public ref JointState this[int state] => ref states[state];

    /// <param name="members">Places in a state.</param>
    /// <param name="lastDistinctTime">Past the last constraint all times are alike, so the search ends even when no solution exists.</param>
    public void Clear(int members, int lastDistinctTime)
    {
        (width, horizon, count, indexed, indexSize) = (members, lastDistinctTime, 0, 0, FirstIndexSize);
        budget.Ensure(ref index, indexSize);
        index.AsSpan(0, indexSize).Clear();
    }

    public ReadOnlySpan<int> Places(int state) => places.AsSpan(state * width, width);

    public int Add(in JointState state, ReadOnlySpan<int> statePlaces)
    {
        budget.Ensure(ref states, count + 1);
        budget.Ensure(ref places, (count + 1L) * width);
        states[count] = state;
        statePlaces.CopyTo(places.AsSpan(count * width));
        return count++;
    }

    /// <summary>Adds a whole state, unless it is known by a way that is as good. A worse way is superseded.</summary>
    public bool TryAddBetter(in JointState state, ReadOnlySpan<int> statePlaces, out int added)
    {
        if (2 * indexed >= indexSize)
            GrowIndex();
        var time = Math.Min(state.Time, horizon);
        var hash = Hashing.Of(time, statePlaces);
        var slot = (int)hash & (indexSize - 1);
        for (; index[slot] != 0; slot = (slot + 1) & (indexSize - 1))
        {
            var known = (int)index[slot] - 1;
            if (index[slot] >> 32 != hash || Math.Min(states[known].Time, horizon) != time || !Places(known).SequenceEqual(statePlaces))
                continue;
            ref var rival = ref states[known];
            if (rival.Estimate < state.Estimate || (rival.Estimate == state.Estimate && rival.Conflicts <= state.Conflicts))
            {
                added = -1;
                return false;
            }
            rival.NextRise = -1;
            indexed--;
            break;
        }
        added = Add(state, statePlaces);
        index[slot] = ((ulong)hash << 32) | (uint)(added + 1);
        indexed++;
        return true;
    }

    private void GrowIndex()
    {
        const int SlotsBetweenChecks = 1 << 16;
        var size = 2 * indexSize;
        if (spareIndex.Length < size)
            spareIndex = budget.Allocate<ulong>(size);
        else
            spareIndex.AsSpan(0, size).Clear();
        for (var old = 0; old < indexSize; old++)
        {
            if (old % SlotsBetweenChecks == SlotsBetweenChecks - 1)
                budget.ThrowIfSpent();
            if (index[old] == 0)
                continue;
            var slot = (int)(index[old] >> 32) & (size - 1);
            while (spareIndex[slot] != 0)
                slot = (slot + 1) & (size - 1);
            spareIndex[slot] = index[old];
        }
        (index, spareIndex, indexSize) = (spareIndex, index, size);
    }
}

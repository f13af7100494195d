using System.Runtime.CompilerServices;

namespace MaCbs.Search;

/// <summary>
/// Counts one thread's work, in units of about one low-level expansion, and looks at the clock now and then.
/// Every choice that depends on effort reads this and not the clock, so the same input gives the same plan.
/// </summary>
internal sealed class WorkMeter(Budget budget)
{
    private const int WorkBetweenChecks = 2048;
    private long nextCheck;

    public long Work { get; private set; }

    public long StatesExpanded { get; set; }

    public long NodesExpanded { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spend(int work)
    {
        if ((Work += work) >= nextCheck)
            Check();
    }

    private void Check()
    {
        nextCheck = Work + WorkBetweenChecks;
        budget.ThrowIfSpent();
    }
}

namespace MaCbs.Fleet.Graphs;

/// <summary>Counts the planner's work. Its budgets are in work and not in seconds, so that a seed repeats a run.</summary>
internal sealed class Effort
{
    /// <summary>About the work that one core does in a millisecond.</summary>
    public const long Millisecond = 200_000;

    public const long Lane = 20;
    public const long State = 50;
    public const long SightLine = 100;

    public long Spent { get; private set; }

    /// <summary>The states that the searches for single robots have expanded.</summary>
    public long States { get; set; }

    /// <summary>The nodes that the conflict trees have expanded.</summary>
    public long Nodes { get; set; }

    /// <summary>Those in the meta-agents whose plans were booked.</summary>
    public int Merges { get; private set; }

    public int LargestMetaAgent { get; private set; }

    /// <summary>About the work that one core does in this time.</summary>
    public static long Of(TimeSpan time) => (long)(time.TotalMilliseconds * Millisecond);

    public void NoteMetaAgent(int members)
    {
        Merges += members - 1;
        LargestMetaAgent = Math.Max(LargestMetaAgent, members);
    }

    public void ResetCounts()
    {
        States = 0;
        Nodes = 0;
        Merges = 0;
        LargestMetaAgent = 1;
    }

    public void Spend(long work) => Spent += work;
}

using MaCbs.Search.Tree;

namespace MaCbs.Search.Exact;

/// <summary>MA-CBS over all the agents, a slice of work at a time.</summary>
/// <remarks>
/// A fixed merge bound needs one tree. With none, merging is a bet that is hedged: beside the leading tree grows a challenger, which
/// merges the leader's knots and starts again. It takes the lead if it catches up with the leader's bound. Then the other is replaced by
/// a new challenger, which gets twice as long. All that a bad merge loses is a share of the work.
/// </remarks>
internal sealed class ExactSearch(Problem problem, SearchOptions options, Budget budget) : IProvingSearch
{
    private const int LargestShare = 3;
    private const int SmallestShare = 12;
    private const int KnotParts = 12;

    private readonly int threads = Jobs.Threads(options);
    private Contender leader = new(new Workspace(problem, options, budget));
    private Contender? challenger;

    // Small crowded problems need merging soon. In large ones it seldom pays before this.
    private long life = Math.Min(300_000, 10L * problem.AgentCount * problem.Graph.VertexCount);

    // The challenger gets one part in this many. Each that falls behind halves the share of the next.
    private int parts = LargestShare;
    private bool isChallenging;
    private int earlierBound;

    public int LowerBound => Math.Max(earlierBound, Math.Max(leader.Tree.LowerBound, challenger?.Tree.LowerBound ?? 0));

    public bool HasEnded { get; private set; }

    public Route[]? Solution { get; private set; }

    public IEnumerable<Workspace> Workspaces => challenger is null ? [leader.Workspace] : [leader.Workspace, challenger.Workspace];

    public int RootConflicts => leader.Tree.RootConflicts;

    public void Advance(long work, long cutoff)
    {
        leader.Tree.Cutoff = cutoff;
        challenger?.Tree.Cutoff = cutoff;
        if (options.MergeBound.Conflicts is null && leader.HasConflicts && (isChallenging ? challenger!.Age : leader.Age / parts) >= life)
            Challenge();
        if (HasEnded)
            return;
        if (!isChallenging)
        {
            leader.Advance(work);
        }
        else
        {
            var share = work / parts;
            Jobs.Run(2, threads, index =>
            {
                if (index == 0)
                    leader.Advance(work - share);
                else if (threads > 1 || !leader.HasEnded)
                    challenger!.Advance(share);
            });
        }
        if ((leader.HasEnded ? leader : challenger) is { HasEnded: true } winner)
            (HasEnded, Solution) = (true, winner.Tree.Solution);
    }

    private void Challenge()
    {
        earlierBound = LowerBound;
        if (isChallenging)
        {
            life *= 2;
            var lead = challenger!.Tree.LowerBound - leader.Tree.LowerBound;
            parts = lead >= 0 ? LargestShare : Math.Min(2 * parts, SmallestShare);
            if (challenger.HasConflicts && lead >= 0)
                (leader, challenger) = (challenger, leader);
        }
        challenger ??= new Contender(new Workspace(problem, options, budget));
        if (KnotMerger.Merge(leader, life * parts / KnotParts, challenger.Workspace, threads) is not { } routes)
        {
            HasEnded = true;
            return;
        }
        challenger.Workspace.History.CopyFrom(leader.Workspace.History);
        challenger.Replant(routes);
        isChallenging = true;
    }
}

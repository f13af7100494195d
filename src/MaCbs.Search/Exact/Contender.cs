using MaCbs.Search.Constraints;
using MaCbs.Search.Tree;

namespace MaCbs.Search.Exact;

/// <summary>A constraint tree over all the agents, with a workspace of its own, that grows a slice of work at a time.</summary>
internal sealed class Contender
{
    private readonly ConstraintSet[] unconstrained;
    private bool isPlanted;
    private long credit;
    private long leastSlice;

    public Contender(Workspace workspace)
    {
        (Workspace, unconstrained) = (workspace, [.. Enumerable.Range(0, workspace.Problem.AgentCount).Select(ConstraintSet.None)]);
        Policy = new MergePolicy(workspace, workspace.Options.MergeBound.Conflicts ?? int.MaxValue);
        Tree = new ConstraintTree(workspace, workspace.NewAvoidanceTable(), Policy);
    }

    public Workspace Workspace { get; }

    public MergePolicy Policy { get; }

    public ConstraintTree Tree { get; }

    public bool HasEnded { get; private set; }

    /// <summary>The work that it has been given since it was planted.</summary>
    public long Age { get; private set; }

    public bool HasConflicts => isPlanted && Policy.ConflictMatrix.Count > 0;

    /// <summary>Begins again with these paths and meta-agents, which may come from another workspace.</summary>
    public void Replant(IEnumerable<Route> routes)
    {
        Policy.Clear();
        Tree.Plant([.. routes.Select(route => route with { Constraints = unconstrained[route.Agent] })]);
        (isPlanted, Age, credit, leastSlice) = (true, 0, 0, 0);
    }

    public void Advance(long work)
    {
        (Age, credit) = (Age + work, credit + work);
        if (credit < leastSlice)
            return;
        var before = Tree.NodesDone;
        Workspace.Meter.TryWithin(credit, () =>
        {
            if (!isPlanted)
                Tree.Plant(unconstrained);
            isPlanted = true;
            HasEnded = Tree.Grow();
        });
        // What was broken off is done again, so a slice too short for one node is saved up until it is twice as long.
        (leastSlice, credit) = (Tree.NodesDone == before ? 2 * credit : 0, 0);
    }
}

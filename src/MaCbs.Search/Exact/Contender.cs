using MaCbs.Search.Constraints;
using MaCbs.Search.Tree;

namespace MaCbs.Search.Exact;

/// <summary>A constraint tree over all the agents, with a workspace of its own, that grows a slice of work at a time.</summary>
internal sealed class Contender
{
    private readonly ConstraintSet[] unconstrained;
    private bool isPlanted;
    private readonly Slicer slicer;

    public Contender(Workspace workspace, int mergeBound)
    {
        (Workspace, unconstrained) = (workspace, [.. Enumerable.Range(0, workspace.Problem.AgentCount).Select(ConstraintSet.None)]);
        slicer = new Slicer(workspace.Meter);
        Policy = new MergePolicy(workspace, mergeBound);
        Tree = new ConstraintTree(workspace, workspace.NewAvoidanceTable(), Policy);
    }

    public Workspace Workspace { get; }

    public MergePolicy Policy { get; }

    public ConstraintTree Tree { get; }

    public bool HasEnded { get; private set; }

    /// <summary>The work that it has been given.</summary>
    public long Age { get; private set; }

    public bool HasConflicts => isPlanted && Policy.ConflictMatrix.Count > 0;

    /// <summary>Begins with these paths and meta-agents, which may come from another workspace.</summary>
    public void Plant(IEnumerable<Route> routes)
    {
        Tree.Plant([.. routes.Select(route => route with { Constraints = unconstrained[route.Agent] })]);
        isPlanted = true;
    }

    public void Advance(long work, long cutoff)
    {
        (Age, Tree.Cutoff) = (Age + work, cutoff);
        slicer.Run(work, () => Tree.NodesDone, () =>
        {
            if (!isPlanted)
                Tree.Plant(unconstrained);
            isPlanted = true;
            HasEnded = Tree.Grow();
        });
    }
}

using MaCbs.Search.Constraints;
using MaCbs.Search.Tree;

namespace MaCbs.Search.Exact;

/// <summary>A constraint tree over all the agents, with a workspace of its own, that grows a slice of work at a time.</summary>
internal sealed class Contender
{
    private readonly ConstraintSet[] unconstrained;
    private bool isPlanted;
    private Slicer slicer;

    public Contender(Workspace workspace)
    {
        (Workspace, unconstrained) = (workspace, [.. Enumerable.Range(0, workspace.Problem.AgentCount).Select(ConstraintSet.None)]);
        slicer = new Slicer(workspace.Meter);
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
        (isPlanted, Age, slicer) = (true, 0, new Slicer(Workspace.Meter));
    }

    public void Advance(long work)
    {
        Age += work;
        slicer.Run(work, () => Tree.NodesDone, () =>
        {
            if (!isPlanted)
                Tree.Plant(unconstrained);
            isPlanted = true;
            HasEnded = Tree.Grow();
        });
    }
}

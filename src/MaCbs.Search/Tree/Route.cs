using MaCbs.Search.Constraints;

namespace MaCbs.Search.Tree;

/// <summary>One agent's part of a tree node. Nodes share it until the agent is constrained or replanned.</summary>
/// <param name="Constraints">What it must not do.</param>
/// <param name="Path">Its vertex at each time up to its last arrival.</param>
/// <param name="Members">The agents of its meta-agent, itself among them, in rising order.</param>
internal sealed record Route(ConstraintSet Constraints, int[] Path, int[] Members)
{
    public int Agent => Constraints.Agent;

    public int Cost => Path.Length - 1;

    public int At(int time) => Path[Math.Min(time, Cost)];
}

using MaCbs.Search.Constraints;

namespace MaCbs.Search.Tree;

/// <summary>One child of a split: constraints that the agent's present path breaks.</summary>
internal sealed record Branch(int Agent, Constraint[] Constraints, int Opponent)
{
    /// <summary>Whether every cheapest path of the agent breaks them.</summary>
    public bool RaisesCost { get; init; }

    /// <summary>A time by which the opponent must finish in this child. Its present path does.</summary>
    public int? OpponentDeadline { get; init; }
}

/// <summary>A way to resolve a conflict. Every solution obeys at least one branch, which is what keeps the search optimal.</summary>
/// <param name="Time">When the conflict happens.</param>
/// <param name="Branches">One for each agent in it.</param>
internal sealed record Split(int Time, Branch[] Branches)
{
    /// <summary>2 for a cardinal conflict, 1 for a semi-cardinal one, else 0.</summary>
    public int Cardinality { get; } = Branches.Count(branch => branch.RaisesCost);

    /// <summary>The reasoning that made it, or null for the paper's split.</summary>
    public Technique? Reasoning { get; init; }

    /// <summary>The paper's split: one agent or the other keeps off the vertex, or off the edge.</summary>
    public static Split Plain(Route a, Route b, int time, bool raisesA = false, bool raisesB = false) =>
        new(time, [KeepOff(a, b, time) with { RaisesCost = raisesA }, KeepOff(b, a, time) with { RaisesCost = raisesB }]);

    private static Branch KeepOff(Route route, Route other, int time) => new(
        route.Agent,
        [route.At(time) == other.At(time) ? Constraint.NotAt(route.At(time), time) : Constraint.NotAlong(route.At(time - 1), route.At(time), time)],
        other.Agent);
}

using MaCbs.Fleet.LowLevel;

namespace MaCbs.Fleet.Execution;

/// <summary>How many goals got their first route to their place from each step of the planner.</summary>
internal readonly record struct GoalsServed(long Alone, long ConflictTree, long OptimalSolver, long CompleteSearch)
{
    /// <summary>Under the names that users see, in the order in which the steps are tried.</summary>
    public IReadOnlyList<(string Step, long Goals)> ByStep =>
    [
        ("alone", Alone),
        ("conflict_tree", ConflictTree),
        ("optimal_solver", OptimalSolver),
        ("complete_search", CompleteSearch),
    ];

    public static GoalsServed operator +(GoalsServed a, GoalsServed b) => new(
        a.Alone + b.Alone, a.ConflictTree + b.ConflictTree, a.OptimalSolver + b.OptimalSolver, a.CompleteSearch + b.CompleteSearch);

    public GoalsServed WithOneMore(PlanningStep step) => step switch
    {
        PlanningStep.Alone => this with { Alone = Alone + 1 },
        PlanningStep.ConflictTree => this with { ConflictTree = ConflictTree + 1 },
        PlanningStep.OptimalSolver => this with { OptimalSolver = OptimalSolver + 1 },
        PlanningStep.CompleteSearch => this with { CompleteSearch = CompleteSearch + 1 },
        _ => throw new ArgumentOutOfRangeException(nameof(step)),
    };
}

using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Timetables;
using MaCbs.Search;

namespace MaCbs.Fleet.LowLevel;

/// <summary>New routes for some robots, which hold only together, and the step that found them.</summary>
internal sealed record RouteChange(IReadOnlyList<(string Robot, TimedRoute Route)> Routes, PlanningStep Step);

internal enum Hindrance
{
    /// <summary>Another robot has the place, or is next to have it.</summary>
    Taken,

    /// <summary>Robots that cannot make way yet are in the way.</summary>
    Blocked,

    /// <summary>Every way leads through a zone that is closed.</summary>
    Closed,

    /// <summary>Waiting cannot mend it.</summary>
    Rejected,
}

/// <summary>Why a robot has no route to the place that it is bound for.</summary>
internal sealed record Refusal(Target Target, Hindrance Hindrance, string Reason, IReadOnlyList<string> Blockers)
{
    /// <summary>The closed zone that it waits for.</summary>
    public string? Zone { get; init; }
}

/// <summary>The steps of the planner, in the order in which they are tried for a goal.</summary>
internal enum PlanningStep
{
    /// <summary>The safe-interval search found a route between the others' routes.</summary>
    Alone,

    /// <summary>The conflict tree changed other robots' routes too.</summary>
    ConflictTree,

    /// <summary>The optimal solver planned a meta-agent.</summary>
    OptimalSolver,

    /// <summary>The complete search did.</summary>
    CompleteSearch,
}

/// <summary>The work of one round that planned for goals. Costs are in steps, each the time to drive one lane's pitch.</summary>
internal sealed record SearchReport(
    SearchStatus Status, long SumOfCosts, long LowerBound, TimeSpan Elapsed, SearchStatistics Statistics)
{
    public double Gap => Status is SearchStatus.Unsolvable or SearchStatus.Timeout ? double.PositiveInfinity
        : SumOfCosts == LowerBound ? 0
        : ((double)SumOfCosts / LowerBound) - 1;

    public static SearchReport Of(SearchResult search) =>
        new(search.Status, search.SumOfCosts, search.LowerBound, search.Elapsed, search.Statistics);
}

/// <summary>The outcome of one round of planning.</summary>
/// <param name="Changes">In the order in which they were made.</param>
/// <param name="Refusals">For every robot that is refused now, by its name.</param>
/// <param name="Search">Null if the round only improved routes.</param>
/// <param name="HasMore">Whether it ran out of its budget with goals still to plan for.</param>
internal sealed record FleetUpdate(
    IReadOnlyList<RouteChange> Changes, IReadOnlyDictionary<string, Refusal> Refusals, SearchReport? Search, bool HasMore)
{
    /// <summary>The work that the round took, as <see cref="Effort"/> counts it.</summary>
    public long Work { get; init; }

    /// <summary>The robots whose routes <see cref="Search"/> gives the costs of.</summary>
    public IReadOnlyList<string> Served { get; init; } = [];
}

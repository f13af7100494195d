using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Planning;
using MaCbs.Search;

namespace MaCbs.Fleet.Execution;

/// <summary>A round of planning that the coordinator wants made. Any thread may run it, once.</summary>
internal sealed record PlanRequest(LivePlanner Planner, FleetSnapshot Snapshot)
{
    public FleetUpdate Run(SearchOptions options, CancellationToken cancellation = default) =>
        Planner.Run(Snapshot, options, cancellation);
}

/// <summary>A dry run. It holds nothing that changes, so any thread may run it.</summary>
/// <param name="Planner">The planner for the map of that moment.</param>
/// <param name="Tasks">One for each robot whose place is known.</param>
/// <param name="Closed">The zones that are closed.</param>
internal sealed record PreviewRequest(FleetPlanner Planner, IReadOnlyList<RobotTask> Tasks, IReadOnlySet<string> Closed)
{
    /// <summary>The plan that the whole fleet would get if it were planned afresh.</summary>
    public FleetPlan Run(SearchOptions options, CancellationToken cancellation = default) =>
        Planner.Plan(Tasks, options, Closed, cancellation);
}

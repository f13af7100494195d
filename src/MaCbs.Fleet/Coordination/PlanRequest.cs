using MaCbs.Fleet.Replanning;
using MaCbs.Search;

namespace MaCbs.Fleet.Coordination;

/// <summary>An update that the coordinator wants made. It holds nothing that changes, so any thread may run it.</summary>
/// <param name="Planner">The planner for the map of that moment.</param>
/// <param name="Tasks">One for each robot whose place is known.</param>
/// <param name="IsNewFloor">Whether another planner made the present routes.</param>
internal sealed record PlanRequest(FleetPlanner Planner, IReadOnlyList<RunningTask> Tasks, bool IsNewFloor = false)
{
    public FleetUpdate Run(SearchOptions options, CancellationToken cancellation = default) => Planner.Update(Tasks, IsNewFloor, options, cancellation);

    /// <summary>The plan that the whole fleet would get if it were planned afresh.</summary>
    public FleetPlan Preview(SearchOptions options, CancellationToken cancellation = default) =>
        Planner.Plan([.. Tasks.Select(task => task.Task)], options, cancellation);
}

using MaCbs.Fleet.Replanning;
using MaCbs.Search;

namespace MaCbs.Fleet.Coordination;

/// <summary>An update that the coordinator wants made. It holds nothing that changes, so any thread may run it.</summary>
/// <param name="Planner">The planner for the map of that moment.</param>
/// <param name="Tasks">One for each robot whose place is known.</param>
/// <param name="IsUpset">Whether the map has changed, or a robot has come, gone or been moved, since the present routes were made.</param>
/// <param name="Number">Counts the updates.</param>
internal sealed record PlanRequest(FleetPlanner Planner, IReadOnlyList<RunningTask> Tasks, bool IsUpset = false, int Number = 0)
{
    public FleetUpdate Run(SearchOptions options, CancellationToken cancellation = default) => Planner.Update(this, options, cancellation);

    /// <summary>The plan that the whole fleet would get if it were planned afresh.</summary>
    public FleetPlan Preview(SearchOptions options, CancellationToken cancellation = default) =>
        Planner.Plan([.. Tasks.Select(task => task.Task)], options, cancellation);
}

using MaCbs.Search;

namespace MaCbs.Fleet.Coordination;

/// <summary>A search that the coordinator wants run. It holds nothing that changes, so any thread may run it.</summary>
/// <param name="Planner">The planner for the map of that moment.</param>
/// <param name="Tasks">One for each robot whose pose is known.</param>
/// <param name="Goals">For each task, the goal that it serves, or null where the robot has none to be served.</param>
internal sealed record PlanRequest(FleetPlanner Planner, IReadOnlyList<RobotTask> Tasks, IReadOnlyList<Goal?> Goals)
{
    public FleetPlan Run(SearchOptions options, CancellationToken cancellation = default) => Planner.Plan(Tasks, options, cancellation);
}

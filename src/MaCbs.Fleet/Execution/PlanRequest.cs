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

using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Search;

namespace MaCbs.Fleet.Loop;

/// <summary>
/// The one order in which a fleet is run, by the node, the simulator and the tests. They differ only in the workers,
/// the store and the robots that they pass in.
/// </summary>
internal sealed class FleetLoop(Coordinator coordinator, JobRunner jobs)
{
    private const double SecondsAfterFailure = 1;

    private double retryAt = double.NegativeInfinity;

    /// <summary>Hears the round's report, or null where it has none or the fleet has overtaken it.</summary>
    public event Action<SearchReport?>? RoundEnded;

    public event Action<Exception>? RoundFailed;

    /// <summary>Hears why the work could not be shared out, or null if it was.</summary>
    public event Action<Exception?>? AllocationEnded;

    /// <summary>Lets the owner give <see cref="PlanningWorker"/> a job of its own, ahead of the next round.</summary>
    public event Action? PlanningWorkerFree;

    public required IWorker PlanningWorker { get; init; }

    public required IWorker AllocationWorker { get; init; }

    public required IFleetStore Store { get; init; }

    /// <summary>The options for the next round.</summary>
    public required Func<SearchOptions> Search { get; init; }

    /// <summary>Runs the fleet once. No order shows a released part that the store does not cover.</summary>
    /// <param name="clock">The clock's seconds, or null while it has not started.</param>
    /// <param name="observe">Gives the coordinator the poses that have come.</param>
    /// <param name="send">Takes each order that has changed.</param>
    /// <returns>Whether the store has had its turn. Until it has, the fleet's goals must not be reported.</returns>
    public bool Step(double? clock, Action observe, Action<RobotOrder> send)
    {
        coordinator.IsStorageDown = Store.IsDown;
        if (clock is { } seconds)
            coordinator.Tick(seconds);
        observe();

        PlanningWorker.Collect();
        AllocationWorker.Collect();
        jobs.Step();

        var isStoreReady = Store.IsReady;
        if (isStoreReady)
        {
            var before = coordinator.Release();
            var isStored = Store.TryCover(coordinator);
            if (!isStored || coordinator.IsStorageDown)
                coordinator.TakeBack(before);
            coordinator.TakeChangedOrders().ForEach(send);
        }

        // The workers get their copies last, since a release would overtake the routes that were planned before it.
        StartAllocation();
        if (!PlanningWorker.IsBusy)
            PlanningWorkerFree?.Invoke();
        StartRound();
        return isStoreReady;
    }

    /// <summary>Starts a round of planning, if one is due and the worker is free.</summary>
    public void StartRound()
    {
        if (PlanningWorker.IsBusy || coordinator.Now < retryAt)
            return;
        var request = coordinator.TakeRequest();
        if (request is null)
            return;
        var options = Search();
        PlanningWorker.Start(cancellation => request.Run(options, cancellation), CompleteRound, AbandonRound);
    }

    private void CompleteRound(FleetUpdate update)
    {
        coordinator.Complete(update);
        RoundEnded?.Invoke(ReferenceEquals(update.Search, coordinator.LastSearch) ? update.Search : null);
    }

    private void AbandonRound(Exception fault)
    {
        coordinator.Abandon();
        retryAt = coordinator.Now + SecondsAfterFailure;
        RoundFailed?.Invoke(fault);
    }

    private void StartAllocation()
    {
        var allocator = jobs.TakeRequest();
        if (allocator is null)
            return;
        AllocationWorker.Start(
            _ => allocator.Run(), made => EndAllocation(made, null), fault => EndAllocation(null, fault));
    }

    private void EndAllocation(Allocation? allocation, Exception? fault)
    {
        jobs.Complete(allocation);
        AllocationEnded?.Invoke(fault);
    }
}

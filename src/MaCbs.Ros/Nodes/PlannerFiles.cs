using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Loop;
using MaCbs.Ros.Jobs;
using MaCbs.Ros.Planner;

namespace MaCbs.Ros.Nodes;

/// <summary>The planner node's three files as one store. A restart needs them all.</summary>
internal sealed class PlannerFiles(StateKeeper state, ZoneSwitch zones, JobKeeper jobs) : IFleetStore
{
    public bool IsDown => state.IsDown || zones.IsDamaged || jobs.IsDamaged;

    public bool IsReady => state.IsReady;

    public bool TryCover(Coordinator coordinator) => state.TryCover(coordinator);
}

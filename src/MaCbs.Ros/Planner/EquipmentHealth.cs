using MaCbs.Fleet.Execution;
using MaCbs.Formats;

namespace MaCbs.Ros.Planner;

/// <summary>What is wrong with a site's lifts and doors.</summary>
internal static class EquipmentHealth
{
    /// <summary>Each lift and door, with its fault or else null.</summary>
    public static IEnumerable<(string Name, string? Fault)> Of(Coordinator coordinator)
    {
        var now = coordinator.Now;
        var lifts = coordinator.Equipment.Lifts.Select(keeper => ($"lift {keeper.Lift.Name}", keeper.FaultAt(now)));
        var doors = coordinator.Equipment.Doors.Select(keeper => ($"door {keeper.Door.Name}", FaultOf(keeper, now)));
        return lifts.Concat(doors);
    }

    private static string? FaultOf(DoorKeeper keeper, double now)
    {
        var why = keeper.State is null ? "has not been heard"
            : !keeper.IsHeard(now) ? "is silent"
            : keeper.HasFailed ? "does not open"
            : null;
        return why is null ? null : $"the door {Wording.Quote(keeper.Door.Name)} {why}";
    }
}

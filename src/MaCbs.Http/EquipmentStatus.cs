using System.ComponentModel;
using MaCbs.Fleet.Execution;
using MaCbs.Views.Pictures;

namespace MaCbs.Http;

/// <summary>What one lift is asked, and what it last said.</summary>
internal sealed record LiftStatus(
    [property: Description("call, release, or null to go on as last asked.")] string? Request,
    string? RequestedFloor,
    string? Floor,
    DoorState? Doors,
    LiftMode? Mode,
    LiftSession? Session,
    [property: Description("The one that it is meant for, or that is in it.")] string? Robot,
    [property: Description("Why it takes no robot.")] string? Fault)
{
    public static Dictionary<string, LiftStatus> Of(Coordinator coordinator) =>
        coordinator.Equipment.Lifts.ToDictionary(keeper => keeper.Lift.Name, keeper => Of(keeper, coordinator.Now));

    private static LiftStatus Of(LiftKeeper keeper, double now)
    {
        var request = keeper.RequestAt(now);
        var state = keeper.State;
        var word = request is null ? null : request.Value.Floor is null ? "release" : "call";
        return new LiftStatus(
            word, request?.Floor, state?.Floor, state?.Doors, state?.Mode, state?.Session, keeper.Rider?.Name,
            keeper.TroubleAt(now));
    }
}

/// <summary>What one door is asked, and what it last said.</summary>
internal sealed record DoorStatus(
    [property: Description("open, release, or null to go on as last asked.")] string? Request,
    DoorState? State,
    [property: Description("Why it lets no robot through.")] string? Fault)
{
    public static Dictionary<string, DoorStatus> Of(Coordinator coordinator) =>
        coordinator.Equipment.Doors.ToDictionary(keeper => keeper.Door.Name, keeper => Of(keeper, coordinator.Now));

    private static DoorStatus Of(DoorKeeper keeper, double now)
    {
        var word = keeper.RequestAt(now) is not { } request ? null : request.IsOpen ? "open" : "release";
        return new DoorStatus(word, keeper.State, EquipmentView.Of(keeper, now).Fault);
    }
}

internal sealed record EquipmentAnswer(
    IReadOnlyDictionary<string, LiftStatus> Lifts, IReadOnlyDictionary<string, DoorStatus> Doors, string? Warning);

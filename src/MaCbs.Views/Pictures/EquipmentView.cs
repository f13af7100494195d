using MaCbs.Fleet.Execution;

namespace MaCbs.Views.Pictures;

/// <summary>A lift as it is shown.</summary>
/// <param name="Name">The site's for it.</param>
/// <param name="Floor">The last that its cabin has reached. Null before its first report.</param>
/// <param name="Doors">Null before its first report.</param>
/// <param name="Fault">Why it takes no robot, in words that follow its name, or null.</param>
internal sealed record LiftView(string Name, string? Floor, DoorState? Doors, string? Fault);

/// <summary>A door as it is shown.</summary>
/// <param name="Name">The site's for it.</param>
/// <param name="State">Null before its first report.</param>
/// <param name="Fault">Why it lets no robot through, in words that follow its name, or null.</param>
internal sealed record DoorView(string Name, DoorState? State, string? Fault);

/// <summary>A building's lifts and doors at one moment. Any thread may read it.</summary>
internal sealed record EquipmentView(IReadOnlyList<LiftView> Lifts, IReadOnlyList<DoorView> Doors)
{
    public static Colour LiftColour { get; } = Colour.FromHex(0x0F8B99);

    public static Colour DoorColour { get; } = Colour.FromHex(0x9A5B1E);

    public static EquipmentView Of(Coordinator coordinator) => new(
        [.. coordinator.Equipment.Lifts.Select(keeper => Of(keeper, coordinator.Now))],
        [.. coordinator.Equipment.Doors.Select(keeper => Of(keeper, coordinator.Now))]);

    public static LiftView Of(LiftKeeper keeper, double now) =>
        new(keeper.Lift.Name, keeper.State?.Floor, keeper.State?.Doors, keeper.TroubleAt(now));

    public static DoorView Of(DoorKeeper keeper, double now) => new(keeper.Door.Name, keeper.State, keeper switch
    {
        { State: null } => "has not been heard",
        _ when !keeper.IsHeard(now) => "is silent",
        { HasFailed: true } => "does not open",
        _ => null,
    });
}

using System.Text.Json;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Views.Pages;
using MaCbs.Views.Pictures;

namespace MaCbs.Http;

/// <summary>One lift, as the API tells of it.</summary>
internal sealed record LiftEntry(LiftView View, LiftState? State, string? Rider, LiftRequest? Request);

/// <summary>One door, as the API tells of it.</summary>
internal sealed record DoorEntry(DoorView View, DoorRequest? Request);

/// <summary>What the lifts and doors last said, and what they are asked. It is taken on the fleet's thread.</summary>
internal sealed class EquipmentState(Coordinator coordinator)
{
    public IReadOnlyList<LiftEntry> Lifts { get; } =
        [.. coordinator.Equipment.Lifts.Select(keeper => EntryOf(keeper, coordinator.Now))];

    public IReadOnlyList<DoorEntry> Doors { get; } =
        [.. coordinator.Equipment.Doors.Select(keeper => EntryOf(keeper, coordinator.Now))];

    public bool IsEmpty => Lifts is [] && Doors is [];

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject("lifts");
        foreach (var lift in Lifts)
            Write(json, lift);
        json.WriteEndObject();
        json.WriteStartObject("doors");
        foreach (var door in Doors)
            Write(json, door);
        json.WriteEndObject();
    }

    private static LiftEntry EntryOf(LiftKeeper keeper, double now) =>
        new(EquipmentView.Of(keeper, now), keeper.State, keeper.Rider?.Name, keeper.RequestAt(now));

    private static DoorEntry EntryOf(DoorKeeper keeper, double now) =>
        new(EquipmentView.Of(keeper, now), keeper.RequestAt(now));

    private static void Write(Utf8JsonWriter json, LiftEntry lift)
    {
        json.WriteStartObject(lift.View.Name);
        json.WriteString("request", lift.Request switch
        {
            null => null,
            { Floor: null } => "release",
            _ => "call",
        });
        json.WriteString("requested_floor", lift.Request?.Floor);
        json.WriteView(lift.View);
        json.WriteString("mode", lift.State?.Mode.SnakeName());
        json.WriteString("session", lift.State?.Session.Name());
        json.WriteString("robot", lift.Rider);
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, DoorEntry door)
    {
        json.WriteStartObject(door.View.Name);
        json.WriteString("request", door.Request switch
        {
            null => null,
            { IsOpen: true } => "open",
            _ => "release",
        });
        json.WriteView(door.View);
        json.WriteEndObject();
    }
}

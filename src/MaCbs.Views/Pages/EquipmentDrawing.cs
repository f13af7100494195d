using System.Text.Json;
using MaCbs.Formats;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Pages;

/// <summary>Lifts and doors, as equipment.js draws them.</summary>
internal static class EquipmentDrawing
{
    public static void WriteView(this Utf8JsonWriter json, LiftView lift)
    {
        json.WriteString("floor", lift.Floor);
        json.WriteString("doors", lift.Doors?.Name());
        json.WriteString("fault", lift.Fault);
    }

    public static void WriteView(this Utf8JsonWriter json, DoorView door)
    {
        json.WriteString("state", door.State?.Name());
        json.WriteString("fault", door.Fault);
    }
}

using System.Text.Json;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Pages;

/// <summary>Lifts and doors, as equipment.js draws them.</summary>
internal static class EquipmentDrawing
{
    /// <summary>Writes where those of one floor are. A lift's door is between its last corner and its first.</summary>
    public static void WriteEquipment(this Utf8JsonWriter json, Site floor)
    {
        json.WriteObjects("lifts", floor.Lifts, lift =>
        {
            json.WriteString("name", lift.Name);
            json.WriteArray("corners", lift.CornersOn(floor.Floor), json.WritePoint);
        });
        json.WriteObjects("doors", floor.Doors, door =>
        {
            json.WriteString("name", door.Name);
            json.WriteArray("endpoints", [door.Line.From, door.Line.To], json.WritePoint);
        });
    }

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

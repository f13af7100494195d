using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Pages;

/// <summary>A floor's layouts, zones, places, lifts and doors, as site.js draws them.</summary>
internal static class SiteDrawing
{
    public static void WriteSite(this Utf8JsonWriter json, FleetPlanner planner)
    {
        var site = planner.Site;
        if (site.Floor != "")
            json.WriteString("name", site.Floor);
        json.WriteLayout(LayoutDrawing.Of(planner));
        json.WriteEquipment(site);
        json.WriteObjects("zones", site.Zones, zone =>
        {
            json.WriteString("name", zone.Name);
            json.WriteString("rules", RulesOf(zone));
            json.WriteString("colour", ColourOf(zone).Css);
            json.WriteBoolean("closed", zone.IsClosed);
            json.WriteNumberOrNull("oneWay", zone.OneWay);
            json.WriteArray("corners", zone.Area.Corners, json.WritePoint);
            json.WritePropertyName("label");
            json.WritePoint(LabelOf(zone));
            if (zone.Area is Strips strips)
                json.WriteArray("strips", strips.Lines, line => json.WritePoints([line.From, line.To]));
        });
        json.WriteObjects("places", site.Places, place =>
        {
            json.WriteString("name", place.Name);
            json.WriteString("kind", place.Kind.Name());
            json.WritePropertyName("position");
            json.WritePoint(place.Pose.Position);
            json.WriteNumberOrNull("yaw", place.HasYaw ? place.Pose.Yaw : null);
        });
    }

    /// <summary>Writes a lone floor's members in place, and those of several as a list for view.js.</summary>
    public static void WriteEachFloor<T>(this Utf8JsonWriter json, IReadOnlyList<T> floors, Action<T> writeMembers)
    {
        if (floors is [var only])
            writeMembers(only);
        else
            json.WriteObjects("byFloor", floors, writeMembers);
    }

    public static void WriteLayout(this Utf8JsonWriter json, IEnumerable<DrawnEdge> edges) =>
        json.WriteObjects("layout", edges, edge => WriteEdge(json, edge));

    private static void WriteEdge(Utf8JsonWriter json, DrawnEdge edge)
    {
        var arrow = edge.Arrow;
        json.WriteArray("points", edge.Points, json.WritePoint);
        json.WritePropertyName("arrow");
        json.WriteNumbers(Math.Round(arrow.X, 3), Math.Round(arrow.Y, 3), Math.Round(arrow.Yaw, 2));
        json.WriteNumber("yaw", Math.Round(edge.Arrival.Yaw, 4));
        if (edge.IsBacked)
            json.WriteBoolean("backed", true);
        if (edge.IsUnused)
            json.WriteBoolean("unused", true);
    }

    /// <summary>Writes a value that is a list of positions.</summary>
    public static void WritePoints(this Utf8JsonWriter json, IEnumerable<Point> points)
    {
        json.WriteStartArray();
        foreach (var point in points)
            json.WritePoint(point);
        json.WriteEndArray();
    }

    /// <summary>Where its name goes. The middle of a zone of edges may be far from all of them.</summary>
    public static Point LabelOf(Zone zone) => zone.Area is Strips strips
        ? strips.Lines.Select(line => line.Middle).MinBy(zone.Area.Middle.DistanceTo)
        : zone.Area.Middle;

    public static void WriteShape(this Utf8JsonWriter json, RobotType type)
    {
        json.WriteNumber("radius", type.Radius);
        if (type.Outline is { } outline)
            json.WriteArray("outline", outline.Corners, json.WritePoint);
    }

    /// <summary>All but whether it is closed, which changes.</summary>
    public static string RulesOf(Zone zone)
    {
        string?[] rules =
        [
            zone.OneWay is null ? null : "one-way",
            zone.MaxSpeed is { } speed ? $"{speed} m/s" : null,
            zone.NoWaiting ? "no waiting" : null,
            zone.Capacity is { } capacity ? $"at most {capacity}" : null,
            zone.Types is { } types ? $"for {string.Join(", ", types)}" : null,
        ];
        return string.Join(", ", rules.OfType<string>());
    }

    public static Colour ColourOf(Zone zone) => Colour.FromHex(zone switch
    {
        { Capacity: not null } => 0x8A4FC7,
        { NoWaiting: true } => 0xC79A00,
        { OneWay: not null } => 0x1F9D6B,
        { MaxSpeed: not null } => 0xE07A1F,
        _ => 0x5B7391,
    });
}

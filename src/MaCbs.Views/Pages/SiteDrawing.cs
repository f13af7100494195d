using System.Text.Json;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Json;

namespace MaCbs.Views.Pages;

/// <summary>A site's zones and places, as site.js draws them.</summary>
internal static class SiteDrawing
{
    public static void WriteSite(this Utf8JsonWriter json, Site site)
    {
        json.WriteObjects("zones", site.Zones, zone =>
        {
            json.WriteString("name", zone.Name);
            json.WriteString("rules", RulesOf(zone));
            json.WriteString("colour", ColourOf(zone).Css);
            json.WriteBoolean("closed", zone.IsClosed);
            json.WriteNumberOrNull("oneWay", zone.OneWay);
            json.WriteArray("corners", zone.Area.Corners, json.WritePoint);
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

    public static Pictures.Colour ColourOf(Zone zone) => Pictures.Colour.FromHex(zone switch
    {
        { Capacity: not null } => 0x8A4FC7,
        { NoWaiting: true } => 0xC79A00,
        { OneWay: not null } => 0x1F9D6B,
        { MaxSpeed: not null } => 0xE07A1F,
        _ => 0x5B7391,
    });
}

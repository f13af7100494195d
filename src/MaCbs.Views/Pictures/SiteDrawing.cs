using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Views.Pictures;

/// <summary>How the pages, the pictures and the markers show a zone.</summary>
internal static class SiteDrawing
{
    /// <summary>Where its name goes. The middle of a zone of edges may be far from all of them.</summary>
    public static Point LabelOf(Zone zone) => zone.Area is Strips strips
        ? strips.Lines.Select(line => line.Middle).MinBy(zone.Area.Middle.DistanceTo)
        : zone.Area.Middle;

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

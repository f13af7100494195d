using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Views.Pictures;

namespace MaCbs.Ros.Markers;

/// <summary>Draws a site's zones and places.</summary>
internal static class SiteFigures
{
    private const double TextHeight = 0.3;
    private const double LineWidth = 0.05;
    private const double PlaceSize = 0.12;

    private static readonly Colour Ink = Colour.FromHex(0x242B38);
    private static readonly Colour Red = Colour.FromHex(0xD0182F);

    public static IEnumerable<Figure> Of(Site site, IReadOnlySet<string> closed) =>
    [
        .. site.Zones.SelectMany((zone, index) => OfZone(3 * index, zone, closed.Contains(zone.Name))),
        .. site.Places.SelectMany((place, index) => OfPlace(2 * index, place)),
    ];

    private static IEnumerable<Figure> OfZone(int id, Zone zone, bool isClosed)
    {
        var colour = isClosed ? Red : SiteDrawing.ColourOf(zone);
        string[] words = [zone.Name, isClosed ? "closed" : "", SiteDrawing.RulesOf(zone)];
        var label = string.Join(", ", words.Where(word => word != ""));
        yield return zone.Area is Strips strips
            ? Figure.Segments(Layer.Zones, id, colour, 3 * LineWidth, strips.Lines)
            : Figure.Path(Layer.Zones, id, colour, LineWidth, [.. zone.Area.Corners, zone.Area.Corners[0]]);
        yield return Figure.Label(Layer.Zones, id + 1, colour, TextHeight, SiteDrawing.LabelOf(zone), label);
        if (zone.OneWay is not { } heading)
            yield break;
        Point tip = new(0.4, 0);
        yield return Figure.Lines(Layer.Zones, id + 2, colour, LineWidth, [new(-0.4, 0), tip, tip, new(0.2, 0.15), tip, new(0.2, -0.15)]) with
        {
            Pose = new Pose(zone.Area.Middle.X, zone.Area.Middle.Y - (1.5 * TextHeight), heading),
        };
    }

    private static IEnumerable<Figure> OfPlace(int id, SitePlace place)
    {
        var square = Enumerable.Range(0, 5).Select(corner => new Point(PlaceSize, 0).Rotated(corner * Math.PI / 2));
        yield return Figure.Path(Layer.Places, id, Ink, LineWidth / 2, [.. square]) with { Pose = place.Pose };
        yield return Figure.Label(Layer.Places, id + 1, Ink, TextHeight, place.Pose.Position - new Point(0, 1.5 * TextHeight), place.Name);
    }
}

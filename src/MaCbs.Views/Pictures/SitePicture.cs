using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Views.Pictures;

/// <summary>Draws a floor's site in a PNG: its masks, zones and edges under the tracks, and the rest over them.</summary>
/// <param name="planner">Has the site.</param>
/// <param name="isClosed">Whether a zone is drawn as closed.</param>
internal sealed class SitePicture(FleetPlanner planner, Func<Zone, bool> isClosed)
{
    private const double BandMetres = 0.5;
    private const double ArrowPixels = 9;
    private const double PlacePixels = 4;
    private const int MostNames = 40;

    private static readonly Colour Paper = Colour.FromHex(0xFFFFFF);
    private static readonly Colour Ink = Colour.FromHex(0x39414F);
    private static readonly Colour Closed = Colour.FromHex(0xD0182F);
    private static readonly Colour KeptOut = Colour.FromHex(FloorColours.KeptOut);
    private static readonly Colour Slowest = Colour.FromHex(FloorColours.Slowest);

    private readonly List<DrawnEdge> edges = LayoutDrawing.Of(planner);

    /// <summary>What the colours on the floor mean: each mask, and each zone with its rules.</summary>
    public IEnumerable<(Colour Colour, string Text)> Key
    {
        get
        {
            if (HasKeepOut)
                yield return (KeptOut, "kept out by the mask");
            if (planner.SpeedMask is not null)
                yield return (Slowest, "slowed by the speed mask");
            foreach (var zone in Site.Zones)
            {
                string[] rules = [isClosed(zone) ? "closed" : "", SiteDrawing.RulesOf(zone)];
                var words = string.Join(", ", rules.Where(rule => rule != ""));
                yield return (ColourOf(zone), $"{Labels.Shortened(zone.Name)}: {(words == "" ? "open" : words)}");
            }
        }
    }

    /// <summary>The names that it writes on the floor.</summary>
    public IEnumerable<string> Names => NamedPlaces.Select(place => place.Name)
        .Concat(Site.Zones.Select(zone => zone.Name))
        .Concat(Site.Thresholds.Select(NameOf));

    private Site Site => planner.Site;

    private bool HasKeepOut => planner.FreeSpace.WithoutKeepOut is not null;

    private IReadOnlyList<SitePlace> NamedPlaces => Site.Places.Count <= MostNames ? Site.Places : [];

    public void DrawUnder(Canvas canvas, MapView view)
    {
        DrawMasks(canvas, view);
        var width = Math.Clamp(BandMetres * view.PixelsPerMetre, 1.5, 16);
        foreach (var edge in edges)
        {
            var colour = (edge.IsUnused ? LayoutDrawing.Unused : LayoutDrawing.Used).Towards(Paper, 0.55);
            canvas.Line([.. edge.Points.Select(view.ToPixels)], width, colour);
        }
        foreach (var zone in Site.Zones)
            DrawZone(canvas, view, zone, width);
        foreach (var place in NamedPlaces)
        {
            var at = view.ToPixels(place.Pose.Position);
            var corner = new Point(PlacePixels, PlacePixels);
            canvas.Line([.. Enumerable.Range(0, 5).Select(turn => at + corner.Rotated(turn * Math.PI / 2))], 1.5, Ink);
        }
    }

    public void DrawOver(Canvas canvas, MapView view)
    {
        var metres = ArrowPixels / view.PixelsPerMetre;
        foreach (var edge in edges.Where(edge => edge.Lines.Sum(line => line.Length) > 3 * metres))
            canvas.Line([.. edge.Arrowhead(metres).Select(view.ToPixels)], 1.5, Ink);
        var labels = new Labels(canvas, view);
        foreach (var place in NamedPlaces)
            labels.Avoid(view.ToPixels(place.Pose.Position), new Point(PlacePixels, PlacePixels));
        foreach (var zone in Site.Zones)
            DrawArrow(canvas, view, zone);
        foreach (var threshold in Site.Thresholds)
            DrawThreshold(canvas, view, threshold, labels);
        var aside = Math.Max(PlacePixels, planner.Terrains.InUse.Max(each => each.Type.HalfWidth) * view.PixelsPerMetre);
        foreach (var place in NamedPlaces)
            labels.Write(place.Name, view.ToPixels(place.Pose.Position), new Point(aside, aside), Ink);
        foreach (var zone in Site.Zones.Take(MostNames))
        {
            var reach = zone.OneWay is null ? default : new Point(2 * ArrowPixels, 2 * ArrowPixels);
            labels.Write(zone.Name, view.ToPixels(SiteDrawing.LabelOf(zone)), reach, ColourOf(zone).Towards(Ink, 0.3));
        }
    }

    private static string NameOf(Threshold threshold) => threshold.Door?.Name ?? $"lift {threshold.Lift!.Name}";

    private static void DrawThreshold(Canvas canvas, MapView view, Threshold threshold, Labels labels)
    {
        var colour = threshold.Lift is null ? EquipmentView.DoorColour : EquipmentView.LiftColour;
        var corners = Array.ConvertAll(threshold.Corners, view.ToPixels);
        canvas.Line(corners, 2, colour);
        canvas.Line([corners[0], corners[^1]], 5, colour);
        var middle = new Polygon(corners).Middle;
        var reach = new Point(corners.Max(corner => corner.X) + 3, corners.Max(corner => corner.Y) + 3) - middle;
        if (threshold.Lift is null)
            labels.Write(NameOf(threshold), middle, reach, colour);
        else
            labels.Write(NameOf(threshold), middle - new Point(0, reach.Y / 2), default, colour);
    }

    private static void DrawArrow(Canvas canvas, MapView view, Zone zone)
    {
        if (zone.OneWay is not { } heading)
            return;
        var ahead = view.Direction(heading) * (2 * ArrowPixels);
        var tip = view.ToPixels(SiteDrawing.LabelOf(zone)) + ahead;
        var barb = ahead * -0.6;
        canvas.Line([tip - (ahead * 2), tip, tip + barb.Rotated(0.5), tip, tip + barb.Rotated(-0.5)], 2, Ink);
    }

    private Colour ColourOf(Zone zone) => isClosed(zone) ? Closed : SiteDrawing.ColourOf(zone);

    private void DrawMasks(Canvas canvas, MapView view)
    {
        var near = planner.Map.Resolution / 100;
        if (planner.SpeedMask is not null)
        {
            var slownessAt = FloorColours.SlownessOn(planner, near);
            view.Tint(canvas, Slowest, point => planner.WallClearance(point, near) > 0 ? slownessAt(point) : 0);
        }
        if (HasKeepOut)
            view.Tint(canvas, KeptOut, point => planner.Clearance(point, near) < planner.WallClearance(point, near) ? 1 : 0);
    }

    private void DrawZone(Canvas canvas, MapView view, Zone zone, double bandWidth)
    {
        var colour = ColourOf(zone);
        var opacity = isClosed(zone) ? 0.3 : 0.14;
        var corners = zone.Area.Corners;
        if (zone.Area is Strips strips)
        {
            foreach (var line in strips.Lines)
                canvas.Line([view.ToPixels(line.From), view.ToPixels(line.To)], bandWidth, colour.Towards(Paper, 1 - (2.4 * opacity)));
        }
        else
        {
            view.Tint(canvas, colour, point => zone.Area.Contains(point) ? opacity : 0, corners);
            canvas.Line([.. corners.Append(corners[0]).Select(view.ToPixels)], 1.5, colour, isWithin: view.Shows);
        }
    }
}

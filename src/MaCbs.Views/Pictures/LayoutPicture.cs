using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Views.Pictures;

/// <summary>
/// Draws a floor's layouts, lifts and doors in a PNG: the edges as bands under the tracks, and the rest over them.
/// </summary>
/// <param name="planner">Has the site.</param>
/// <param name="closed">The zones that are closed.</param>
internal sealed class LayoutPicture(FleetPlanner planner, IEnumerable<Zone> closed)
{
    private const double BandMetres = 0.5;
    private const double ArrowPixels = 9;
    private const double TextHeight = 11;
    private const int MostNames = 40;

    private static readonly Colour Paper = Colour.FromHex(0xFFFFFF);
    private static readonly Colour Ink = Colour.FromHex(0x39414F);
    private static readonly Colour Closed = Colour.FromHex(0xD0182F);

    private readonly List<DrawnEdge> edges = LayoutDrawing.Of(planner);

    public void DrawUnder(Canvas canvas, MapView view)
    {
        var width = Math.Clamp(BandMetres * view.PixelsPerMetre, 1.5, 16);
        foreach (var edge in edges)
        {
            var colour = (edge.IsUnused ? LayoutDrawing.Unused : LayoutDrawing.Used).Towards(Paper, 0.55);
            canvas.Line([.. edge.Points.Select(view.ToPixels)], width, colour);
        }
        var strips = closed.Select(zone => zone.Area).OfType<Strips>();
        foreach (var line in strips.SelectMany(area => area.Lines))
            canvas.Line([view.ToPixels(line.From), view.ToPixels(line.To)], width, Closed.Towards(Paper, 0.3));
    }

    public void DrawOver(Canvas canvas, MapView view)
    {
        var metres = ArrowPixels / view.PixelsPerMetre;
        foreach (var edge in edges.Where(edge => edge.Lines.Sum(line => line.Length) > 3 * metres))
            canvas.Line([.. edge.Arrowhead(metres).Select(view.ToPixels)], 1.5, Ink);
        foreach (var threshold in planner.Site.Thresholds)
            DrawThreshold(canvas, view, threshold);
        var showsPlaces = (edges is not [] || planner.Site.Floor != "") && planner.Site.Places.Count <= MostNames;
        foreach (var place in showsPlaces ? planner.Site.Places : [])
        {
            var aside =
                new Point(planner.Terrains.InUse.Max(terrain => terrain.Type.HalfWidth) * view.PixelsPerMetre, 0);
            canvas.Text(place.Name, view.ToPixels(place.Pose.Position) + aside + new Point(4, 0), TextHeight, Ink);
        }
    }

    private static void DrawThreshold(Canvas canvas, MapView view, Threshold threshold)
    {
        var colour = threshold.Lift is null ? EquipmentView.DoorColour : EquipmentView.LiftColour;
        var corners = Array.ConvertAll(threshold.Corners, view.ToPixels);
        canvas.Line(corners, 2, colour);
        canvas.Line([corners[0], corners[^1]], 5, colour);
        var name = threshold.Door?.Name ?? $"lift {threshold.Lift!.Name}";
        var left = corners.Average(corner => corner.X) - (StrokeFont.WidthOf(name, TextHeight) / 2);
        var top = corners.Min(corner => corner.Y) + (threshold.Lift is null ? -TextHeight : TextHeight);

        // A door's name stands on its wall, and needs a pale ground.
        Point[] ground = [new(left, top), new(left + StrokeFont.WidthOf(name, TextHeight), top)];
        canvas.Line(ground, 1.6 * TextHeight, Paper, opacity: 0.85);
        canvas.Text(name, ground[0], TextHeight, colour);
    }
}

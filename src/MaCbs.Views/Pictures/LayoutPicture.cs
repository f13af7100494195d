using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Views.Pictures;

/// <summary>
/// Draws a site's layouts in a PNG: the edges as bands under the tracks, and their arrowheads over them.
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
        foreach (var place in edges is [] || planner.Site.Places.Count > MostNames ? [] : planner.Site.Places)
        {
            var aside =
                new Point(planner.Terrains.InUse.Max(terrain => terrain.Type.HalfWidth) * view.PixelsPerMetre, 0);
            canvas.Text(place.Name, view.ToPixels(place.Pose.Position) + aside + new Point(4, 0), TextHeight, Ink);
        }
    }
}

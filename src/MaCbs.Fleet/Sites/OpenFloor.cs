using MaCbs.Fleet.Layouts;

namespace MaCbs.Fleet.Sites;

/// <summary>Stands in for the map of a site that only layouts describe.</summary>
internal static class OpenFloor
{
    // Metres round the layouts and the places, so that no robot on them is near its edge.
    private const double Border = 5;
    private const double FinestResolution = 0.1;
    private const double MostCells = 250_000;

    /// <summary>A map with no obstacle on it.</summary>
    /// <exception cref="ArgumentException">The site has one floor, and no layout.</exception>
    public static OccupancyMap Round(Site site, FleetOptions options)
    {
        List<Point> points =
        [
            .. site.Layouts.SelectMany(layout => layout.Nodes).Select(node => node.Position),
            .. site.Layouts.SelectMany(layout => layout.Edges.Where(edge => edge.Way is not [{ Bend: 0 }]).SelectMany(Layout.LinesOf)).Select(line => line.To),
            .. site.Thresholds.SelectMany(threshold => threshold.Corners),
        ];
        if (site.Floor == "" && site.Layouts.All(layout => layout.Nodes is []))
            throw new ArgumentException("there is no map, and the site has no layout");

        // A building may have a level on which nobody drives.
        if (points is [])
            points.Add(default);
        var border = Border + site.Types.Select(type => type.With(options).Footprint).Append(options.Footprint).Max();
        var low = new Point(points.Min(point => point.X) - border, points.Min(point => point.Y) - border);
        var size = new Point(points.Max(point => point.X) + border, points.Max(point => point.Y) + border) - low;
        var resolution = Math.Max(FinestResolution, Math.Sqrt(size.X * size.Y / MostCells));
        var width = (int)Math.Ceiling(size.X / resolution);
        var height = (int)Math.Ceiling(size.Y / resolution);
        return new OccupancyMap(width, height, resolution, new Pose(low.X, low.Y), new sbyte[width * height]);
    }
}

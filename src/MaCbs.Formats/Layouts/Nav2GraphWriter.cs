using System.Globalization;
using System.Text.Json.Serialization;
using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Json;

namespace MaCbs.Formats.Layouts;

/// <summary>Writes a <see cref="RoadmapDrawing"/> as the GeoJSON of Nav2's route server.</summary>
internal static class Nav2GraphWriter
{
    // Without a projected system a GIS editor would take the metres for degrees.
    private static readonly Crs Projected = new("name", new CrsProperties("urn:ogc:def:crs:EPSG::3857"));

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, Drawing drawing)
    {
        var places = drawing.Places.ToDictionary(each => each.Node, each => each.Place);
        var nodes = drawing.Layout.Nodes.Select(node => FeatureOf(node, places.GetValueOrDefault(node.Id)));
        var edges = drawing.Layout.Edges.Select(edge => FeatureOf(edge, drawing.Layout));
        var graph = new FeatureCollection("FeatureCollection", "graph", Projected, nodes.Concat(edges));
        JsonFile.Write(path, graph, LayoutJson.Default.FeatureCollection);
    }

    private static Feature FeatureOf(LayoutNode node, SitePlace? place)
    {
        var yaw = place is { HasYaw: true } ? Real(place.Pose.Yaw) : null;
        var metadata = place is null ? null : new Metadata(place.Name, place.Kind.Name(), yaw);
        var properties = new Properties(Number(node.Id), Frame: "map", Metadata: metadata);
        return new Feature("Feature", properties, new PointGeometry("Point", node.Position));
    }

    private static Feature FeatureOf(LayoutEdge edge, Layout layout)
    {
        var metadata = double.IsFinite(edge.MaxSpeed) ? new Metadata(SpeedLimit: Real(edge.MaxSpeed)) : null;
        var properties = new Properties(Number(edge.Id), Startid: edge.From, Endid: edge.To, Metadata: metadata);
        Point[] ends = [layout.Nodes[edge.From].Position, layout.Nodes[edge.To].Position];

        // Some editors take no plain LineString for an edge.
        return new Feature("Feature", properties, new LinesGeometry("MultiLineString", [ends]));
    }

    private static int Number(string id) => int.Parse(id, CultureInfo.InvariantCulture);

    /// <summary>Nav2 types metadata by its spelling, and cannot read a real number that has no decimal point.</summary>
    private static decimal? Real(double number) => decimal.CreateSaturating(Math.Round(number, 6)) + 0.0m;

    internal sealed record FeatureCollection(string Type, string Name, Crs Crs, IEnumerable<Feature> Features);

    internal sealed record Crs(string Type, CrsProperties Properties);

    internal sealed record CrsProperties(string Name);

    internal sealed record Feature(string Type, Properties Properties, Geometry Geometry);

    internal sealed record Properties(
        int Id, string? Frame = null, int? Startid = null, int? Endid = null, Metadata? Metadata = null);

    internal sealed record Metadata(
        string? Name = null,
        string? Kind = null,
        decimal? Yaw = null,
        [property: JsonPropertyName("abs_speed_limit")] decimal? SpeedLimit = null);

    [JsonDerivedType(typeof(PointGeometry)), JsonDerivedType(typeof(LinesGeometry))]
    internal abstract record Geometry;

    internal sealed record PointGeometry(string Type, Point Coordinates) : Geometry;

    internal sealed record LinesGeometry(string Type, Point[][] Coordinates) : Geometry;
}

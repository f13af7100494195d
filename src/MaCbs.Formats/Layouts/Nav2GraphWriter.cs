using System.Globalization;
using System.Text.Json;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Json;

namespace MaCbs.Formats.Layouts;

/// <summary>Writes a <see cref="RoadmapDrawing"/> as the GeoJSON of Nav2's route server.</summary>
internal static class Nav2GraphWriter
{
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, Drawing drawing) => JsonFile.Write(path, json =>
    {
        var layout = drawing.Layout;
        var places = drawing.Places.ToDictionary(each => each.Node, each => each.Place);
        json.WriteString("type", "FeatureCollection");
        json.WriteString("name", "graph");

        // Without a projected system a GIS editor would take the metres for degrees.
        json.WritePropertyName("crs");
        json.WriteRawValue("""{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::3857"}}""");
        json.WriteObjects("features", layout.Nodes.Concat<object>(layout.Edges), feature =>
        {
            json.WriteString("type", "Feature");
            if (feature is LayoutNode node)
                WriteNode(json, node, places.GetValueOrDefault(node.Id));
            else
                WriteEdge(json, (LayoutEdge)feature, layout);
        });
    });

    private static void WriteNode(Utf8JsonWriter json, LayoutNode node, SitePlace? place)
    {
        json.WriteStartObject("properties");
        json.WriteNumber("id", int.Parse(node.Id, CultureInfo.InvariantCulture));
        json.WriteString("frame", "map");
        if (place is not null)
        {
            json.WriteStartObject("metadata");
            json.WriteString("name", place.Name);
            json.WriteString("kind", place.Kind.Name());
            if (place.HasYaw)
                WriteReal(json, "yaw", place.Pose.Yaw);
            json.WriteEndObject();
        }
        json.WriteEndObject();
        json.WriteStartObject("geometry");
        json.WriteString("type", "Point");
        json.WritePropertyName("coordinates");
        json.WriteNumbers(node.Position.X, node.Position.Y);
        json.WriteEndObject();
    }

    private static void WriteEdge(Utf8JsonWriter json, LayoutEdge edge, Layout layout)
    {
        json.WriteStartObject("properties");
        json.WriteNumber("id", int.Parse(edge.Id, CultureInfo.InvariantCulture));
        json.WriteNumber("startid", edge.From);
        json.WriteNumber("endid", edge.To);
        if (double.IsFinite(edge.MaxSpeed))
        {
            json.WriteStartObject("metadata");
            WriteReal(json, "abs_speed_limit", edge.MaxSpeed);
            json.WriteEndObject();
        }
        json.WriteEndObject();
        json.WriteStartObject("geometry");

        // Some editors take no plain LineString for an edge.
        json.WriteString("type", "MultiLineString");
        json.WriteStartArray("coordinates");
        json.WriteStartArray();
        foreach (var end in new[] { layout.Nodes[edge.From].Position, layout.Nodes[edge.To].Position })
            json.WriteNumbers(end.X, end.Y);
        json.WriteEndArray();
        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>Nav2 types metadata by its spelling, and cannot read a real number that has no decimal point.</summary>
    private static void WriteReal(Utf8JsonWriter json, string name, double number)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(number.ToString("0.0#####", CultureInfo.InvariantCulture));
    }
}

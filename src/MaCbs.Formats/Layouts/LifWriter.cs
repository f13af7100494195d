using System.Globalization;
using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Json;

namespace MaCbs.Formats.Layouts;

/// <summary>Writes a <see cref="RoadmapDrawing"/> as LIF 1.0.</summary>
internal static class LifWriter
{
    /// <param name="path">The file, whose name becomes the project's.</param>
    /// <param name="drawing">What to write.</param>
    /// <param name="types">The ids of the vehicle types that may use all of it.</param>
    /// <param name="time">That of the export.</param>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, Drawing drawing, IReadOnlyList<string> types, DateTimeOffset time) =>
        JsonFile.Write(path, json =>
        {
            WriteHeader(json, Path.GetFileNameWithoutExtension(path), time);
            WriteLayout(json, drawing, types);
        });

    private static void WriteHeader(Utf8JsonWriter json, string project, DateTimeOffset time)
    {
        const string Form = "yyyy-MM-dd'T'HH:mm:ss.ff'Z'";
        json.WriteStartObject("metaInformation");
        json.WriteString("projectIdentification", project);
        json.WriteString("creator", "macbs");
        json.WriteString("exportTimestamp", time.UtcDateTime.ToString(Form, CultureInfo.InvariantCulture));
        json.WriteString("lifVersion", "1.0.0");
        json.WriteEndObject();
    }

    private static void WriteLayout(Utf8JsonWriter json, Drawing drawing, IReadOnlyList<string> types)
    {
        var places = drawing.Places.ToDictionary(each => each.Node, each => each.Place);
        json.WriteObjects("layouts", [drawing.Layout], layout =>
        {
            json.WriteString("layoutId", "roadmap");
            json.WriteString("layoutVersion", "1");
            json.WriteObjects(
                "nodes", layout.Nodes, node => WriteNode(json, node, places.GetValueOrDefault(node.Id), types));
            json.WriteObjects("edges", layout.Edges, edge => WriteEdge(json, edge, layout, types));
            json.WriteObjects("stations", drawing.Places, station =>
            {
                json.WriteString("stationId", station.Place.Name);
                json.WriteArray("interactionNodeIds", [station.Node], json.WriteStringValue);
            });
        });
    }

    private static void WriteNode(Utf8JsonWriter json, LayoutNode node, SitePlace? place, IReadOnlyList<string> types)
    {
        json.WriteString("nodeId", node.Id);
        json.WriteStartObject("nodePosition");
        json.WriteNumber("x", node.Position.X);
        json.WriteNumber("y", node.Position.Y);
        json.WriteEndObject();
        json.WriteObjects("vehicleTypeNodeProperties", types, type =>
        {
            json.WriteString("vehicleTypeId", type);
            if (place is { HasYaw: true })
                json.WriteNumber("theta", Pose.Turn(0, place.Pose.Yaw));
            if (place is { Kind: PlaceKind.Charger })
                json.WriteObjects("actions", [LifActions.Charge, "stopCharging"], action => WriteAction(json, action));
        });
    }

    private static void WriteAction(Utf8JsonWriter json, string type)
    {
        json.WriteString("actionType", type);
        json.WriteString("requirementType", "CONDITIONAL");
        json.WriteString("blockingType", "HARD");
    }

    private static void WriteEdge(Utf8JsonWriter json, LayoutEdge edge, Layout layout, IReadOnlyList<string> types)
    {
        json.WriteString("edgeId", edge.Id);
        json.WriteString("startNodeId", layout.Nodes[edge.From].Id);
        json.WriteString("endNodeId", layout.Nodes[edge.To].Id);
        json.WriteObjects("vehicleTypeEdgeProperties", types, type =>
        {
            json.WriteString("vehicleTypeId", type);
            json.WriteBoolean("rotationAllowed", false);
            if (double.IsFinite(edge.MaxSpeed))
                json.WriteNumber("maxSpeed", edge.MaxSpeed);
        });
    }
}

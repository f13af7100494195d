using System.Globalization;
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
    public static void Write(string path, Drawing drawing, IReadOnlyList<string> types, DateTimeOffset time)
    {
        var timestamp = time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.ff'Z'", CultureInfo.InvariantCulture);
        var header = new MetaInformation(Path.GetFileNameWithoutExtension(path), "macbs", timestamp, "1.0.0");
        var places = drawing.Places.ToDictionary(each => each.Node, each => each.Place);
        var layout = new LifLayout(
            "roadmap",
            "1",
            drawing.Layout.Nodes.Select(node => NodeOf(node, places.GetValueOrDefault(node.Id), types)),
            drawing.Layout.Edges.Select(edge => EdgeOf(edge, drawing.Layout, types)),
            drawing.Places.Select(station => new Station(station.Place.Name, [station.Node])));
        JsonFile.Write(path, new Document(header, [layout]), LayoutJson.Default.Document);
    }

    private static Node NodeOf(LayoutNode node, SitePlace? place, IReadOnlyList<string> types)
    {
        double? theta = place is { HasYaw: true } ? Pose.Turn(0, place.Pose.Yaw) : null;
        NodeAction[]? actions = place?.Kind == PlaceKind.Charger ? [new(LifActions.Charge), new("stopCharging")] : null;
        var position = new Position(node.Position.X, node.Position.Y);
        return new Node(node.Id, position, types.Select(type => new NodeProperties(type, theta, actions)));
    }

    private static Edge EdgeOf(LayoutEdge edge, Layout layout, IReadOnlyList<string> types)
    {
        double? speed = double.IsFinite(edge.MaxSpeed) ? edge.MaxSpeed : null;
        var properties = types.Select(type => new EdgeProperties(type, RotationAllowed: false, speed));
        return new Edge(edge.Id, layout.Nodes[edge.From].Id, layout.Nodes[edge.To].Id, properties);
    }

    internal sealed record Document(MetaInformation MetaInformation, LifLayout[] Layouts);

    internal sealed record MetaInformation(
        string ProjectIdentification, string Creator, string ExportTimestamp, string LifVersion);

    internal sealed record LifLayout(
        string LayoutId,
        string LayoutVersion,
        IEnumerable<Node> Nodes,
        IEnumerable<Edge> Edges,
        IEnumerable<Station> Stations);

    internal sealed record Node(
        string NodeId, Position NodePosition, IEnumerable<NodeProperties> VehicleTypeNodeProperties);

    internal sealed record Position(double X, double Y);

    internal sealed record NodeProperties(string VehicleTypeId, double? Theta, NodeAction[]? Actions);

    internal sealed record NodeAction(
        string ActionType, string RequirementType = "CONDITIONAL", string BlockingType = "HARD");

    internal sealed record Edge(
        string EdgeId, string StartNodeId, string EndNodeId, IEnumerable<EdgeProperties> VehicleTypeEdgeProperties);

    internal sealed record EdgeProperties(string VehicleTypeId, bool RotationAllowed, double? MaxSpeed);

    internal sealed record Station(string StationId, string[] InteractionNodeIds);
}

using System.Globalization;
using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;

namespace MaCbs.Formats.Layouts;

/// <summary>The GeoJSON of Nav2's route server. As there, an edge is the straight line between its nodes.</summary>
internal sealed class Nav2Graph : LayoutFile
{
    private const string Format = "a Nav2 route graph";

    // Keeps an edge that costs next to nothing from raising the others' prices beyond what a search can add up.
    private const double MostScale = 100;
    private const double HighestCost = 1e6;

    private static readonly string[] EdgeKeys = ["overridable", "metadata", "operations"];
    private static readonly string[] MetadataKeys = ["speed_limit", "abs_speed_limit", "penalty"];

    private readonly List<LayoutNode> nodes = [];
    private readonly Dictionary<string, int> indexOf = [];
    private readonly List<DrawnPlace> places = [];
    private readonly Drawing drawing;

    public Nav2Graph(JsonPart root) : base(root.Source)
    {
        var features = root.List("features")
            .Select((feature, index) => feature.Named("feature number", $"{index + 1}"))
            .ToLookup(feature => feature.Keys("geometry")?.Name("type"));
        var points = features["Point"];
        List<JsonPart> lines = [.. features["LineString"], .. features["MultiLineString"]];
        RequireCounts(Source, points.Count(), lines.Count);
        var others = features.Where(kind => kind.Key is not ("Point" or "LineString" or "MultiLineString"));
        foreach (var other in others.SelectMany(kind => kind))
        {
            if (other.Keys("properties")?.Has("startid") == true)
                throw other.Fault("is an edge, but no LineString");
        }
        if (!points.Any() || lines is [])
            throw Fault($"{Format} needs Point features for its nodes, and LineString features for its edges");
        foreach (var point in points)
            AddNode(point);
        drawing = new Drawing(Checked(nodes, Priced(lines.ConvertAll(ReadEdge))), places);
    }

    public override IReadOnlyList<Drawing> For(LayoutChoice choice)
    {
        RefuseGraph(choice, Format);
        RefuseLifKeys(choice, Format);
        return [drawing];
    }

    /// <summary>GIS editors write a whole number as 7.0 or "7".</summary>
    private static string IdOf(JsonPart properties, string key)
    {
        var id = properties.Required(key);
        var number = id.AsNumber(key);
        return number is >= 0 and <= uint.MaxValue && double.IsInteger(number)
            ? ((uint)number).ToString(CultureInfo.InvariantCulture)
            : throw id.Mismatch(key, "a whole number that is not negative");
    }

    private static JsonPart PropertiesOf(JsonPart feature, string kind)
    {
        var unnamed = feature.Required("properties");
        var properties = unnamed.Named(kind, IdOf(unnamed, "id"));
        var operations = properties.Optional("operations") is { Value.ValueKind: JsonValueKind.Object } keys
            ? [.. keys.Value.EnumerateObject().Select(member => keys with { Value = member.Value })]
            : properties.List("operations");
        if (operations is not [var first, ..])
            return properties;
        var type = Wording.Quote(first.Name("type") ?? "");
        throw properties.Fault($"has the operation {type}, which only Nav2's route server can run; remove it");
    }

    /// <summary>
    /// Nav2 takes the route of least cost. A price can only add to an edge's length, so all costs are scaled until none
    /// is below its length, which keeps the order of routes.
    /// </summary>
    private static List<LayoutEdge> Priced(List<(LayoutEdge Edge, double Metres, double Cost)> edges)
    {
        var scale = Math.Clamp(edges.Max(each => each.Metres > 0 ? each.Metres / each.Cost : 1), 1, MostScale);
        return edges.ConvertAll(each => scale * each.Cost > each.Metres
            ? each.Edge with { ExtraMetres = (scale * each.Cost) - each.Metres }
            : each.Edge);
    }

    private static double CostOf(JsonPart properties, JsonPart? metadata, double metres)
    {
        var isFixed = properties.Flag("overridable") == false;
        var cost = isFixed ? properties.Number("cost") ?? 0 : metres + (metadata?.Number("penalty") ?? 0);
        if ((cost > 0 && cost <= HighestCost) || (!isFixed && cost == metres))
            return cost;
        var what = isFixed ? "is not overridable, so its cost" : "has a penalty, and its length plus that";
        throw properties.Fault($"{what} must be above 0 and at most {HighestCost}");
    }

    private static double SpeedShareOf(JsonPart? metadata) => metadata?.Amount("speed_limit") switch
    {
        null or 0 or >= 100 => 1,
        > 1 and var percent => percent / 100,
        var share => throw metadata.Value.Fault(
            $"has a speed_limit of {share}, which is in per cent; write {100 * share:0.#} for that share, "
                + "or use abs_speed_limit for m/s"),
    };

    private void AddNode(JsonPart feature)
    {
        var properties = PropertiesOf(feature, "the node");
        var id = properties.Id!;
        if (feature.Named("the node", id).Required("geometry").List("coordinates") is not [var x, var y, ..])
            throw properties.Fault("needs coordinates: [x, y]");
        if (properties.Name("frame") is { } frame && frame.TrimStart('/') != "map")
        {
            throw properties.Fault($"is in the frame {Wording.Quote(frame)}; "
                + "give its position in the map's frame, and remove 'frame'");
        }
        var position = new Point(x.AsCoordinate("x"), y.AsCoordinate("y"));
        if (indexOf.TryGetValue(id, out var twin))
        {
            if (nodes[twin].Position != position)
                throw properties.Fault("is given twice, at different positions");
            return;
        }
        indexOf[id] = nodes.Count;
        nodes.Add(new LayoutNode(id, position));
        AddPlace(properties, position);
    }

    private void AddPlace(JsonPart properties, Point position)
    {
        var metadata = properties.Keys("metadata");
        if ((properties.Name("name") ?? metadata?.Name("name")) is not { } name)
            return;
        var kind = metadata?.Name("kind")?.ToUpperInvariant() switch
        {
            "CHARGER" => PlaceKind.Charger,
            "PARKING" => PlaceKind.Parking,
            _ => PlaceKind.Station,
        };
        var yaw = metadata?.Number("yaw");
        var pose = new Pose(position.X, position.Y, yaw ?? 0);
        places.Add(new DrawnPlace(new SitePlace(name, pose, yaw is not null, kind), properties.Id!));
    }

    private (LayoutEdge Edge, double Metres, double Cost) ReadEdge(JsonPart feature)
    {
        var properties = PropertiesOf(feature, "the edge");
        properties.RefuseSlips(EdgeKeys);
        var metadata = properties.Keys("metadata");
        metadata?.RefuseSlips(MetadataKeys);
        foreach (var key in MetadataKeys)
        {
            if (properties.Has(key))
                throw properties.Fault($"has a {key} outside its metadata, where Nav2 ignores it; move it there");
        }
        var from = NodeOf(properties, "startid");
        var to = NodeOf(properties, "endid");
        var line = new Segment(nodes[from].Position, nodes[to].Position);
        var edge = new LayoutEdge(properties.Id!, from, to, LayoutEdge.Straight(line))
        {
            MaxSpeed = metadata?.Amount("abs_speed_limit") is > 0 and var speed ? speed : double.PositiveInfinity,
            SpeedShare = SpeedShareOf(metadata),
        };
        return (edge, line.Length, CostOf(properties, metadata, line.Length));
    }

    private int NodeOf(JsonPart edge, string key)
    {
        var id = IdOf(edge, key);
        return indexOf.TryGetValue(id, out var index)
            ? index
            : throw edge.Fault($"has the {key} {id}, and there is no such node");
    }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;

namespace MaCbs.Formats.Layouts;

/// <summary>
/// The VDMA's Layout Interchange Format, version 1. Its layouts of one level share an origin, so they are read as one.
/// </summary>
internal sealed class LifFile : LayoutFile
{
    private const string NodeRules = "vehicleTypeNodeProperties";
    private const string EdgeRules = "vehicleTypeEdgeProperties";

    // Stands for the vehicle type in a file that names none.
    private const string AnyType = "";

    private static readonly string[] NodeKeys = ["vehicleTypeId", "theta", "actions"];

    private readonly OrderedDictionary<string, Node> nodes = [];
    private readonly List<Edge> edges = [];
    private readonly List<(string Id, Node[] Nodes)> stations = [];
    private readonly List<string> vehicleTypes;

    public LifFile(JsonPart root) : base(root.Source)
    {
        if (root.Keys("metaInformation")?.Name("lifVersion") is { } version
            && version.Split('.')[0] is not ("0" or "1"))
            throw Fault($"its lifVersion is {Wording.Quote(version)}, and this version reads LIF 1");
        var layouts = root.List("layouts")
            .Select((layout, index) => layout.Named("the layout", layout.Name("layoutId") ?? $"{index + 1}"))
            .Select(layout => (Layout: layout, Nodes: layout.List("nodes"), Edges: layout.List("edges")))
            .ToList();
        RequireCounts(Source, layouts.Sum(each => each.Nodes.Length), layouts.Sum(each => each.Edges.Length));
        foreach (var (layout, parts, _) in layouts)
        {
            var level = layout.Name("layoutLevelId");
            foreach (var node in Identified(parts, "node", nodes.ContainsKey))
            {
                nodes[node.Id!] =
                    new Node(node, node.Required("nodePosition").AsPoint(), level, RulesOf(node, NodeRules));
            }
        }
        HashSet<string> ids = [];
        foreach (var edge in Identified(layouts.SelectMany(each => each.Edges), "edge", ids.Contains))
        {
            ids.Add(edge.Id!);
            edges.Add(new Edge(
                NodeOf(edge, edge.RequiredName("startNodeId")),
                NodeOf(edge, edge.RequiredName("endNodeId")),
                RulesOf(edge, EdgeRules)));
        }
        ids.Clear();
        var stated = layouts.SelectMany(each => each.Layout.List("stations"));
        foreach (var station in Identified(stated, "station", ids.Contains))
        {
            ids.Add(station.Id!);
            AddStation(station);
        }
        vehicleTypes = [.. edges.SelectMany(edge => edge.Rules).Select(each => each.Type).Distinct()];
        if (vehicleTypes is [])
            throw Fault("it has no edges");
        if (vehicleTypes is not [AnyType] || nodes.Values.Any(node => node.Rules[0].Type != AnyType))
            RefuseTypeless();
        SettleLevels();
    }

    public override IReadOnlyList<string> LevelNames =>
        [.. nodes.Values.Select(node => node.Level).OfType<string>().Distinct()];

    public override IReadOnlyList<Drawing> For(LayoutChoice choice)
    {
        RefuseGraph(choice, "LIF");
        var type = VehicleTypeFor(choice);
        var own = edges.FindAll(edge => Find(edge.Rules, type) is not null);
        var levels = own.Where(edge => edge.Start.Level == edge.End.Level).GroupBy(edge => edge.Start.Level);
        List<Crossing> crossings =
        [
            .. from edge in own
               where edge.Start.Level != edge.End.Level
               select new Crossing(Find(edge.Rules, type)!.Value.Id!, edge.Start.Location, edge.End.Location),
        ];
        var drawings = levels.Select(level => Draw(level.Key, [.. level], type, choice)).OfType<Drawing>().ToList();
        return drawings is []
            ? throw Fault($"none of its edges admits {Wording.Quote(type)} with its layout_loads and layout_height")
            : drawings.ConvertAll(drawing => drawing with { Crossings = crossings });
    }

    /// <summary>Null where none of the level's edges admits the type.</summary>
    private Drawing? Draw(string? level, List<Edge> onLevel, string type, LayoutChoice choice)
    {
        var own = nodes.Values.Where(node => node.Level == level && Find(node.Rules, type) is not null).ToList();
        var layoutNodes = own.ConvertAll(node => ReadNode(node, type, choice));
        var (layoutEdges, barred) = ReadEdges(own, onLevel, type, choice);
        if (layoutEdges is [])
            return null;
        var places = PlacesOf(own, type);
        if (LifHeadings.Impose(layoutNodes, layoutEdges, places.Select(place => place.Node).ToHashSet()) is { } turned)
        {
            throw nodes[turned.Id].Part.Fault(
                $"has a theta of {turned.Heading:0.###} rad, which neither all edges into it "
                    + "nor all edges out of it have, "
                + "and a robot that passes a node does not turn aside there");
        }
        var who = Wording.Quote(choice.TypeName ?? type);
        string[] remarks = barred is [] ? [] : [$"loads and heights keep {who} off the edges {Listed(barred)}"];
        return new Drawing(Checked(layoutNodes, layoutEdges, remarks), places) { Level = level };
    }

    private static IEnumerable<JsonPart> Identified(
        IEnumerable<JsonPart> parts, string kind, Func<string, bool> isTaken)
    {
        var (key, name) = ($"{kind}Id", $"the {kind}");
        foreach (var (index, part) in parts.Index())
        {
            var id = part.Name(key) ?? throw part.Fault($"has no '{key}' in its {kind} number {index + 1}");
            var named = part.Named(name, id);
            yield return isTaken(id) ? throw named.Fault("is given twice") : named;
        }
    }

    private static (string Type, JsonPart Rules)[] RulesOf(JsonPart element, string key)
    {
        var rules = Array.ConvertAll(
            element.List(key), part => (Type: part.RequiredName("vehicleTypeId"), Rules: part));
        if (rules is [])
            return [(AnyType, element with { Value = default })];
        return rules.Length == 1 || rules.DistinctBy(each => each.Type).Count() == rules.Length
            ? rules
            : throw element.Fault($"names one vehicleTypeId twice in its {key}");
    }

    private static JsonPart? Find((string Type, JsonPart Rules)[] all, string type)
    {
        foreach (var each in all)
        {
            if (each.Type == type)
                return each.Rules;
        }
        return null;
    }

    private static LayoutNode ReadNode(Node node, string type, LayoutChoice choice)
    {
        var rules = Find(node.Rules, type)!.Value;
        rules.RefuseSlips(NodeKeys);
        return new LayoutNode(node.Id, node.Position)
        {
            MapId = node.MapId,
            Heading = rules.Number("theta") is { } theta ? Pose.Turn(0, theta) : null,
            Actions = LifActions.Required(rules, choice),
        };
    }

    private static DrawnPlace PlaceAt(Node node, string name, JsonPart rules)
    {
        var theta = rules.Number("theta");
        var pose = new Pose(node.Position.X, node.Position.Y, Pose.Turn(0, theta ?? 0));
        var kind = LifActions.OffersCharging(rules) ? PlaceKind.Charger : PlaceKind.Station;
        return new DrawnPlace(new SitePlace(name, pose, theta is not null, kind), node.Id);
    }

    private Node NodeOf(JsonPart owner, string id) =>
        nodes.GetValueOrDefault(id)
            ?? throw owner.Fault($"names the node {Wording.Quote(id)}, and there is no such node");

    private void AddStation(JsonPart station)
    {
        var ids = station.List("interactionNodeIds");
        if (ids is [])
            throw station.Fault("has no interactionNodeIds");
        var served = Array.ConvertAll(ids, id => NodeOf(station, id.AsName("each of interactionNodeIds")));
        stations.Add((station.Id!, served));
    }

    /// <summary>
    /// LIF wants a type on each element. Some editors name none at all, which opens the file to every type.
    /// </summary>
    private void RefuseTypeless()
    {
        var firsts = nodes.Values.Select(node => node.Rules[0]).Concat(edges.Select(edge => edge.Rules[0]));
        foreach (var (type, rules) in firsts)
        {
            if (type == AnyType)
                throw rules.Fault("names no vehicle type, so no vehicle may use it");
        }
    }

    private string VehicleTypeFor(LayoutChoice choice)
    {
        if (vehicleTypes is [AnyType])
            return AnyType;
        var wanted = choice.VehicleType ?? choice.TypeName ?? (vehicleTypes is [var only] ? only : null);
        if (wanted is not null && vehicleTypes.Contains(wanted))
            return wanted;
        var cause = wanted is null ? "it has several vehicle types" : $"it has no edges for {Wording.Quote(wanted)}";
        throw Fault($"{cause}; set layout_type to one of {Listed(vehicleTypes)}");
    }

    /// <summary>
    /// Where not all layouts state their level, maps are taken for levels if one vehicle type is on all of them. If each
    /// type is on one, they are the makers' names for the same floor.
    /// </summary>
    private void SettleLevels()
    {
        if (nodes.Values.All(node => node.Level is not null))
            return;
        var levels = LevelNames;
        var maps = nodes.Values.Select(node => node.MapId).OfType<string>().Distinct().ToList();
        var mostOfOneType = vehicleTypes.Max(type => nodes.Values
            .Where(node => node.MapId is not null && Find(node.Rules, type) is not null)
            .DistinctBy(node => node.MapId)
            .Count());
        var isOneFloor = levels.Count <= 1 && mostOfOneType <= 1;
        var isOneForEachMap = mostOfOneType == maps.Count && maps.Count >= Math.Max(2, levels.Count)
            && nodes.Values.All(node => node.MapId is not null);
        if (!isOneFloor && !isOneForEachMap)
            throw Fault("it is not clear which of its nodes share a floor; give each layout a layoutLevelId");
        foreach (var node in nodes.Values)
            node.Level = isOneFloor ? levels.SingleOrDefault() : node.MapId;
    }

    private static (List<LayoutEdge> Read, List<string> Barred) ReadEdges(
        List<Node> own, List<Edge> onLevel, string type, LayoutChoice choice)
    {
        var indexOf = own.Index().ToDictionary(each => each.Item, each => each.Index);
        List<LayoutEdge> read = [];
        List<string> barred = [];
        foreach (var (start, end, all) in onLevel)
        {
            var rules = Find(all, type)!.Value;
            var line = new Segment(start.Position, end.Position);
            if (LifEdge.Read(rules, IndexOf(start, rules), IndexOf(end, rules), line, choice) is { } edge)
                read.Add(edge);
            else
                barred.Add(rules.Id!);
        }
        return (read, barred);

        int IndexOf(Node node, JsonPart edge) => indexOf.TryGetValue(node, out var index)
            ? index
            : throw edge.Fault($"is for {Wording.Quote(type)}, but its node {Wording.Quote(node.Id)} is not");
    }

    /// <summary>The stations, and the nodes that offer charging and belong to none.</summary>
    private List<DrawnPlace> PlacesOf(List<Node> own, string type)
    {
        List<DrawnPlace> places =
        [
            .. from station in stations
               from node in station.Nodes
               let rules = Find(node.Rules, type)
               where rules is not null && node.Level == own[0].Level
               select PlaceAt(node, station.Id, rules.Value),
        ];
        var taken = places.Select(place => place.Node).ToHashSet();
        var chargers =
            from node in own
            let rules = Find(node.Rules, type)!.Value
            where LifActions.OffersCharging(rules) && !taken.Contains(node.Id)
            select PlaceAt(node, node.Id, rules);
        return [.. places, .. chargers];
    }

    private sealed class Node(JsonPart part, Point position, string? level, (string Type, JsonPart Rules)[] rules)
    {
        public string Id => part.Id!;

        public JsonPart Part => part;

        public Point Position => position;

        public string? Level { get; set; } = level;

        public string? MapId => part.Name("mapId");

        public Location Location => new(Level ?? "", position);

        public (string Type, JsonPart Rules)[] Rules => rules;
    }

    private sealed record Edge(Node Start, Node End, (string Type, JsonPart Rules)[] Rules);
}

using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Layouts;

/// <param name="Position">In metres, as Open-RMF's generator places it.</param>
/// <param name="Name">Null if it has none.</param>
/// <param name="Place">Where the file states it.</param>
internal sealed record RmfVertex(Point Position, string? Name, Place Place)
{
    public PlaceKind Kind { get; init; }

    public bool MayWait { get; init; }

    public string? Mutex { get; init; }

    /// <summary>The name of the lift whose cabin it is in, or null.</summary>
    public string? Lift { get; init; }

    /// <summary>The name of the manoeuvre by which a fleet adapter would reach it, or null.</summary>
    public string? Dock { get; init; }
}

/// <summary>A lane in one direction, between vertices of its level by their indices.</summary>
internal sealed record RmfLane(int From, int To, int Graph, Place Place)
{
    public Gear? Gear { get; init; }

    /// <summary>In m/s.</summary>
    public double MaxSpeed { get; init; }

    public string? Mutex { get; init; }

    /// <summary>The name of the door that it passes through, or null.</summary>
    public string? Door { get; init; }

    /// <summary>The name of a lift that it only pretends to ride, or null.</summary>
    public string? MockLift { get; init; }

    /// <summary>The other half of a lane that goes both ways. A robot faces the same way on both.</summary>
    public RmfLane Reversed => this with
    {
        From = To,
        To = From,
        Gear = Gear is null ? null : Gear == Fleet.Gear.Forward ? Fleet.Gear.Reverse : Fleet.Gear.Forward,
    };
}

internal sealed record RmfDoor(string Name, Segment Opening);

/// <param name="Name">Unique in its building.</param>
/// <param name="Cabin">Its middle. Its width lies along the yaw, and its depth across.</param>
/// <param name="Width">In metres.</param>
/// <param name="Depth">In metres.</param>
/// <param name="Levels">The names of those that it stops at, in the building's order.</param>
internal sealed record RmfLift(string Name, Pose Cabin, double Width, double Depth, IReadOnlyList<string> Levels);

internal sealed record RmfLevel(
    string Name, IReadOnlyList<RmfVertex> Vertices, IReadOnlyList<RmfLane> Lanes, IReadOnlyList<RmfDoor> Doors)
{
    /// <summary>In metres. A generated graph does not state it.</summary>
    public double? Elevation { get; init; }

    /// <summary>Why its positions are still in pixels, or null. That is a fault only once its lanes are used.</summary>
    public InputException? Unscaled { get; init; }
}

/// <summary>An Open-RMF building, from its drawing or from one generated graph.</summary>
/// <param name="source">The file.</param>
/// <param name="levels">From the lowest up where the file has elevations, and else in its order.</param>
/// <param name="lifts">All of them.</param>
/// <param name="isGenerated">Whether the file is one graph, so that there is none to choose.</param>
internal sealed class RmfBuilding(
    string source, IReadOnlyList<RmfLevel> levels, IReadOnlyList<RmfLift> lifts, bool isGenerated)
    : LayoutFile(source)
{
    private readonly Dictionary<(string Level, int Graph), Drawing> drawings = [];

    public IReadOnlyList<RmfLevel> Levels => levels;

    public override IReadOnlyList<string> LevelNames => [.. levels.Select(level => level.Name)];

    public override IEnumerable<Door> Doors => levels.Where(level => level.Unscaled is null)
        .SelectMany(level => level.Doors.Select(door => DoorOf(door, level)));

    public override IEnumerable<Lift> Lifts => lifts.Where(lift => lift.Levels.Count > 1).Select(LiftOf);

    public override IReadOnlyList<Drawing> For(LayoutChoice choice)
    {
        RefuseLifKeys(choice, "an Open-RMF file");
        if (isGenerated)
            RefuseGraph(choice, "one generated graph");
        var graph = choice.Graph ?? 0;
        var used = levels.Where(level => level.Lanes.Any(lane => lane.Graph == graph)).ToList();
        if (used is [])
        {
            var graphs = levels.SelectMany(level => level.Lanes).Select(lane => lane.Graph).Distinct().Order().ToList();
            throw Fault(graphs is []
                ? "it has no lanes"
                : $"it has no lanes in graph {graph}; set layout_graph to one of {string.Join(", ", graphs)}");
        }
        return used.ConvertAll(level => Draw(level, graph));
    }

    /// <summary>One graph on one level. A node's id is its name, or else "v" and its index in the file.</summary>
    private Drawing Draw(RmfLevel level, int graph)
    {
        if (level.Unscaled is { } fault)
            throw fault;
        if (drawings.TryGetValue((level.Name, graph), out var known))
            return known;
        var lanes = level.Lanes.Where(lane => lane.Graph == graph).ToList();
        var used = lanes.SelectMany(lane => new[] { lane.From, lane.To }).Distinct().Order().ToList();
        var nodeOf = used.Index().ToDictionary(each => each.Item, each => each.Index);
        var nodes = NodesOf(level, used);
        var edges = lanes.ConvertAll(lane => EdgeOf(lane, nodes, nodeOf[lane.From], nodeOf[lane.To]));
        var vertices = used.ConvertAll(index => level.Vertices[index]);
        lanes.ForEach(lane => RequireEquipment(level, lane));
        var passed = level.Doors.Where(door => lanes.Exists(lane => Passes(lane, door, level)));
        var places =
            from each in vertices.Zip(nodes, (vertex, node) => (Vertex: vertex, Node: node))
            where each.Vertex.Name is not null || each.Vertex.Kind != PlaceKind.Station
            let pose = new Pose(each.Node.Position.X, each.Node.Position.Y)
            select new DrawnPlace(new SitePlace(each.Node.Id, pose, HasYaw: false, each.Vertex.Kind), each.Node.Id);
        var layout = Checked(nodes, edges, [.. RemarksOn(vertices), .. RemarksOnMutexes()]);
        var drawing = new Drawing(layout, [.. places])
        {
            Doors = [.. passed.Select(door => DoorOf(door, level))],
            EntersLift = vertices.Exists(vertex => vertex.Lift is not null),
            Level = level.Name,
        };
        drawings[(level.Name, graph)] = drawing;
        return drawing;
    }

    private static string[] RemarksOn(IEnumerable<RmfVertex> vertices)
    {
        var docks = vertices.Select(vertex => vertex.Dock).OfType<string>().Distinct().Order().ToList();
        return docks is []
            ? []
            : [$"robots drive to the docks {Listed(docks)} along their lanes, with no docking manoeuvre"];
    }

    private string[] RemarksOnMutexes()
    {
        var shared = levels
            .SelectMany(level => level.Lanes.Select(lane => lane.Mutex).Union(level.Vertices.Select(each => each.Mutex)))
            .OfType<string>()
            .CountBy(name => name)
            .Where(group => group.Value > 1)
            .Select(group => group.Key)
            .ToList();
        return shared is [] ? [] : [$"the mutex groups {Listed(shared)} hold one robot on each level, not one in all"];
    }

    private static List<LayoutNode> NodesOf(RmfLevel level, List<int> used)
    {
        List<LayoutNode> nodes = [];
        Dictionary<string, long> lines = [];
        foreach (var index in used)
        {
            var vertex = level.Vertices[index];
            var id = vertex.Name ?? $"v{index}";
            if (!lines.TryAdd(id, vertex.Place.Line))
            {
                throw vertex.Place.Fault(
                    $"two vertices of one graph are named {Wording.Quote(id)}; the first is on line {lines[id]}");
            }
            nodes.Add(new LayoutNode(id, vertex.Position) { MayWait = vertex.MayWait, Mutex = vertex.Mutex });
        }
        return nodes;
    }

    private static LayoutEdge EdgeOf(RmfLane lane, List<LayoutNode> nodes, int from, int to)
    {
        var way = LayoutEdge.Straight(new Segment(nodes[from].Position, nodes[to].Position));
        return new LayoutEdge($"{nodes[from].Id}-{nodes[to].Id}", from, to, way)
        {
            Gear = lane.Gear,
            MaxSpeed = lane.MaxSpeed,
            Mutex = lane.Mutex,
        };
    }

    private static Door DoorOf(RmfDoor door, RmfLevel level) => new(door.Name, door.Opening) { Floor = level.Name };

    private static bool Passes(RmfLane lane, RmfDoor door, RmfLevel level) => lane.Door == door.Name
        || new Segment(level.Vertices[lane.From].Position, level.Vertices[lane.To].Position)
            .IsCloserThan(1e-9, door.Opening);

    private void RequireEquipment(RmfLevel level, RmfLane lane)
    {
        if (lane.MockLift is { } mock)
            throw lane.Place.Fault($"this lane only pretends to ride the lift {Wording.Quote(mock)}; draw a real one");
        if (lane.Door is { } door && level.Doors.All(each => each.Name != door))
        {
            throw lane.Place.Fault($"this lane passes the door {Wording.Quote(door)}, "
                + "but the file does not say where that is; name the building.yaml as the layout");
        }
        var entered = level.Vertices[lane.From].Lift ?? level.Vertices[lane.To].Lift;
        if (entered is not null && !lifts.Any(lift => lift.Name == entered && lift.Levels.Count > 1))
            throw lane.Place.Fault($"this lane uses the lift {Wording.Quote(entered)}, which stops on no other level");
    }

    /// <summary>The cabin faces the side by which the first lane leaves it. All levels share one frame.</summary>
    private Lift LiftOf(RmfLift lift)
    {
        var ways =
            from level in levels
            from lane in level.Lanes
            let start = level.Vertices[lane.From]
            let end = level.Vertices[lane.To]
            where start.Lift == lift.Name && end.Lift != lift.Name
            select (end.Position - start.Position).Heading;
        var turn = Pose.Turn(lift.Cabin.Yaw, ways.FirstOrDefault(lift.Cabin.Yaw + (Math.PI / 2)));
        var quarters = (int)Math.Round(turn / (Math.PI / 2));
        var cabin = lift.Cabin with { Yaw = Pose.Turn(0, lift.Cabin.Yaw + (quarters * Math.PI / 2)) };
        List<LiftStop> stops = [.. lift.Levels.Select(level => new LiftStop(level, cabin))];
        return quarters % 2 == 0
            ? new Lift(lift.Name, lift.Depth, lift.Width, stops)
            : new Lift(lift.Name, lift.Width, lift.Depth, stops);
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>
/// Where one type can drive while some barriers stand, and what bars the rest. One thread at a time may use it.
/// </summary>
/// <remarks>
/// The lanes are split once into strongly connected parts, and every question is then one about that small graph.
/// Its nodes are vertices for a disc, and lanes for a shape, whose heading decides where it can go next.
/// </remarks>
internal sealed class Reachability
{
    // A part of fewer nodes is a nook or a one-way stretch, and no room to work in.
    private const int LeastRoom = 4;
    private const int MostOrigins = 100_000;

    private readonly MotionGraph graph;
    private readonly Barriers barriers;
    private readonly Func<Segment, string?> barrierOn;
    private readonly string?[] laneBarriers;
    private readonly int[] partOf;
    private readonly List<int> partSizes;
    private readonly Gate? mainRoom;
    private readonly ILookup<int, Gate> links;
    private readonly Dictionary<Pose, Origin> origins = [];
    private readonly Dictionary<string, Origin> originsByGates = [];
    private readonly Dictionary<Pose, Gate[]> entries = [];
    private readonly Effort effort = new();

    public Reachability(Terrain terrain, Site site, Barriers barriers)
    {
        this.barriers = barriers;
        graph = terrain.Graph;
        barrierOn = barriers.For(terrain, site);
        laneBarriers = [.. Enumerable.Range(0, graph.Count).Select(lane => BarrierOn(graph.CurvesOf(lane)))];
        var count = HeadingMatters ? graph.Count : graph.Roadmap.Vertices.Count;
        var circuits = new Circuits(count, node => LanesAfter(node).Where(IsOpen).Select(NodeAfter));
        partOf = circuits.PartOf;
        partSizes = circuits.PartSizes;
        var largest = partSizes.IndexOf(partSizes.DefaultIfEmpty().Max());
        mainRoom = largest >= 0 && IsRoom(largest) ? new Gate(largest, null) : null;
        links = Enumerable.Range(0, count)
            .SelectMany(node => LanesAfter(node).Select(lane => (From: partOf[node], To: GateAfter(lane))))
            .Where(link => link.From != link.To.Part)
            .Distinct()
            .ToLookup(link => link.From, link => link.To);
    }

    public Terrain Terrain => graph.Terrain;

    private bool HeadingMatters => graph.HeadingMatters;

    /// <summary>Poses from which the same can be reached share one origin, and so its answers.</summary>
    public Origin OriginAt(Pose pose)
    {
        if (origins.TryGetValue(pose, out var origin))
            return origin;
        if (origins.Count >= MostOrigins)
        {
            origins.Clear();
            originsByGates.Clear();
        }
        var gates = Exits(pose);
        var key = gates is [] ? pose.ToString() : string.Join(' ', gates.Select(KeyOf));
        if (!originsByGates.ContainsKey(key))
            originsByGates[key] = new Origin(this, pose, Flood(gates), RoomsAfter(gates));
        origins[pose] = originsByGates[key];
        return origins[pose];
    }

    /// <summary>Why a robot cannot get to a goal now, or null.</summary>
    public string? ObstacleTo(Origin origin, Pose goal)
    {
        if (Obstruction.AtGoal(goal, Terrain) is { } fault)
            return fault;
        var spot = new Segment(goal.Position);
        if (Terrain.Rules.ClosedOn(spot, barriers.Closed) is { } zone)
            return barriers.Describe(zone);
        if (barrierOn(spot) is { } blocker)
            return blocker;
        if (!entries.ContainsKey(goal))
            entries[goal] = Entries(goal);
        var ways = origin.BarriersTo(entries[goal]);
        if (ways is [])
            return Obstruction.OfTrip(origin.Pose, goal, Terrain);
        return ways.Contains(null) ? null : ways[0];
    }

    /// <summary>Why a robot that has come from an origin could not get back from a place, or null.</summary>
    public string? ObstacleToReturn(Origin origin, Origin place)
    {
        var ways = place.BarriersTo(origin.Rooms.Select(room => new Gate(room, null)));
        if (ways is not [])
            return ways.Contains(null) ? null : ways[0];

        // A disc leaves as it came, since a site whose one-way zones trap it is refused.
        var isTrap = (Terrain.Model.HasShape || Terrain.Drawn is not null) && origin.Rooms is not [] && !place.Parts.Any(IsRoom);
        return !isTrap ? null : Terrain.Drawn is null ? "it has no room to turn there, and cannot back out" : "no edge of its layout leads back from there";
    }

    private static Gate[] Tidied(IEnumerable<Gate> gates) =>
        [.. gates.OrderBy(gate => gate.Part).ThenBy(gate => gate.Barrier is not null).DistinctBy(gate => gate.Part)];

    private static string KeyOf(Gate gate) => $"{gate.Part}:{gate.Barrier}";

    private bool IsRoom(int part) => partSizes[part] >= LeastRoom;

    private bool IsOpen(int lane) => laneBarriers[lane] is null;

    private IEnumerable<int> LanesAfter(int node) => HeadingMatters ? graph.Onward(node) : graph.From(node);

    private int NodeAfter(int lane) => HeadingMatters ? lane : graph[lane].To;

    private Gate GateAfter(int lane) => new(partOf[NodeAfter(lane)], laneBarriers[lane]);

    private string? BarrierOn(Curve[] curves) => graph.ChordsOf(curves).Select(barrierOn).FirstOrDefault(barrier => barrier is not null);

    private Gate[] Exits(Pose pose) => RoomRound(pose.Position)
        ?? MainRoomNear(pose)
        ?? Tidied(graph.Connectors.From(pose, graph.LongRamp, effort).SelectMany(ExitsBy));

    private Gate[] Entries(Pose pose) =>
        (Terrain.ApproachTo(pose) is null ? RoomRound(pose.Position) : null)
        ?? Tidied(graph.Connectors.To(pose, graph.LongRamp, effort).SelectMany(EntriesBy));

    private IEnumerable<Gate> ExitsBy(Connector connector)
    {
        var barrier = BarrierOn(connector.Curves);
        if (!HeadingMatters)
            return [new Gate(partOf[connector.Vertex], barrier)];
        return graph.From(connector.Vertex)
            .Where(lane => graph.CanTurn(connector.Vertex, connector.Curves[^1].To.Yaw, graph[lane].Heading))
            .Select(lane => new Gate(partOf[lane], barrier ?? laneBarriers[lane]));
    }

    private IEnumerable<Gate> EntriesBy(Connector connector)
    {
        var barrier = BarrierOn(connector.Curves);
        if (!HeadingMatters)
            return [new Gate(partOf[connector.Vertex], barrier)];
        return graph.Into(connector.Vertex).ToArray()
            .Where(lane => graph.CanTurn(connector.Vertex, graph[lane].EndHeading, connector.Curves[0].From.Yaw))
            .Select(lane => new Gate(partOf[lane], barrier));
    }

    /// <summary>
    /// The room that a point on open floor is part of, which spares the search for all its connectors.
    /// </summary>
    private Gate[]? RoomRound(Point point)
    {
        if (Terrain.Type.DrivesArcs || graph.VertexNear(point) is not { } vertex)
            return null;
        var there = new Segment(point, graph.Roadmap.Vertices[vertex]);
        var back = new Segment(there.To, point);
        var isFree = (barrierOn(there) ?? barrierOn(back)) is null
            && Terrain.Rules.ClosedOn(there, barriers.Closed) is null
            && Terrain.Fit.Turning.Fits(there);
        if (!isFree)
            return null;
        if (!HeadingMatters)
            return IsRoom(partOf[vertex]) ? [new Gate(partOf[vertex], null)] : null;
        var parts = graph.From(vertex).Where(IsOpen).Select(lane => partOf[lane]);
        var gates = Tidied(parts.Where(IsRoom).Select(part => new Gate(part, null)));
        return gates is [] ? null : gates;
    }

    /// <summary>
    /// Like <see cref="RoomRound"/>, for a shape that is too near to the walls to turn round. One short way into the
    /// largest room is enough, and those that need the least turn are the quickest to test.
    /// </summary>
    private Gate[]? MainRoomNear(Pose pose)
    {
        if (Terrain.Type.DrivesArcs || !HeadingMatters || mainRoom is not { } room)
            return null;
        var ways = graph.VerticesWithin(pose.Position, graph.ShortRamp)
            .ConvertAll(vertex => new Connector([LineTo(vertex)], vertex))
            .FindAll(way => way.Curves[0].Length > Terrain.Type.Tolerance)
            .OrderBy(way => graph.Model.Turn(pose.Yaw, way.Curves[0].From.Yaw));
        return ways.Any(LeadsIn) ? [room] : null;

        bool LeadsIn(Connector way) =>
            graph.Connectors.Allows(pose, way.Curves[0], effort) && ExitsBy(way).Contains(room);

        Curve LineTo(int vertex) =>
            Curve.Line(new Segment(pose.Position, graph.Roadmap.Vertices[vertex]), Gear.Forward);
    }

    /// <summary>For each part that the walls allow, the first barrier on the way that has the fewest.</summary>
    private Dictionary<int, string?> Flood(Gate[] gates)
    {
        Dictionary<int, string?> reached = [];
        var open = new PriorityQueue<Gate, int>(gates.Select(gate => (gate, gate.Barrier is null ? 0 : 1)));
        while (open.TryDequeue(out var gate, out var crossed))
        {
            if (reached.ContainsKey(gate.Part))
                continue;
            reached[gate.Part] = gate.Barrier;
            foreach (var next in links[gate.Part])
            {
                var step = next.Barrier is null ? 0 : 1;
                open.Enqueue(next with { Barrier = gate.Barrier ?? next.Barrier }, crossed + step);
            }
        }
        return reached;
    }

    /// <summary>The first rooms that a robot comes to past no barrier.</summary>
    private int[] RoomsAfter(Gate[] gates)
    {
        var isSeen = new bool[partSizes.Count];
        return [.. Circuits.Flood(Open(gates), part => IsRoom(part) ? [] : Open(links[part]), isSeen).Where(IsRoom)];

        static IEnumerable<int> Open(IEnumerable<Gate> all) =>
            all.Where(gate => gate.Barrier is null).Select(gate => gate.Part);
    }
}

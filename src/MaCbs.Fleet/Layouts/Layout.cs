using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Layouts;

/// <summary>Which ways a robot may turn on the spot.</summary>
[Flags]
internal enum Rotation
{
    None = 0,
    Clockwise = 1,
    Anticlockwise = 2,
    Any = Clockwise | Anticlockwise,
}

/// <summary>An action that a vehicle must be sent with a node or an edge.</summary>
/// <param name="Type">VDA 5050's actionType.</param>
/// <param name="Blocking">Its blockingType: NONE, SOFT or HARD.</param>
/// <param name="Parameters">A JSON object of its parameters.</param>
internal sealed record LayoutAction(string Type, string Blocking, string Parameters = "{}");

/// <summary>A NURBS as its file has it, to be passed on to a vehicle.</summary>
internal sealed record Nurbs(int Degree, IReadOnlyList<double> Knots, IReadOnlyList<(Point Point, double Weight)> ControlPoints);

/// <summary>A point of a layout at which edges meet.</summary>
/// <param name="Id">As in its file.</param>
/// <param name="Position">In the map frame.</param>
internal sealed record LayoutNode(string Id, Point Position)
{
    /// <summary>False for a point that robots only pass through.</summary>
    public bool MayWait { get; init; } = true;

    /// <summary>The name of a group of nodes and edges that one robot at a time may use, or null.</summary>
    public string? Mutex { get; init; }

    /// <summary>The map that a VDA 5050 vehicle knows it on, or null.</summary>
    public string? MapId { get; init; }

    /// <summary>The heading that its file asks of a vehicle on it, or null. Its edges or its place see to that.</summary>
    public double? Heading { get; init; }

    public IReadOnlyList<LayoutAction> Actions { get; init; } = [];
}

/// <summary>A drawn way from one node to another, in that direction only.</summary>
/// <param name="Id">As in its file.</param>
/// <param name="From">The index of the node that it leaves.</param>
/// <param name="To">The index of the node that it leads to.</param>
/// <param name="Way">
/// Lines and arcs from node to node, as a robot would drive them forwards. They join smoothly, but for the corners of a
/// trajectory. None if the nodes coincide.
/// </param>
internal sealed record LayoutEdge(string Id, int From, int To, IReadOnlyList<Curve> Way)
{
    /// <summary>The only gear that it may be driven in, or null for either.</summary>
    public Gear? Gear { get; init; }

    /// <summary>In m/s.</summary>
    public double MaxSpeed { get; init; } = double.PositiveInfinity;

    /// <summary>The share of its own top speed that a robot may drive at.</summary>
    public double SpeedShare { get; init; } = 1;

    /// <summary>The metres that it counts for beyond its length, when routes are chosen. Never negative.</summary>
    public double ExtraMetres { get; init; }

    /// <summary>How a robot may turn on its first node, before it drives it.</summary>
    public Rotation RotationAtStart { get; init; } = Rotation.Any;

    /// <summary>How a robot may turn on its last node, after it has driven it.</summary>
    public Rotation RotationAtEnd { get; init; } = Rotation.Any;

    /// <summary>Whether a robot may turn between the two.</summary>
    public bool AllowsRotation { get; init; } = true;

    /// <inheritdoc cref="LayoutNode.Mutex"/>
    public string? Mutex { get; init; }

    /// <summary>Null for an edge that its file draws as a straight line.</summary>
    public Nurbs? Trajectory { get; init; }

    public IReadOnlyList<LayoutAction> Actions { get; init; } = [];

    /// <summary>The way of an edge that is a straight line.</summary>
    public static IReadOnlyList<Curve> Straight(Segment line) => line.Length > 1e-3 ? [Curve.Line(line, Fleet.Gear.Forward)] : [];

    public double SpeedFor(double topSpeed) => Math.Min(MaxSpeed, SpeedShare * topSpeed);
}

/// <summary>The drawn lanes that one type of robot keeps to. It never changes, so any number of threads may use it.</summary>
internal sealed class Layout
{
    private const double BucketSize = 2;

    private readonly Lazy<SpatialIndex<(LayoutEdge Edge, Curve Piece)>> pieces;
    private readonly Lazy<SpatialIndex<LayoutNode>> points;

    /// <param name="source">The file, for messages.</param>
    /// <param name="nodes">Those that the type may use.</param>
    /// <param name="edges">Those that the type may use.</param>
    public Layout(string source, IReadOnlyList<LayoutNode> nodes, IReadOnlyList<LayoutEdge> edges)
    {
        Source = source;
        Nodes = nodes;
        Edges = edges;
        HasSpeedLimits = edges.Any(edge => double.IsFinite(edge.MaxSpeed) || edge.SpeedShare < 1);
        pieces = new(IndexPieces);
        points = new(IndexNodes);
    }

    /// <summary>That of a robot which has neither a layout nor a map, and so may drive nowhere.</summary>
    public static Layout Empty { get; } = new("", [], []);

    public string Source { get; }

    public IReadOnlyList<LayoutNode> Nodes { get; }

    public IReadOnlyList<LayoutEdge> Edges { get; }

    public bool HasSpeedLimits { get; }

    /// <summary>What a user must know about how its file was read. Each follows the file's name in a warning.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>All of its edges as short straight lines, for drawing.</summary>
    public IEnumerable<Segment> Lines => Edges.SelectMany(LinesOf);

    public static IEnumerable<Segment> LinesOf(LayoutEdge edge) =>
        edge.Way.SelectMany(curve => curve.Pieces(double.MaxValue)).Select(piece => piece.Chord);

    /// <summary>The nearest node within some metres of a point, or null.</summary>
    public LayoutNode? NodeNear(Point point, double metres) => points.Value.Around(new Segment(point), metres, [])
        .Where(node => node.Position.DistanceTo(point) <= metres)
        .MinBy(node => node.Position.DistanceTo(point));

    /// <summary>The edges that pass within some metres of a point, each with its pose there, facing along it.</summary>
    public IEnumerable<(LayoutEdge Edge, Pose Pose)> EdgesNear(Point point, double metres) =>
        pieces.Value.Around(new Segment(point), metres + Curve.MostSag, [])
            .Select(each => (each.Edge, Pose: each.Piece.Nearest(point)))
            .Where(each => each.Pose.Position.DistanceTo(point) <= metres);

    /// <summary>The point of its edges that is nearest to another, or null if it has none.</summary>
    public Point? NearestTo(Point point) => Edges.SelectMany(edge => edge.Way)
        .Select(curve => (Point?)curve.Nearest(point).Position)
        .MinBy(nearest => nearest!.Value.DistanceTo(point));

    private SpatialIndex<(LayoutEdge, Curve)> IndexPieces()
    {
        var index = new SpatialIndex<(LayoutEdge, Curve)>(BucketSize);
        foreach (var edge in Edges)
        {
            foreach (var piece in edge.Way.SelectMany(curve => curve.Pieces(BucketSize)))
                index.Add(piece.Chord, (edge, piece));
        }
        return index;
    }

    private SpatialIndex<LayoutNode> IndexNodes()
    {
        var index = new SpatialIndex<LayoutNode>(BucketSize);
        foreach (var node in Nodes)
            index.Add(new Segment(node.Position), node);
        return index;
    }
}

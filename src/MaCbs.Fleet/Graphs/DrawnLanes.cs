using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Roadmaps;
using MaCbs.Fleet.Routing;
using MaCbs.Search;

namespace MaCbs.Fleet.Graphs;

/// <summary>An edge of a layout that a type cannot drive.</summary>
/// <param name="Edge">The edge.</param>
/// <param name="Why">Follows the edge's name in a message.</param>
internal sealed record UnusedEdge(LayoutEdge Edge, string Why);

/// <summary>
/// The lanes of a type that keeps to a layout. Each edge is split into lanes of one move, so that a long edge holds
/// several robots and they can make way on it. Edges that are drawn over each other share their vertices.
/// </summary>
internal sealed class DrawnLanes
{
    /// <summary>Points that are no more metres apart are one.</summary>
    public const double SamePoint = 1e-3;

    /// <summary>A change of heading by no more radians is steering, which no rule for rotation forbids.</summary>
    public const double Steering = 0.1;

    private readonly Terrain terrain;
    private readonly Layout layout;
    private readonly List<Point> vertices = [];
    private readonly Dictionary<(int Low, int High, long X, long Y), int> between = [];
    private readonly Dictionary<int, List<(double Heading, bool IsArriving, Rotation Allowed)>> rotations = [];
    private readonly int[] vertexOf;

    public DrawnLanes(Terrain terrain, Layout layout)
    {
        this.terrain = terrain;
        this.layout = layout;
        var pitch = Math.Clamp(2.5 * terrain.Type.HalfWidth, 0.4, Segment.LongestMove / 1.15);
        vertexOf = NumberNodes();
        foreach (var edge in layout.Edges.Where(edge => vertexOf[edge.From] != vertexOf[edge.To] || edge.Way.Sum(curve => curve.Length) > 1))
            Add(edge, pitch);
        var links = Lanes.Select(lane => (Math.Min(lane.From, lane.To), Math.Max(lane.From, lane.To))).Distinct();
        Roadmap = new Roadmap([.. vertices], [.. links.Select(link => new Edge(new Vertex(link.Item1), new Vertex(link.Item2)))], pitch, terrain.FreeSpace);
    }

    public Roadmap Roadmap { get; }

    public List<Lane> Lanes { get; } = [];

    public List<UnusedEdge> Unused { get; } = [];

    /// <summary>Whether the way in which a robot comes to a vertex decides how it may go on.</summary>
    public bool LimitsRotation => rotations.Count > 0;

    /// <summary>The vertex at a node, by the node's index.</summary>
    public int VertexOf(int node) => vertexOf[node];

    /// <summary>Whether the edges at a vertex allow a turn there, by the shorter way.</summary>
    public bool AllowsTurn(int vertex, double from, double to)
    {
        var turn = Pose.Turn(from, to);
        if (Math.Abs(turn) <= Steering || !rotations.TryGetValue(vertex, out var rules))
            return true;
        var needed = turn > 0 ? Rotation.Anticlockwise : Rotation.Clockwise;
        // Half a turn could go either way round.
        needed = Math.PI - Math.Abs(turn) <= Steering ? Rotation.Any : needed;
        return rules.TrueForAll(rule => rule.Allowed.HasFlag(needed) || Math.Abs(Pose.Turn(rule.Heading, rule.IsArriving ? from : to)) > Steering);
    }

    /// <summary>Whether a robot that stands between the vertices of a lane may turn there.</summary>
    public static bool AllowsTurnOn(Lane lane, double from, double to) => lane.Edge!.AllowsRotation || Math.Abs(Pose.Turn(from, to)) <= Steering;

    /// <summary>Nodes that an edge of no length joins share a vertex.</summary>
    private int[] NumberNodes()
    {
        var joined = layout.Edges
            .Where(edge => edge.From != edge.To && layout.Nodes[edge.From].Position.DistanceTo(layout.Nodes[edge.To].Position) <= SamePoint)
            .SelectMany(edge => new[] { (Node: edge.From, Other: edge.To), (Node: edge.To, Other: edge.From) })
            .ToLookup(each => each.Node, each => each.Other);
        var numbers = new int[layout.Nodes.Count];
        var isNumbered = new bool[numbers.Length];
        for (var node = 0; node < numbers.Length; node++)
        {
            if (isNumbered[node])
                continue;
            foreach (var same in Circuits.Flood([node], each => joined[each], isNumbered))
                numbers[same] = vertices.Count;
            vertices.Add(layout.Nodes[node].Position);
        }
        return numbers;
    }

    private void Add(LayoutEdge edge, double pitch)
    {
        if (terrain.Type.IsLineGuided && vertexOf[edge.From] == vertexOf[edge.To])
        {
            Unused.Add(new UnusedEdge(edge, "ends where it begins, so a line-guided vehicle needs a node on it"));
            return;
        }
        var pieces = PiecesOf(edge, pitch);
        var gears = terrain.Gears.ToArray().Where(gear => gear == (edge.Gear ?? gear)).ToList();
        var faults = gears.ConvertAll(gear => FaultOf(Array.ConvertAll(pieces, piece => InGear(piece, gear))));
        if (!faults.Contains(null))
        {
            Unused.Add(new UnusedEdge(edge, faults.FirstOrDefault() ?? "is driven in reverse, but max_reverse_speed is 0"));
            return;
        }
        int[] stops = [vertexOf[edge.From], .. pieces.Skip(1).Select(piece => VertexBetween(edge, piece.From.Position)), vertexOf[edge.To]];
        foreach (var gear in gears.Where((_, index) => faults[index] is null))
        {
            for (var index = 0; index < pieces.Length; index++)
            {
                var (from, to) = (stops[index], stops[index + 1]);
                var curve = Curve.Arc(new Segment(vertices[from], vertices[to]), gear, pieces[index].Bend);
                var (first, last) = (Pose.Turn(0, curve.From.Yaw), Pose.Turn(0, curve.To.Yaw));
                Lanes.Add(new Lane(from, to, gear, first, terrain.Seconds([curve]))
                {
                    EndHeading = last,
                    Curves = curve.Bend == 0 ? null : [curve],
                    Edge = edge,
                    Price = (float)(edge.ExtraMetres / pieces.Length / terrain.Model.Limits.MaxSpeed),
                });
                var onEdge = edge.AllowsRotation && !terrain.Type.IsLineGuided ? Rotation.Any : Rotation.None;
                Limit(from, first, isArriving: false, index == 0 ? edge.RotationAtStart : onEdge);
                Limit(to, last, isArriving: true, index + 1 == pieces.Length ? edge.RotationAtEnd : onEdge);
            }
        }
    }

    /// <summary>
    /// A line-guided vehicle would be made to wait where a piece ends on a node that its edge only passes over.
    /// </summary>
    private Curve[] PiecesOf(LayoutEdge edge, double pitch)
    {
        Curve[] pieces =
            [.. edge.Way.SelectMany(curve => curve.Pieces(pitch)).Where(piece => piece.Length > SamePoint)];
        for (var index = 1; terrain.Type.IsLineGuided && index < pieces.Length; index++)
        {
            var (before, after) = (pieces[index - 1], pieces[index]);
            if (layout.NodeNear(after.From.Position, SamePoint) is null)
                continue;
            var joint = after.At(Math.Min(0.5, 10 * SamePoint / after.Length));
            pieces[index - 1] = before with { To = joint };
            pieces[index] = after with { From = joint };
        }
        return pieces;
    }

    private static Curve InGear(Curve piece, Gear gear) => gear == Gear.Forward ? piece : Curve.Arc(piece.Chord, gear, piece.Bend);

    private string? FaultOf(Curve[] pieces)
    {
        var least = terrain.Type.MinTurningRadius;
        foreach (var piece in pieces)
        {
            var place = piece.Chord.Middle;
            if (piece.Radius < least - SamePoint)
                return $"bends with a radius of {piece.Radius:0.00} m at {Screening.Describe(place)}, and min_turning_radius is {least:0.0#} m";
            if (!terrain.Fit.Fits(piece))
                return $"comes too near to an obstacle at {Screening.Describe(place)}";
            if (terrain.Rules.OneWayAgainst(piece) is { } zone)
                return $"goes against the one-way zone '{zone.Name}'";
        }
        return null;
    }

    private int VertexBetween(LayoutEdge edge, Point point)
    {
        var (from, to) = (vertexOf[edge.From], vertexOf[edge.To]);
        var key = (Math.Min(from, to), Math.Max(from, to), CellOf(point.X), CellOf(point.Y));

        // A line-guided vehicle changes edges only at nodes.
        if (!terrain.Type.IsLineGuided && between.TryGetValue(key, out var vertex))
            return vertex;
        between[key] = vertices.Count;
        vertices.Add(point);
        return between[key];
    }

    // The cells are shifted off round numbers, where rounding errors would part two points that are one.
    private static long CellOf(double metres) => (long)Math.Floor((metres / SamePoint) + Math.PI);

    private void Limit(int vertex, double heading, bool isArriving, Rotation allowed)
    {
        if (allowed == Rotation.Any)
            return;
        rotations.TryAdd(vertex, []);
        rotations[vertex].Add((heading, isArriving, allowed));
    }
}

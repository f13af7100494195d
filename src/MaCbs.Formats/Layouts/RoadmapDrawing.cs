using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;

namespace MaCbs.Formats.Layouts;

/// <summary>
/// A type's roadmap as a layout, with a spur to each place. Nodes and then edges are numbered from 0.
/// </summary>
internal sealed class RoadmapDrawing
{
    // A robot cannot tell the direction of a shorter spur.
    private const double ShortestSpur = 0.2;

    private readonly Terrain terrain;
    private readonly Dictionary<int, int> nodeOf;
    private readonly List<Point> points;
    private readonly List<(int From, int To)> links;
    private readonly List<DrawnPlace> places = [];

    /// <param name="terrain">That of a type which roams the map and turns on the spot.</param>
    /// <param name="sitePlaces">The site's.</param>
    public RoadmapDrawing(Terrain terrain, IEnumerable<SitePlace> sitePlaces)
    {
        this.terrain = terrain;
        var graph = terrain.Graph;

        // A disc's diagonal shortcuts would treble what there is to edit.
        var lanes = Enumerable.Range(0, graph.Count)
            .Select(lane => (graph[lane].From, graph[lane].To))
            .Where(lane => graph.Roadmap.Graph.Neighbours(lane.From).Contains(lane.To))
            .Distinct()
            .ToList();
        var used = lanes.SelectMany(lane => new[] { lane.From, lane.To }).Distinct().Order().ToList();
        nodeOf = used.Index().ToDictionary(each => each.Item, each => each.Index);
        points = used.ConvertAll(vertex => graph.Roadmap.Vertices[vertex]);
        links = lanes.ConvertAll(lane => (nodeOf[lane.From], nodeOf[lane.To]));
        foreach (var place in sitePlaces)
            Join(place);
        List<LayoutNode> nodes = [.. points.Select((point, index) => new LayoutNode($"{index}", point))];
        Drawing = new Drawing(new Layout("", nodes, [.. links.Select(EdgeOf)]), places);
    }

    public Drawing Drawing { get; }

    /// <summary>The places that no straight line joins to the roadmap.</summary>
    public List<SitePlace> LeftOut { get; } = [];

    private LayoutEdge EdgeOf((int From, int To) link, int index)
    {
        var line = new Segment(points[link.From], points[link.To]);
        var top = terrain.Type.Motion.MaxSpeed;
        var speed = terrain.Rules.Stretches(line, top).Min(stretch => stretch.Speed);
        return new LayoutEdge($"{points.Count + index}", link.From, link.To, LayoutEdge.Straight(line))
        {
            MaxSpeed = speed < top ? speed : double.PositiveInfinity,
        };
    }

    private void Join(SitePlace place)
    {
        var gate = terrain.ApproachTo(place.Pose)?.From.Position ?? place.Pose.Position;
        var near = terrain.Graph.VerticesWithin(gate, terrain.Graph.LongRamp)
            .Where(nodeOf.ContainsKey)
            .Select(vertex => nodeOf[vertex])
            .Where(node => points[node].DistanceTo(gate) >= ShortestSpur)
            .OrderBy(node => points[node].DistanceTo(gate))
            .ToList();
        var waysIn = near.FindAll(node => Allows(points[node], gate));
        var waysOut = near.FindAll(node => Allows(gate, points[node]));
        if (waysIn is [] || waysOut is [])
        {
            LeftOut.Add(place);
            return;
        }
        var (from, to) = waysIn.Intersect(waysOut).Select(node => (node, node)).FirstOrDefault((waysIn[0], waysOut[0]));
        AddNode(gate, from, to);
        if (gate != place.Pose.Position)
            AddNode(place.Pose.Position, points.Count - 1, points.Count - 1);

        // In LIF a node's heading binds every vehicle that passes it, so only a dead end may have one.
        var isDeadEnd = from == to || gate != place.Pose.Position;
        places.Add(new DrawnPlace(place with { HasYaw = place.HasYaw && isDeadEnd }, $"{points.Count - 1}"));
    }

    private void AddNode(Point point, int from, int to)
    {
        links.Add((from, points.Count));
        links.Add((points.Count, to));
        points.Add(point);
    }

    private bool Allows(Point from, Point to)
    {
        var line = new Segment(from, to);
        return terrain.Gears.ToArray().Any(gear => terrain.Allows(Curve.Line(line, gear)));
    }
}

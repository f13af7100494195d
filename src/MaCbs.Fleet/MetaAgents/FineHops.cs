using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>
/// The hops of one robot on a fine state lattice through its origin. Lanes are a robot's width apart, so they miss
/// much of the room in a nook, and a knot that has no solution on them may have one here.
/// </summary>
internal sealed class FineHops : HopGraph
{
    private const double LeastPitch = 0.12;
    private const double PitchesInFootprint = 3;

    // A straight drive to the place begins within so many pitches of it.
    private const double LongestApproach = 6;

    private readonly Dictionary<Node, Spot> spots = [];
    private readonly Dictionary<Spot, Node> nodes = [];
    private readonly Pose frame;
    private readonly double pitch;

    public FineHops(PlannedRobot robot, CostToGo? toGo, Surroundings around) : base(robot.Graph, toGo, around)
    {
        pitch = Math.Max(LeastPitch, robot.Model.Footprint / PitchesInFootprint);
        frame = robot.Route.Stops[^1].Pose;
        if (!robot.Model.HasShape && Graph.VertexNear(frame.Position) is { } vertex)
            frame = frame with { Yaw = Graph.From(vertex).Select(lane => Graph[lane].Heading).FirstOrDefault() };
    }

    public override IEnumerable<Step> WaysOntoLanes(Spot spot)
    {
        if (Graph.Terrain.Rules.ClosedOn(new Segment(spot.Arrival.Way.To), Around.Closed) is not null)
            return [];
        var departures = new Successors(Maker, spot.Arrival.End, null, mayEnter: false).Departures(Around.Effort);
        return departures.Select(first => StepsFrom(first)[^1]);
    }

    /// <summary>A hop is one pitch, or as many as it takes to cross a zone without waiting.</summary>
    protected override List<Hop> HopsFrom(Spot spot)
    {
        if (!spot.IsOrigin && !nodes.ContainsKey(spot))
            return [];
        var first = nodes.GetValueOrDefault(spot);
        if (spot.IsOrigin)
            spots[first] = spot;
        List<Hop> found = [];
        HashSet<Node> passed = [first];
        var open = new Queue<(Node Node, Curve[] Way)>([(first, [])]);
        while (open.TryDequeue(out var visit))
        {
            found.AddRange(HopsToPlace(spot, visit.Node, visit.Way));
            foreach (var (next, line) in LinesFrom(visit.Node).Where(each => !passed.Contains(each.Next)))
            {
                passed.Add(next);
                var way = Joined(visit.Way, line);
                if (!Graph.Terrain.Rules.MayWaitAt(line.To.Position))
                    open.Enqueue((next, way));
                else if (StepsAlong(spot, way, line.To) is [.., var last] steps)
                    found.Add(HopOf(spot, SpotAt(next, last), steps));
            }
        }
        return found;
    }

    private static Curve[] Joined(Curve[] way, Curve line) =>
        way is [.. var before, var last] && last.To.Yaw == line.To.Yaw && last.Gear == line.Gear
            ? [.. before, last with { To = line.To }]
            : [.. way, line];

    private Pose PoseOf(Node node) =>
        frame.Compose(new Pose(node.X * pitch, node.Y * pitch, node.Facing * Math.PI / 2));

    private IEnumerable<(Node Next, Curve Line)> LinesFrom(Node node)
    {
        var start = PoseOf(node);
        foreach (var (gear, facing) in Graph.Terrain.Gears.ToArray()
            .SelectMany(_ => Enumerable.Range(0, 4), ValueTuple.Create))
        {
            var (x, y) = new Point(gear == Gear.Reverse ? -1 : 1, 0).Rotated(facing * Math.PI / 2);
            var next = new Node(node.X + (int)Math.Round(x), node.Y + (int)Math.Round(y), facing);
            var end = PoseOf(next);
            var line = new Curve(start with { Yaw = end.Yaw }, end, gear);
            Around.Effort.Spend(Effort.SightLine);
            if (Graph.Connectors.Allows(start, line, Around.Effort))
                yield return (Graph.Model.HasShape ? next : next with { Facing = 0 }, line);
        }
    }

    private IEnumerable<Hop> HopsToPlace(Spot from, Node node, Curve[] way)
    {
        var start = PoseOf(node);
        if (ToGo?.Place is not { } place
            || start.Position.DistanceTo(place.Position) / pitch is < 0.5 or > LongestApproach)
            yield break;
        foreach (var rest in Graph.Connectors.Direct(start, place, Around.Effort, mayShunt: false))
        {
            if (StepsAlong(from, [.. way, .. rest], place) is [.., var last] steps)
                yield return HopOf(from, PlaceAfter(last), steps);
        }
    }

    private Step[] StepsAlong(Spot from, Curve[] way, Pose end)
    {
        Around.Effort.Spend(4 * Effort.State * way.Length);
        return StepsFrom(Maker.After(from.Arrival.Heading, Maker.ToPlace(way, end)));
    }

    private Spot SpotAt(Node node, Step arrival)
    {
        if (spots.TryGetValue(node, out var spot))
            return spot;
        spot = NewSpot(arrival, StraightToPlace(arrival.Way.To));
        spots[node] = spot;
        nodes[spot] = node;
        return spot;
    }

    /// <summary>In pitches and quarter turns from the origin. A disc's facing is always 0.</summary>
    private readonly record struct Node(int X, int Y, int Facing);
}

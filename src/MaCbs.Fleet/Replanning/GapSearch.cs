using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Scheduling;

namespace MaCbs.Fleet.Replanning;

/// <summary>
/// Routes one robot over the roadmap through the gaps between the others' reservations, so that none of them is disturbed.
/// It is safe-interval path planning (Phillips and Likhachev 2011), in seconds.
/// </summary>
internal sealed class GapSearch(int robot, Roadmap roadmap, Floor floor, Reservations reservations, MotionLimits limits)
{
    private const double Instant = ShortcutSearch.Instant;
    private const int MostExpansions = 20_000;

    // Leaning towards the goal finds a route within a few per cent of the soonest in a small part of the time.
    private const double Greed = 1.15;

    // Nodes are the roadmap's vertices, and after them the points of the ramps.
    private readonly List<Point> rampPoints = [];
    private readonly Dictionary<int, List<int>> rampLinks = [];
    private readonly Dictionary<int, List<(double From, double Until)>> freeTimes = [];
    private readonly Dictionary<(int Node, double Until), double> earliest = [];
    private readonly PriorityQueue<Step, double> open = new();
    private readonly List<(double From, double Until)> barred = [];
    private double[] metresLeft = [];

    /// <summary>The visits from the origin to the goal, or with no goal to the first place where it can stay. Null if there is no way.</summary>
    /// <param name="origin">The end of the released part, and when it gets there.</param>
    /// <param name="heading">Its heading then.</param>
    /// <param name="goal">Where it must be able to stay.</param>
    /// <param name="standing">Where other robots stand or will, for the ramps to keep clear of if they can.</param>
    public List<Visit>? Find(Visit origin, double heading, Point? goal, IReadOnlyList<Segment> standing)
    {
        var (first, last) = (Join(origin.Position, standing), goal is { } end ? Join(end, standing) : (int?)null);
        if (goal?.DistanceTo(origin.Position) <= Floor.Tolerance)
            last = first;
        metresLeft = MetresTo(last);
        if (FreeTimes(first).Find(free => free.Until > origin.Arrival) is var (since, until) && since <= origin.Arrival + Instant)
            Reach(new Step(first, origin.Arrival, until, heading, null, 0));
        for (var expanded = 0; expanded < MostExpansions && open.TryDequeue(out var step, out _); expanded++)
        {
            if (double.IsPositiveInfinity(step.FreeUntil) && step.Node == (last ?? step.Node))
                return Trace(step);
            if (step.Arrival <= earliest[(step.Node, step.FreeUntil)])
                ForEachNeighbour(step.Node, next => Drive(step, next));
        }
        return null;
    }

    /// <summary>After <see cref="Find"/> with a goal: the shortest way there on an empty floor, or null if the walls allow none.</summary>
    public List<Point>? WayAlone()
    {
        var node = roadmap.Vertices.Count;
        if (double.IsPositiveInfinity(metresLeft[node]))
            return null;
        List<Point> way = [PositionOf(node)];
        while (metresLeft[node] > 0 && way.Count <= metresLeft.Length)
        {
            var (from, least) = (node, double.PositiveInfinity);
            ForEachNeighbour(from, next =>
            {
                if (metresLeft[next] < metresLeft[from] && metresLeft[next] + Length(from, next) is var metres && metres < least)
                    (node, least) = (next, metres);
            });
            way.Add(PositionOf(node));
        }
        return way;
    }

    private Point PositionOf(int node) => node < roadmap.Vertices.Count ? roadmap.Vertices[node] : rampPoints[node - roadmap.Vertices.Count];

    private double Length(int a, int b) => PositionOf(a).DistanceTo(PositionOf(b)) + Floor.Tolerance;

    private void ForEachNeighbour(int node, Action<int> visit)
    {
        foreach (var next in node < roadmap.Vertices.Count ? roadmap.Graph.Neighbours(node) : [])
            visit(next);
        rampLinks.GetValueOrDefault(node)?.ForEach(visit);
    }

    /// <summary>Makes a node of a place, with links to the vertices in sight, and a ramp in case there are none.</summary>
    private int Join(Point place, IReadOnlyList<Segment> standing)
    {
        var node = AddNode(place);
        var inSight = roadmap.VerticesAround(new Segment(place), 2 * roadmap.Pitch, [])
            .FindAll(vertex => new Segment(place, roadmap.Vertices[vertex]) is { Length: <= Route.LongestMove } link && floor.Fits(link));
        inSight.ForEach(vertex => Link(node, vertex));
        var ramps = new Ramps(roadmap, floor);
        if (inSight.Count < 2 && (ramps.Find(place, _ => true, standing, false) ?? ramps.Find(place, _ => true, [], false)) is { } ramp)
        {
            var previous = node;
            foreach (var point in ramp.Points.Subdivided(Route.LongestMove).Skip(1).SkipLast(1))
                Link(previous, previous = AddNode(point));
            Link(previous, ramp.Vertex);
        }
        return node;
    }

    private int AddNode(Point point)
    {
        rampPoints.Add(point);
        return roadmap.Vertices.Count + rampPoints.Count - 1;
    }

    private void Link(int a, int b)
    {
        foreach (var (from, to) in (ReadOnlySpan<(int, int)>)[(a, b), (b, a)])
            (rampLinks.GetValueOrDefault(from) ?? (rampLinks[from] = [])).Add(to);
    }

    private double[] MetresTo(int? goal)
    {
        var metres = new double[roadmap.Vertices.Count + rampPoints.Count];
        if (goal is not { } source)
            return metres;
        Array.Fill(metres, double.PositiveInfinity);
        var queue = new PriorityQueue<int, double>([(source, metres[source] = 0)]);
        var node = source;
        Action<int> relax = next =>
        {
            if (metres[node] + Length(node, next) is var further && further < metres[next])
                queue.Enqueue(next, metres[next] = further);
        };
        while (queue.TryDequeue(out node, out var known))
        {
            if (known == metres[node])
                ForEachNeighbour(node, relax);
        }
        return metres;
    }

    private List<(double From, double Until)> FreeTimes(int node)
    {
        if (freeTimes.TryGetValue(node, out var free))
            return free;
        (free, var since) = ([], 0.0);
        foreach (var other in reservations.Against(robot, new Segment(PositionOf(node)), 0).OrderBy(other => other.From))
        {
            if (other.From > since)
                free.Add((since, other.From));
            since = Math.Max(since, other.Until);
        }
        if (double.IsFinite(since))
            free.Add((since, double.PositiveInfinity));
        return freeTimes[node] = free;
    }

    /// <summary>Reaches each free time of the next node by the earliest departure that meets nobody on the way.</summary>
    private void Drive(Step from, int node)
    {
        var move = new Segment(PositionOf(from.Node), PositionOf(node));
        var heading = Route.HeadingAfter(move, from.Heading);
        var turn = limits.TurnTime(from.Heading, heading);
        var ready = from.Arrival + turn;
        var duration = Instant + (move.Length / limits.MaxSpeed) + (turn > 0 || from.Previous is null ? limits.MaxSpeed / limits.MaxAcceleration : 0);
        var isBarredKnown = false;
        foreach (var (since, until) in FreeTimes(node))
        {
            var (departure, latest) = (Math.Max(ready, since), Math.Min(from.FreeUntil, until) - duration);
            if (departure > latest || departure + duration >= earliest.GetValueOrDefault((node, until), double.PositiveInfinity))
                continue;
            if (!isBarredKnown)
            {
                barred.Clear();
                reservations.Against(robot, move, ready).ForEach(other => barred.Add((other.From - duration, other.Until)));
                barred.Sort();
                isBarredKnown = true;
            }
            foreach (var (barredFrom, barredUntil) in barred)
                departure = departure > barredFrom && departure < barredUntil ? barredUntil : departure;
            if (departure <= latest && double.IsFinite(departure))
                Reach(new Step(node, departure + duration, until, heading, from, departure));
        }
    }

    private void Reach(Step step)
    {
        if (double.IsPositiveInfinity(metresLeft[step.Node]) || step.Arrival >= earliest.GetValueOrDefault((step.Node, step.FreeUntil), double.PositiveInfinity))
            return;
        earliest[(step.Node, step.FreeUntil)] = step.Arrival;
        open.Enqueue(step, step.Arrival + (Greed * metresLeft[step.Node] / limits.MaxSpeed));
    }

    private List<Visit> Trace(Step last)
    {
        List<Visit> visits = [];
        for (var (step, departure) = (last, last.Arrival); ; (step, departure) = (step.Previous, step.SetOff))
        {
            visits.Add(new Visit(PositionOf(step.Node), step.Arrival, departure));
            if (step.Previous is null)
                break;
            // A long edge is driven in pieces, each within the time that was checked for the whole.
            List<Segment> pieces = [.. new Segment(PositionOf(step.Previous.Node), PositionOf(step.Node)).Pieces(Route.LongestMove)];
            for (var piece = pieces.Count - 1; piece > 0; piece--)
            {
                var time = double.Lerp(step.SetOff, step.Arrival, (double)piece / pieces.Count);
                visits.Add(new Visit(pieces[piece].From, time, time));
            }
        }
        visits.Reverse();
        return visits;
    }

    /// <summary>The robot on a node, where it may stay until <paramref name="FreeUntil"/>. It left the previous one at <paramref name="SetOff"/>.</summary>
    private sealed record Step(int Node, double Arrival, double FreeUntil, double Heading, Step? Previous, double SetOff);
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>The seconds that a robot alone needs to one place, with its stops and turns, from the end of any lane.</summary>
/// <remarks>
/// It searches backwards from the place, only as far as it is asked. The search goes in waves of about one lane, as
/// delta-stepping does (Meyer and Sanders, 2003), which gives the costs of Dijkstra's search without its heap.
/// On a large floor the waves lean towards the robot, as A* does, so that most of the floor is never searched.
/// </remarks>
internal sealed class CostToGo
{
    /// <summary>What entering a closed zone counts for. So any way round is better, and without one a robot still drives up.</summary>
    public const double ClosedPenalty = 10_000;

    // With fewer lanes, the whole floor is soon searched.
    private const int LeastLanesToLean = 30_000;

    // The share of the least seconds from the robot that counts. It is below 1, so that no wave runs far along an aisle.
    private const float Leaning = 0.9f;

    private const long BytesOfRamps = 16_384;
    private const long BytesOfOffer = 12;

    private readonly MotionGraph graph;
    private readonly RobotModel model;
    private readonly IReadOnlySet<string> closed;
    private readonly Effort effort;
    private readonly (Landmarks Landmarks, int Vertex)? asker;
    private readonly LaneTable seconds;
    private readonly List<Offer> open = [];
    private readonly Dictionary<int, (Curve[] Curves, double Seconds)[]> ramps = [];

    // Every cost is final whose priority is at most so many seconds.
    private float radius;

    /// <param name="asker">Where most costs will be asked for, or null. It changes the work, and no cost.</param>
    public CostToGo(MotionGraph graph, Pose place, IReadOnlySet<string> closed, Effort effort, Point? asker = null)
    {
        this.graph = graph;
        this.closed = closed;
        this.effort = effort;
        if (graph.Count >= LeastLanesToLean && asker is { } point && graph.VertexNear(point) is { } near)
            this.asker = (graph.Landmarks, near);
        model = graph.Model;
        Place = place;
        Cabin = graph.Terrain.Rules.CabinAt(place.Position);
        seconds = graph.NewTable();
        foreach (var (curves, vertex) in graph.Connectors.To(place, graph.LongRamp, effort))
        {
            var along = Along(curves);
            ramps[vertex] = [.. RampsFrom(vertex), (curves, along)];
            Reach(vertex, curves[0].From.Yaw, curves[0].Gear, along, wave: null);
        }
    }

    public Pose Place { get; }

    /// <summary>The lift's shaft that the place is in, or null. No way leads through another.</summary>
    public Threshold? Cabin { get; }

    /// <summary>About its memory, which grows as it is asked.</summary>
    public long Bytes => BytesOfRamps + seconds.Bytes + (BytesOfOffer * open.Capacity);

    /// <summary>The ways from a vertex to the place, with the seconds from their release until the robot has settled there.</summary>
    public (Curve[] Curves, double Seconds)[] RampsFrom(int vertex) =>
        ramps.TryGetValue(vertex, out var found) ? found : [];

    /// <summary>From the arrival at the end of a lane. Infinite if the place cannot be reached.</summary>
    public double After(int lane) => After(lane, double.PositiveInfinity);

    /// <summary>From the arrival at a vertex with some heading.</summary>
    public double From(int vertex, double heading, Gear gear) => From(vertex, heading, gear, needsRoom: true);

    /// <summary>Like that, as if the walls left room for any turn there, which takes long to find out.</summary>
    public double AtLeastFrom(int vertex, double heading, Gear gear) => From(vertex, heading, gear, needsRoom: false);

    /// <summary>From the arrival at a vertex with the best heading.</summary>
    public double From(int vertex)
    {
        var best = double.PositiveInfinity;
        foreach (var lane in graph.Into(vertex))
            best = Math.Min(best, After(lane, best));
        return best;
    }

    /// <summary>A lane's cost if that is below some seconds, and otherwise any that is not.</summary>
    private double After(int lane, double toBeat)
    {
        var lean = LeanAt(graph[lane].To);
        while (seconds[lane] + lean > radius && radius < toBeat + lean && open.Count > 0)
            Spread();
        return seconds[lane];
    }

    private double From(int vertex, double heading, Gear gear, bool needsRoom)
    {
        var best = double.PositiveInfinity;
        foreach (var (curves, along) in RampsFrom(vertex))
        {
            var total = model.Pause(heading, gear, curves[0].From.Yaw, curves[0].Gear) + along;
            if (total < best && CanTurnTo(curves[0].From.Yaw))
                best = total;
        }

        for (var lane = graph.FirstFrom(vertex); lane < graph.FirstFrom(vertex + 1); lane++)
        {
            if (!graph.MayTurn(vertex, heading, graph[lane].Heading))
                continue;
            var toEnd = model.Pause(heading, gear, graph[lane].Heading, graph[lane].Gear) + Seconds(lane);
            var total = toEnd + After(lane, best - toEnd);
            if (total < best && CanTurnTo(graph[lane].Heading))
                best = total;
        }

        return best;

        bool CanTurnTo(double next) =>
            needsRoom ? graph.CanTurn(vertex, heading, next) : graph.MayTurn(vertex, heading, next);
    }

    /// <summary>What a cost at a vertex adds for its priority: fewer seconds than any way from the asker takes.</summary>
    private float LeanAt(int vertex) => asker is var (landmarks, from) ? Leaning * landmarks.LeastSeconds(from, vertex) : 0;

    private double Along(Curve[] curves) => graph.Terrain.Seconds(curves) + model.Settle(curves[^1].To.Yaw, Place) + Penalty(curves);

    private double Seconds(int lane) => graph.CabinEnteredBy(lane) is { } cabin && cabin != Cabin
        ? double.PositiveInfinity
        : graph[lane].Seconds + graph[lane].Price + (closed.Count == 0 ? 0 : Penalty(graph.CurvesOf(lane)));

    private double Penalty(Curve[] curves) =>
        closed.Count > 0 && graph.ChordsOf(curves).Any(way => graph.Terrain.Rules.ClosedTo(way, closed) is not null) ? ClosedPenalty : 0;

    /// <summary>Settles the next wave. A lane whose cost falls meanwhile is put last, and taken again.</summary>
    private void Spread()
    {
        var nearest = float.PositiveInfinity;
        foreach (var entry in open)
            nearest = float.MinNative(nearest, entry.Priority);
        radius = nearest + (float)model.Cruise(graph.Roadmap.Pitch);

        Queue<Offer> wave = [];
        var kept = 0;
        for (var index = 0; index < open.Count; index++)
        {
            if (open[index].Priority <= radius)
            {
                wave.Enqueue(open[index]);
                continue;
            }
            open[kept] = open[index];
            kept++;
        }
        open.RemoveRange(kept, open.Count - kept);
        while (wave.TryDequeue(out var offer))
            Settle(offer, wave);
        if (open.Count == 0)
            open.TrimExcess();
    }

    private void Settle(Offer offer, Queue<Offer> wave)
    {
        var (lane, after, _) = offer;
        if (after != seconds[lane])
            return;
        effort.Spend(Effort.Lane);
        Reach(graph[lane].From, graph[lane].Heading, graph[lane].Gear, after + Seconds(lane), wave);
    }

    /// <summary>Offers the lanes into a vertex a way on, which leaves with this heading and takes these seconds.</summary>
    private void Reach(int vertex, double heading, Gear gear, double onward, Queue<Offer>? wave)
    {
        var least = (float)(onward - model.Lead);
        var lean = LeanAt(vertex);
        foreach (var inward in graph.Into(vertex))
        {
            var known = seconds[inward];
            if (least >= known)
                continue;
            ref readonly var lane = ref graph[inward];
            var total = (float)(model.Pause(lane.EndHeading, lane.Gear, heading, gear) + onward);
            if (total >= known || !graph.CanTurn(vertex, lane.EndHeading, heading))
                continue;
            seconds[inward] = total;
            var offer = new Offer(inward, total, total + lean);
            if (wave is not null && offer.Priority <= radius)
                wave.Enqueue(offer);
            else
                open.Add(offer);
        }
    }

    private readonly record struct Offer(int Lane, float Seconds, float Priority);
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>The seconds that a robot alone needs to one place, with its stops and turns, from the end of any lane.</summary>
/// <remarks>It searches backwards from the place, only as far as it is asked.</remarks>
internal sealed class CostToGo
{
    /// <summary>What entering a closed zone counts for. So any way round is better, and without one a robot still drives up.</summary>
    public const double ClosedPenalty = 10_000;

    private readonly MotionGraph graph;
    private readonly RobotModel model;
    private readonly IReadOnlySet<string> closed;
    private readonly Effort effort;
    private readonly float[] seconds;
    private readonly PriorityQueue<int, float> open = new();
    private readonly Dictionary<int, (Curve[] Curves, double Seconds)[]> ramps = [];
    private float radius;

    /// <param name="discarded">One that is no longer used, whose memory this takes over if it fits.</param>
    public CostToGo(MotionGraph graph, Pose place, IReadOnlySet<string> closed, Effort effort, CostToGo? discarded = null)
    {
        this.graph = graph;
        this.closed = closed;
        this.effort = effort;
        model = graph.Model;
        Place = place;
        Cabin = graph.Terrain.Rules.CabinAt(place.Position);
        seconds = discarded is { IsLent: false } && discarded.graph == graph ? discarded.seconds : new float[graph.Count];
        Array.Fill(seconds, float.PositiveInfinity);
        foreach (var (curves, vertex) in graph.Connectors.To(place, graph.LongRamp, effort))
        {
            var along = Along(curves);
            ramps[vertex] = [.. RampsFrom(vertex), (curves, along)];
            Reach(vertex, curves[0].From.Yaw, curves[0].Gear, along);
        }
    }

    public Pose Place { get; }

    /// <summary>The lift's shaft that the place is in, or null. No way leads through another.</summary>
    public Threshold? Cabin { get; }

    /// <summary>Whether a search may still use it after it is discarded.</summary>
    public bool IsLent { get; set; }

    /// <summary>The ways from a vertex to the place, with the seconds from their release until the robot has settled there.</summary>
    public (Curve[] Curves, double Seconds)[] RampsFrom(int vertex) => ramps.GetValueOrDefault(vertex, []);

    /// <summary>From the arrival at the end of a lane. Infinite if the place cannot be reached.</summary>
    public double After(int lane)
    {
        while (seconds[lane] > radius && open.Count > 0)
            Expand();
        return seconds[lane];
    }

    /// <summary>From the arrival at a vertex with some heading.</summary>
    public double From(int vertex, double heading, Gear gear)
    {
        var best = double.PositiveInfinity;
        foreach (var (curves, along) in RampsFrom(vertex))
            best = Math.Min(best, graph.Pause(vertex, heading, gear, curves[0].From.Yaw, curves[0].Gear) + along);
        for (var lane = graph.FirstFrom(vertex); lane < graph.FirstFrom(vertex + 1); lane++)
        {
            var pause = graph.Pause(vertex, heading, gear, graph[lane].Heading, graph[lane].Gear);
            if (double.IsFinite(pause))
                best = Math.Min(best, pause + Seconds(lane) + After(lane));
        }
        return best;
    }

    /// <summary>From the arrival at a vertex with the best heading.</summary>
    public double From(int vertex)
    {
        var best = double.PositiveInfinity;
        foreach (var lane in graph.Into(vertex))
            best = Math.Min(best, After(lane));
        return best;
    }

    private double Along(Curve[] curves) => graph.Terrain.Seconds(curves) + model.Settle(curves[^1].To.Yaw, Place) + Penalty(curves);

    private double Seconds(int lane) => graph.CabinEnteredBy(lane) is { } cabin && cabin != Cabin
        ? double.PositiveInfinity
        : graph[lane].Seconds + graph[lane].Price + (closed.Count == 0 ? 0 : Penalty(graph.CurvesOf(lane)));

    private double Penalty(Curve[] curves) =>
        closed.Count > 0 && graph.ChordsOf(curves).Any(way => graph.Terrain.Rules.ClosedTo(way, closed) is not null) ? ClosedPenalty : 0;

    private void Expand()
    {
        open.TryDequeue(out var lane, out radius);
        if (radius > seconds[lane])
            return;
        effort.Spend(Effort.Lane);
        Reach(graph[lane].From, graph[lane].Heading, graph[lane].Gear, radius + Seconds(lane));
        if (open.Count == 0)
            open.TrimExcess();
    }

    /// <summary>Offers the lanes into a vertex a way on, which leaves with this heading and takes these seconds.</summary>
    private void Reach(int vertex, double heading, Gear gear, double onward)
    {
        var least = (float)(onward - model.Lead);
        foreach (var inward in graph.Into(vertex))
        {
            if (least >= seconds[inward])
                continue;
            var total = (float)(graph.Pause(vertex, graph[inward].EndHeading, graph[inward].Gear, heading, gear) + onward);
            if (total >= seconds[inward])
                continue;
            seconds[inward] = total;
            open.Enqueue(inward, total);
        }
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Planning;

/// <summary>The seconds that a robot alone needs to one place, with its stops and turns, from the end of any lane.</summary>
/// <remarks>It searches backwards from the place, only as far as it is asked.</remarks>
internal sealed class CostToGo
{
    private readonly Lanes lanes;
    private readonly RobotModel model;
    private readonly Effort effort;
    private readonly float[] seconds;
    private readonly PriorityQueue<int, float> open = new();
    private readonly Dictionary<int, Point[]> ramps = [];
    private float radius;

    public CostToGo(Lanes lanes, RobotModel model, Pose place, Effort effort)
    {
        this.lanes = lanes;
        this.model = model;
        this.effort = effort;
        Place = place;
        seconds = new float[lanes.Count];
        Array.Fill(seconds, float.PositiveInfinity);
        FindRamps();
        foreach (var (vertex, ramp) in ramps)
        {
            var heading = (ramp[1] - ramp[0]).Heading;
            Reach(vertex, heading, Along(ramp));
        }
    }

    public Pose Place { get; }

    /// <summary>The points of the way from a vertex to the place, if it has one of its own.</summary>
    public Point[]? RampFrom(int vertex) => ramps.GetValueOrDefault(vertex);

    /// <summary>From the release of a ramp's first move until the robot has settled at the place.</summary>
    public double Along(ReadOnlySpan<Point> ramp)
    {
        var total = 0.0;
        var heading = 0.0;
        for (var point = 1; point < ramp.Length; point++)
        {
            var move = ramp[point] - ramp[point - 1];
            total += model.Drive(move.Length) + (point == 1 ? 0 : model.Pause(heading, move.Heading));
            heading = move.Heading;
        }
        return total + model.Settle(heading, Place);
    }

    /// <summary>From the arrival at the end of a lane. Infinite if the place cannot be reached.</summary>
    public double After(int lane)
    {
        while (seconds[lane] > radius && open.Count > 0)
            Expand();
        return seconds[lane];
    }

    /// <summary>From the arrival at a vertex with some heading.</summary>
    public double From(int vertex, double heading)
    {
        var best = double.PositiveInfinity;
        if (RampFrom(vertex) is { } ramp)
            best = model.Pause(heading, (ramp[1] - ramp[0]).Heading) + Along(ramp);
        for (var lane = lanes.FirstFrom(vertex); lane < lanes.FirstFrom(vertex + 1); lane++)
        {
            var onLane = model.Pause(heading, lanes[lane].Heading) + model.Drive(lanes[lane].Length);
            best = Math.Min(best, onLane + After(lane));
        }
        return best;
    }

    /// <summary>From the arrival at a vertex with the best heading.</summary>
    public double From(int vertex)
    {
        var best = double.PositiveInfinity;
        for (var lane = lanes.FirstFrom(vertex); lane < lanes.FirstFrom(vertex + 1); lane++)
            best = Math.Min(best, After(lanes[lane].Reverse));
        return best;
    }

    private void FindRamps()
    {
        var place = Place.Position;
        var roadmap = lanes.Roadmap;
        foreach (var vertex in lanes.VerticesWithin(place, lanes.LongRamp))
        {
            var ramp = new Segment(roadmap.Vertices[vertex], place);
            effort.Spend(Effort.SightLine);
            if (ramp.Length > Floors.Floor.Tolerance && lanes.Floor.Fits(ramp))
                ramps[vertex] = [ramp.From, place];
        }
        if (ramps.Keys.Any(vertex => roadmap.Graph.Degree(vertex) > 0))
            return;
        var bent = new Ramps(roadmap, lanes.Floor).Find(place, vertex => roadmap.Graph.Degree(vertex) > 0, [], false);
        if (bent is not null && bent.Points.Segments().All(move => move.Length > Floors.Floor.Tolerance))
            ramps[bent.Vertex] = [.. bent.Points.Reverse()];
    }

    private void Expand()
    {
        open.TryDequeue(out var lane, out radius);
        if (radius > seconds[lane])
            return;
        effort.Spend(Effort.Lane);
        Reach(lanes[lane].From, lanes[lane].Heading, radius + model.Drive(lanes[lane].Length));
        if (open.Count == 0)
            open.TrimExcess();
    }

    /// <summary>Offers the lanes into a vertex a way on, which leaves with this heading and takes these seconds.</summary>
    private void Reach(int vertex, double heading, double onward)
    {
        for (var outward = lanes.FirstFrom(vertex); outward < lanes.FirstFrom(vertex + 1); outward++)
        {
            var inward = lanes[outward].Reverse;
            var total = (float)(model.Pause(lanes[inward].Heading, heading) + onward);
            if (total >= seconds[inward])
                continue;
            seconds[inward] = total;
            open.Enqueue(inward, total);
        }
    }
}

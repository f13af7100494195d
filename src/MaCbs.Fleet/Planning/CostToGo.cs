namespace MaCbs.Fleet.Planning;

/// <summary>The seconds that a robot alone needs to one place, with its stops and turns, from the end of any lane.</summary>
/// <remarks>It searches backwards from the place, only as far as it is asked.</remarks>
internal sealed class CostToGo
{
    /// <summary>What entering a closed zone counts for. So any way round is better, and without one a robot still drives up.</summary>
    public const double ClosedPenalty = 10_000;

    private readonly Lanes lanes;
    private readonly RobotModel model;
    private readonly IReadOnlySet<string> closed;
    private readonly Effort effort;
    private readonly float[] seconds;
    private readonly PriorityQueue<int, float> open = new();
    private readonly Dictionary<int, (Run[] Runs, double Seconds)[]> ramps = [];
    private float radius;

    /// <param name="discarded">One that is no longer used, whose memory this takes over if it fits.</param>
    public CostToGo(Lanes lanes, Pose place, IReadOnlySet<string> closed, Effort effort, CostToGo? discarded = null)
    {
        this.lanes = lanes;
        this.closed = closed;
        this.effort = effort;
        model = lanes.Model;
        Place = place;
        seconds = discarded?.lanes == lanes ? discarded.seconds : new float[lanes.Count];
        Array.Fill(seconds, float.PositiveInfinity);
        foreach (var (runs, vertex) in Slipways.To(place, lanes, effort))
        {
            var along = Along(runs);
            ramps[vertex] = [.. RampsFrom(vertex), (runs, along)];
            Reach(vertex, runs[0].Heading, runs[0].Gear, along);
        }
    }

    public Pose Place { get; }

    /// <summary>The ways from a vertex to the place, with the seconds from their release until the robot has settled there.</summary>
    public (Run[] Runs, double Seconds)[] RampsFrom(int vertex) => ramps.GetValueOrDefault(vertex, []);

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
        foreach (var (runs, along) in RampsFrom(vertex))
            best = Math.Min(best, lanes.Pause(vertex, heading, gear, runs[0].Heading, runs[0].Gear) + along);
        for (var lane = lanes.FirstFrom(vertex); lane < lanes.FirstFrom(vertex + 1); lane++)
        {
            var pause = lanes.Pause(vertex, heading, gear, lanes[lane].Heading, lanes[lane].Gear);
            if (double.IsFinite(pause))
                best = Math.Min(best, pause + Seconds(lane) + After(lane));
        }
        return best;
    }

    /// <summary>From the arrival at a vertex with the best heading.</summary>
    public double From(int vertex)
    {
        var best = double.PositiveInfinity;
        foreach (var lane in lanes.Into(vertex))
            best = Math.Min(best, After(lane));
        return best;
    }

    private double Along(Run[] runs)
    {
        var total = model.Settle(runs[^1].Heading, Place);
        for (var run = 0; run < runs.Length; run++)
        {
            total += lanes.Terrain.Seconds(runs[run]) + Penalty(runs[run].Way);
            if (run > 0)
                total += model.Pause(runs[run - 1].Heading, runs[run - 1].Gear, runs[run].Heading, runs[run].Gear);
        }
        return total;
    }

    private double Seconds(int lane) => lanes[lane].Seconds + (closed.Count == 0 ? 0 : Penalty(lanes.RunOf(lane).Way));

    private double Penalty(Segment way) => lanes.Terrain.Rules.ClosedTo(way, closed) is null ? 0 : ClosedPenalty;

    private void Expand()
    {
        open.TryDequeue(out var lane, out radius);
        if (radius > seconds[lane])
            return;
        effort.Spend(Effort.Lane);
        Reach(lanes[lane].From, lanes[lane].Heading, lanes[lane].Gear, radius + Seconds(lane));
        if (open.Count == 0)
            open.TrimExcess();
    }

    /// <summary>Offers the lanes into a vertex a way on, which leaves with this heading and takes these seconds.</summary>
    private void Reach(int vertex, double heading, Gear gear, double onward)
    {
        var least = (float)(onward - model.Lead);
        foreach (var inward in lanes.Into(vertex))
        {
            if (least >= seconds[inward])
                continue;
            var total = (float)(lanes.Pause(vertex, lanes[inward].Heading, lanes[inward].Gear, heading, gear) + onward);
            if (total >= seconds[inward])
                continue;
            seconds[inward] = total;
            open.Enqueue(inward, total);
        }
    }
}

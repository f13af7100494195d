using System.Collections.Concurrent;
using MaCbs.Fleet.Floors;

namespace MaCbs.Fleet.Planning;

/// <summary>One way to drive an edge of the roadmap.</summary>
/// <param name="From">The vertex that it leaves.</param>
/// <param name="To">The vertex that it leads to.</param>
/// <param name="Gear">Forward or reverse.</param>
/// <param name="Heading">Where the robot faces.</param>
/// <param name="Seconds">From its release to the arrival at its end.</param>
internal readonly record struct Lane(int From, int To, Gear Gear, double Heading, double Seconds);

/// <summary>The drives that walls and one-way zones allow a type on a roadmap, numbered by the vertex that they leave.</summary>
/// <remarks>Any number of threads may use it.</remarks>
internal sealed class Lanes
{
    private readonly int[] firstLane;
    private readonly Lane[] lanes;
    private readonly int[] firstInward;
    private readonly int[] inward;
    private readonly bool[]? isTight;
    private readonly ConcurrentDictionary<(int Vertex, double From, double To), bool> turns = [];
    private readonly Lazy<bool[]>? leadsBack;

    public Lanes(Terrain terrain, Roadmap roadmap)
    {
        Terrain = terrain;
        Model = terrain.Model;
        Roadmap = roadmap;
        LongestMove = Math.Min(Segment.LongestMove, 1.15 * roadmap.Pitch);
        ShortRamp = 2.3 * roadmap.Pitch;
        LongRamp = (terrain.Fit is null ? 8 : 5) * roadmap.Pitch;
        var count = roadmap.Graph.VertexCount;
        firstLane = new int[count + 1];
        List<Lane> found = [];
        for (var vertex = 0; vertex < count; vertex++)
        {
            AddLanesFrom(vertex, found);
            firstLane[vertex + 1] = found.Count;
        }
        lanes = [.. found];
        (firstInward, inward) = IndexByEnd(lanes, count);
        if (terrain.Fit is { } fit)
            isTight = [.. roadmap.Vertices.Select(vertex => !fit.CanTurnRound(vertex))];
        if (terrain.Fit is not null || terrain.Rules.HasOneWay)
            leadsBack = new(() => new Circuits(Count, Onward).LeadingToLargest());
    }

    public Terrain Terrain { get; }

    public RobotModel Model { get; }

    public Roadmap Roadmap { get; }

    public Floor Floor => Terrain.Floor;

    /// <summary>A longer way is split, so that its space is freed bit by bit.</summary>
    public double LongestMove { get; }

    /// <summary>The most metres of a straight ramp onto the lanes, for a robot that only makes way.</summary>
    public double ShortRamp { get; }

    /// <summary>The most metres of a straight ramp between the lanes and the start or the end of a trip.</summary>
    public double LongRamp { get; private set; }

    public int Count => lanes.Length;

    public ref readonly Lane this[int lane] => ref lanes[lane];

    public Lanes WithShortRamps()
    {
        var copy = (Lanes)MemberwiseClone();
        copy.LongRamp = ShortRamp;
        return copy;
    }

    /// <summary>The lanes that leave a vertex run from its first up to the first of the next vertex.</summary>
    public int FirstFrom(int vertex) => firstLane[vertex];

    public ReadOnlySpan<int> Into(int vertex) => inward.AsSpan(firstInward[vertex]..firstInward[vertex + 1]);

    public Run RunOf(int lane) => new(Roadmap.Between(lanes[lane].From, lanes[lane].To), lanes[lane].Gear);

    public bool CanTurn(int vertex, double from, double to) =>
        isTight is null || !isTight[vertex] || Model.Turn(from, to) == 0 || turns.GetOrAdd((vertex, from, to), HasRoomFor);

    /// <summary>As the model's, but infinite where the walls leave no room for the turn.</summary>
    public double Pause(int vertex, double from, Gear arriving, double to, Gear leaving) =>
        CanTurn(vertex, from, to) ? Model.Pause(from, arriving, to, leaving) : double.PositiveInfinity;

    /// <summary>Whether a robot that comes to a vertex can get back to most of the floor, and is not in a trap.</summary>
    public bool LeadsBack(int vertex, double heading) => leadsBack is null
        || From(vertex).Any(lane => leadsBack.Value[lane] && CanTurn(vertex, heading, lanes[lane].Heading));

    public List<int> VerticesWithin(Point point, double range) =>
        Roadmap.VerticesAround(new Segment(point), range, []).FindAll(vertex => Roadmap.Vertices[vertex].DistanceTo(point) <= range);

    /// <summary>The nearest vertex within two lanes' pitch that can be driven to in a straight line.</summary>
    public int? VertexNear(Point point) => VerticesWithin(point, 2 * Roadmap.Pitch)
        .OrderBy(vertex => Roadmap.Vertices[vertex].DistanceTo(point))
        .Cast<int?>()
        .FirstOrDefault(vertex => Floor.Fits(new Segment(point, Roadmap.Vertices[vertex!.Value])));

    public IEnumerable<int> From(int vertex) => Enumerable.Range(firstLane[vertex], firstLane[vertex + 1] - firstLane[vertex]);

    /// <summary>The lanes that a robot can take next.</summary>
    public IEnumerable<int> Onward(int lane) => From(lanes[lane].To).Where(next => CanTurn(lanes[lane].To, lanes[lane].Heading, lanes[next].Heading));

    private static (int[] First, int[] Lanes) IndexByEnd(Lane[] lanes, int vertexCount)
    {
        var first = new int[vertexCount + 1];
        foreach (var lane in lanes)
            first[lane.To + 1]++;
        for (var vertex = 0; vertex < vertexCount; vertex++)
            first[vertex + 1] += first[vertex];
        var next = first[..];
        var byEnd = new int[lanes.Length];
        for (var lane = 0; lane < lanes.Length; lane++)
        {
            byEnd[next[lanes[lane].To]] = lane;
            next[lanes[lane].To]++;
        }
        return (first, byEnd);
    }

    private bool HasRoomFor((int Vertex, double From, double To) turn)
    {
        var point = Roadmap.Vertices[turn.Vertex];
        return Terrain.Fit!.TurnTo(new Pose(point.X, point.Y, turn.From), turn.To) is not null;
    }

    private void AddLanesFrom(int vertex, List<Lane> found)
    {
        foreach (var to in Roadmap.Graph.Neighbours(vertex))
        {
            foreach (var gear in Terrain.Gears)
            {
                var run = new Run(Roadmap.Between(vertex, to), gear);
                if ((Terrain.Fit is null || Terrain.Fits(run)) && Terrain.Rules.OneWayAgainst(run.Way) is null)
                    found.Add(new Lane(vertex, to, gear, run.Heading, Terrain.Seconds(run)));
            }
        }
    }
}

using MaCbs.Fleet.Floors;

namespace MaCbs.Fleet.Planning;

/// <summary>One direction of an edge of the roadmap.</summary>
/// <param name="From">The vertex that it leaves.</param>
/// <param name="To">The vertex that it leads to.</param>
/// <param name="Reverse">The number of the lane that runs the other way.</param>
/// <param name="Heading">Its direction.</param>
/// <param name="Length">Its metres.</param>
internal readonly record struct Lane(int From, int To, int Reverse, double Heading, double Length);

/// <summary>The roadmap as directed lanes, numbered by the vertex that they leave.</summary>
internal sealed class Lanes
{
    private readonly int[] firstLane;
    private readonly Lane[] lanes;
    private readonly List<int> found = [];

    public Lanes(Roadmap roadmap, Floor floor, bool hasLongRamps)
    {
        Roadmap = roadmap;
        Floor = floor;
        LongestMove = Math.Min(Segment.LongestMove, 1.15 * roadmap.Pitch);
        ShortRamp = 2.3 * roadmap.Pitch;
        LongRamp = hasLongRamps ? 8 * roadmap.Pitch : ShortRamp;
        var graph = roadmap.Graph;
        firstLane = new int[graph.VertexCount + 1];
        for (var vertex = 0; vertex < graph.VertexCount; vertex++)
            firstLane[vertex + 1] = firstLane[vertex] + graph.Neighbours(vertex).Length;
        lanes = new Lane[firstLane[^1]];
        for (var from = 0; from < graph.VertexCount; from++)
        {
            var lane = firstLane[from];
            foreach (var to in graph.Neighbours(from))
            {
                var along = roadmap.Vertices[to] - roadmap.Vertices[from];
                var reverse = firstLane[to] + graph.Neighbours(to).IndexOf(from);
                lanes[lane] = new Lane(from, to, reverse, along.Heading, along.Length);
                lane++;
            }
        }
    }

    public Roadmap Roadmap { get; }

    public Floor Floor { get; }

    /// <summary>A longer way is split, so that its space is freed bit by bit.</summary>
    public double LongestMove { get; }

    /// <summary>The most metres of a straight ramp onto the lanes, for a robot that only makes way.</summary>
    public double ShortRamp { get; }

    /// <summary>The most metres of a straight ramp between the lanes and the start or the end of a trip.</summary>
    public double LongRamp { get; }

    public int Count => lanes.Length;

    public ref readonly Lane this[int lane] => ref lanes[lane];

    /// <summary>The lanes that leave a vertex run from its first up to the first of the next vertex.</summary>
    public int FirstFrom(int vertex) => firstLane[vertex];

    public List<int> VerticesWithin(Point point, double range) =>
        Roadmap.VerticesAround(new Segment(point), range, found)
            .FindAll(vertex => Roadmap.Vertices[vertex].DistanceTo(point) <= range);

    /// <summary>The nearest vertex within two lanes' pitch that can be driven to in a straight line.</summary>
    public int? VertexNear(Point point) => VerticesWithin(point, 2 * Roadmap.Pitch)
        .OrderBy(vertex => Roadmap.Vertices[vertex].DistanceTo(point))
        .Cast<int?>()
        .FirstOrDefault(vertex => Floor.Fits(new Segment(point, Roadmap.Vertices[vertex!.Value])));
}

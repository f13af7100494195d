using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Routing;

/// <summary>One robot's straight drive while all others stand.</summary>
internal readonly record struct Move(int Robot, Segment Way);

/// <summary>
/// Takes robots from wherever they stand onto vertices of their own, one at a time. Run from the goals and played backwards, it
/// takes them off the roadmap again. So starts and goals may lie anywhere, however near each other, and the roadmap stays as it is.
/// </summary>
internal sealed class Boarding
{
    private const int Off = -1;
    private readonly Roadmap roadmap;
    private readonly FreeSpace freeSpace;
    private readonly OpenRoadmap open;
    private readonly Ramps ramps;
    private readonly IReadOnlyList<Segment> keptSpace;
    private readonly Trip[] trips;
    private readonly Point[] positions;
    private readonly int[] components;

    public Boarding(Roadmap roadmap, FreeSpace freeSpace, OpenRoadmap open, IReadOnlyList<Segment> keptSpace, Trip[] trips, Func<Trip, Point> place, int[] components)
    {
        (this.roadmap, this.freeSpace, this.open, this.keptSpace, this.components) = (roadmap, freeSpace, open, keptSpace, components);
        (this.trips, ramps, positions) = (trips, new Ramps(roadmap, freeSpace), [.. trips.Select(place)]);
        Vertices = [.. positions.Select(_ => Off)];
        Stranded = [.. Enumerable.Range(0, positions.Length)];
        while (Stranded.Count > 0)
        {
            if (Stranded.RemoveAll(TryBoard) == 0 && !Stranded.Remove(Stranded.FirstOrDefault(TryPushIn, Off)))
                break;
        }
    }

    /// <summary>The moves, in an order in which none comes too close to a standing robot.</summary>
    public List<Move> Moves { get; } = [];

    /// <summary>The vertex that each robot ends on.</summary>
    public int[] Vertices { get; }

    /// <summary>The robots for which no way onto the roadmap was found.</summary>
    public List<int> Stranded { get; }

    private bool TryBoard(int robot)
    {
        if (FindRamp(robot, Obstacles(other => other != robot)) is not { } ramp)
            return false;
        Drive(robot, ramp.Points, ramp.Vertex);
        return true;
    }

    /// <summary>Boards a robot after shifting those that have boarded out of its way.</summary>
    private bool TryPushIn(int robot)
    {
        if (FindRamp(robot, Obstacles(other => other != robot && Vertices[other] == Off)) is not { } ramp)
            return false;
        var waiting = Obstacles(other => Vertices[other] == Off);
        while (Array.FindIndex(Vertices, vertex => vertex != Off && IsInTheWay(vertex)) is >= 0 and var blocker)
        {
            if (WayToFreeVertex(Vertices[blocker], waiting, vertex => !IsInTheWay(vertex)) is not { } way)
                return false;
            Shift(way);
        }
        Drive(robot, ramp.Points, ramp.Vertex);
        return true;

        bool IsInTheWay(int vertex) => ramp.Points.Segments().Any(move => freeSpace.AreTooClose(move, roadmap.Between(vertex, vertex)));
    }

    private List<int>? WayToFreeVertex(int source, List<Segment> obstacles, Func<int, bool> isWanted)
    {
        var cameFrom = new Dictionary<int, int> { [source] = Off };
        for (var queue = new Queue<int>([source]); queue.TryDequeue(out var vertex);)
        {
            if (isWanted(vertex) && !Vertices.Contains(vertex))
            {
                List<int> way = [];
                for (; vertex != Off; vertex = cameFrom[vertex])
                    way.Insert(0, vertex);
                return way;
            }
            foreach (var next in open.Graph.Neighbours(vertex))
            {
                var edge = roadmap.Between(vertex, next);
                if (!obstacles.Exists(obstacle => freeSpace.AreTooClose(edge, obstacle)) && cameFrom.TryAdd(next, vertex))
                    queue.Enqueue(next);
            }
        }
        return null;
    }

    /// <summary>Frees a way's first vertex and fills its last: each robot on it, from the front, moves up to the place ahead.</summary>
    private void Shift(List<int> way)
    {
        for (int free = way.Count - 1, i = free - 1; i >= 0; i--)
        {
            if (Array.IndexOf(Vertices, way[i]) is not (>= 0 and var robot))
                continue;
            Drive(robot, [.. way[i..(free + 1)].Select(vertex => roadmap.Vertices[vertex])], way[free]);
            free = i;
        }
    }

    private Ramp? FindRamp(int robot, List<Segment> obstacles) =>
        ramps.Find(positions[robot], vertex => open.ComponentOf(vertex) == components[robot], obstacles, trips[robot].NeedsLongRamp);

    private List<Segment> Obstacles(Func<int, bool> counts) =>
        [.. keptSpace, .. Enumerable.Range(0, positions.Length).Where(counts).Select(robot => new Segment(positions[robot]))];

    private void Drive(int robot, IReadOnlyList<Point> way, int vertex)
    {
        Moves.AddRange(way.Segments().Select(segment => new Move(robot, segment)));
        (positions[robot], Vertices[robot]) = (way[^1], vertex);
    }
}

using System.Numerics;
using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.Graphs;

/// <summary>
/// Bounds the seconds between two vertices from below, by the straight line and by their seconds from the floor's four
/// corners (Goldberg and Harrelson, 2005). Among racks the second is nearly exact.
/// </summary>
/// <remarks>Along a lane the bound changes by no more than the lane's seconds.</remarks>
internal sealed class Landmarks
{
    private const int Corners = 4;

    private readonly (Point Position, Vector4 FromCorners)[] vertices;
    private readonly double secondsPerMetre;

    public Landmarks(MotionGraph graph)
    {
        secondsPerMetre = 1 / Math.Max(graph.Model.SpeedIn(Gear.Forward), graph.Model.SpeedIn(Gear.Reverse));
        var seconds = Enumerable.Range(0, Corners)
            .Select(corner => SecondsFromCorner(graph, new Point(1, 1).Rotated(corner * Math.Tau / Corners)))
            .ToArray();
        vertices = [.. graph.Roadmap.Vertices.Select((position, vertex) =>
            (position, new Vector4(seconds[0][vertex], seconds[1][vertex], seconds[2][vertex], seconds[3][vertex])))];
    }

    public float LeastSeconds(int from, int to)
    {
        var gaps = Vector4.Abs(vertices[from].FromCorners - vertices[to].FromCorners);
        var widest = float.MaxNative(float.MaxNative(gaps.X, gaps.Y), float.MaxNative(gaps.Z, gaps.W));
        return float.MaxNative(widest, (float)(secondsPerMetre * vertices[from].Position.DistanceTo(vertices[to].Position)));
    }

    /// <summary>On lanes that may be driven either way, with no time for turns. Each part of the floor has its own corner.</summary>
    private static float[] SecondsFromCorner(MotionGraph graph, Point direction)
    {
        var positions = graph.Roadmap.Vertices;
        var seconds = new double[positions.Count];
        Array.Fill(seconds, double.PositiveInfinity);
        PriorityQueue<int, double> open = new();
        foreach (var corner in Enumerable.Range(0, positions.Count).OrderByDescending(vertex => direction.Dot(positions[vertex])))
        {
            if (double.IsFinite(seconds[corner]))
                continue;
            Offer(corner, 0);
            while (open.TryDequeue(out var vertex, out var reached))
            {
                if (reached == seconds[vertex])
                    Expand(vertex);
            }
        }
        return Array.ConvertAll(seconds, each => (float)each);

        void Expand(int vertex)
        {
            foreach (var lane in graph.Into(vertex))
                Offer(graph[lane].From, seconds[vertex] + Driving(lane));
            for (var lane = graph.FirstFrom(vertex); lane < graph.FirstFrom(vertex + 1); lane++)
                Offer(graph[lane].To, seconds[vertex] + Driving(lane));
        }

        double Driving(int lane) => Math.Max(0, graph[lane].Seconds - graph.Model.Lead);

        void Offer(int vertex, double total)
        {
            if (total >= seconds[vertex])
                return;
            seconds[vertex] = total;
            open.Enqueue(vertex, total);
        }
    }
}

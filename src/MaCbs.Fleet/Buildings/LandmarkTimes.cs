using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Buildings;

/// <summary>
/// Estimates the seconds between any two vertices from those to a few landmarks (Goldberg and Harrelson, 2005): no trip is
/// quicker than the difference of its ends' seconds to a landmark.
/// </summary>
internal sealed class LandmarkTimes
{
    private const int Landmarks = 16;

    // For each vertex, its seconds to each landmark.
    private readonly float[] seconds;

    public LandmarkTimes(MotionGraph graph, IReadOnlySet<string> closed, Effort effort)
    {
        var vertices = graph.Roadmap.Vertices;
        seconds = new float[vertices.Count * Landmarks];
        foreach (var (landmark, point) in FarApart(vertices).Index())
        {
            var anyWay = new SitePlace("", new Pose(point.X, point.Y), HasYaw: false, PlaceKind.Station);
            var table = new CostToGo(graph, graph.Terrain.PoseFor(anyWay), closed, effort);
            for (var vertex = 0; vertex < vertices.Count; vertex++)
                seconds[(vertex * Landmarks) + landmark] = (float)table.From(vertex);
        }
    }

    /// <summary>0 where no landmark tells anything.</summary>
    public double Between(int from, int to)
    {
        var most = 0f;
        for (var landmark = 0; landmark < Landmarks; landmark++)
        {
            // Beyond this, one end has a closed zone or a wall between it and the landmark.
            var difference = seconds[(from * Landmarks) + landmark] - seconds[(to * Landmarks) + landmark];
            if (difference > most && difference < CostToGo.ClosedPenalty / 2)
                most = difference;
        }
        return most;
    }

    /// <summary>Each is the vertex that is farthest from those before it.</summary>
    private static IEnumerable<Point> FarApart(IReadOnlyList<Point> vertices)
    {
        var metres = vertices.Select(_ => double.PositiveInfinity).ToArray();
        for (var count = 0; count < Math.Min(Landmarks, vertices.Count); count++)
        {
            var landmark = vertices[Array.IndexOf(metres, metres.Max())];
            for (var vertex = 0; vertex < metres.Length; vertex++)
                metres[vertex] = Math.Min(metres[vertex], vertices[vertex].DistanceTo(landmark));
            yield return landmark;
        }
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Occupancy;
using MaCbs.Search;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>
/// The lanes of a robot that is no disc: those that its width fits, those on which it can turn round, and links between the two.
/// Each narrow lane is also drawn on until the robot can turn, so that it can line up with a door.
/// </summary>
/// <remarks>Lanes may lie close together here, so this is no graph for MA-CBS. The timetable keeps robots apart on it.</remarks>
internal sealed class ShapeRoadmap(Roadmap narrow, Roadmap wide, FreeSpace freeSpace, FreeSpace turning)
{
    private const int MostLinks = 4;
    private const double ShortestLink = 0.1;
    private const double Step = 0.1;

    private readonly List<Point> vertices = [.. narrow.Vertices, .. wide.Vertices];
    private readonly List<Edge> edges = [];
    private readonly Dictionary<int, int> linkCounts = [];

    public Roadmap Build()
    {
        var offset = narrow.Vertices.Count;
        edges.AddRange(narrow.Edges);
        edges.AddRange(wide.Edges.Select(edge => Between(edge.A.Index + offset, edge.B.Index + offset)));
        for (var vertex = offset; vertex < vertices.Count; vertex++)
            Link(vertex, narrow, 0);
        foreach (var (a, b) in narrow.Edges.Where(edge => !turning.Fits(narrow.Between(edge.A.Index, edge.B.Index))))
        {
            DrawOn(a.Index, b.Index);
            DrawOn(b.Index, a.Index);
        }
        return new Roadmap([.. vertices], [.. edges], narrow.Pitch, freeSpace);
    }

    private static Edge Between(int a, int b) => new(new Vertex(a), new Vertex(b));

    private void Link(int vertex, Roadmap part, int offset)
    {
        var point = vertices[vertex];
        var near = part.VerticesAround(new Segment(point), 1.5 * part.Pitch, []).ConvertAll(other => other + offset);
        var inSight = near.Where(other => point.DistanceTo(vertices[other]) >= ShortestLink && freeSpace.Fits(new Segment(point, vertices[other])));
        foreach (var other in inSight.OrderBy(other => point.DistanceTo(vertices[other])).Take(MostLinks).Where(HasRoomForLink).ToList())
        {
            linkCounts[other] = linkCounts.GetValueOrDefault(other) + 1;
            edges.Add(Between(vertex, other));
        }
    }

    private bool HasRoomForLink(int vertex) => linkCounts.GetValueOrDefault(vertex) < 2 * MostLinks;

    private void DrawOn(int from, int end)
    {
        var tip = vertices[end];
        var direction = (tip - vertices[from]) * (1 / tip.DistanceTo(vertices[from]));
        var goesOn = narrow.Graph.Neighbours(end).ToArray()
            .Any(next => Math.Abs(Pose.Turn(direction.Heading, (vertices[next] - tip).Heading)) < 1e-3);
        if (goesOn || turning.Fits(new Segment(tip)) || !HasRoomForLink(end))
            return;
        for (var metres = Step; metres < 4 * turning.Footprint; metres += Step)
        {
            var pivot = tip + (direction * metres);
            if (!freeSpace.Fits(new Segment(tip, pivot)))
                return;
            if (!turning.Fits(new Segment(pivot)))
                continue;
            vertices.Add(pivot);
            linkCounts[end] = linkCounts.GetValueOrDefault(end) + 1;
            edges.Add(Between(end, vertices.Count - 1));
            Link(vertices.Count - 1, wide, narrow.Vertices.Count);
            return;
        }
    }
}

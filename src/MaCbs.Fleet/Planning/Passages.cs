using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Planning;

/// <summary>The moves open to one search: ramps from its start, the lanes, and ramps to its place.</summary>
/// <param name="lanes">The roadmap.</param>
/// <param name="model">The robot.</param>
/// <param name="start">Where the search begins.</param>
/// <param name="toGo">Null where no place is sought.</param>
/// <param name="mayEnter">Whether the moves may lead to the place itself, and not only towards it.</param>
internal sealed class Passages(Lanes lanes, RobotModel model, Point start, CostToGo? toGo, bool mayEnter)
{
    private readonly Dictionary<int, Passage> byLane = [];
    private readonly Dictionary<int, Passage?> toPlace = [];

    /// <summary>The first moves. None leads where the place cannot be reached from.</summary>
    public List<Passage> Departures(Effort effort)
    {
        List<Passage> departures = [];
        var range = toGo is null ? lanes.ShortRamp : lanes.LongRamp;
        foreach (var ramp in Exits.From(start, range, lanes, effort))
        {
            var heading = (ramp.Points[^1] - ramp.Points[^2]).Heading;
            var onward = toGo?.From(ramp.Vertex, heading) ?? 0;
            if (double.IsFinite(onward))
                departures.Add(Chain([.. ramp.Points], onward, ramp.Vertex));
        }
        if (mayEnter && toGo is not null && DirectLine(toGo.Place) is { } direct)
            departures.Add(direct);
        return departures;
    }

    public void After(Passage passage, List<Passage> found)
    {
        found.Clear();
        if (passage.Next is { } next)
            found.Add(next);
        var vertex = passage.Vertex;
        if (vertex == Passage.NoVertex)
            return;
        for (var lane = lanes.FirstFrom(vertex); lane < lanes.FirstFrom(vertex + 1); lane++)
            found.Add(Along(lane));
        if (mayEnter && RampToPlace(vertex) is { } ramp)
            found.Add(ramp);
    }

    private Passage? DirectLine(Pose place)
    {
        var line = new Segment(start, place.Position);
        if (line.Length <= Floor.Tolerance || !lanes.Floor.Fits(line))
            return null;
        return Chain([start, line.To], model.Settle((line.To - start).Heading, place), Passage.NoVertex);
    }

    private Passage Along(int lane)
    {
        if (byLane.TryGetValue(lane, out var passage))
            return passage;
        var way = lanes.Roadmap.Between(lanes[lane].From, lanes[lane].To);
        var onward = toGo?.After(lane) ?? 0;
        passage = lanes[lane].Length <= lanes.LongestMove
            ? new Passage(way, lanes[lane].Heading, onward) { Vertex = lanes[lane].To }
            : Chain([way.From, way.To], onward, lanes[lane].To);
        byLane[lane] = passage;
        return passage;
    }

    private Passage? RampToPlace(int vertex)
    {
        if (toGo?.RampFrom(vertex) is not { } ramp)
            return null;
        if (!toPlace.ContainsKey(vertex))
            toPlace[vertex] = Chain(ramp, model.Settle((ramp[^1] - ramp[^2]).Heading, toGo.Place), Passage.NoVertex);
        return toPlace[vertex];
    }

    /// <summary>The first piece of a way that ends at a vertex, or else at the place.</summary>
    private Passage Chain(Point[] points, double onward, int vertex)
    {
        Passage? next = null;
        for (var corner = points.Length - 1; corner > 0; corner--)
        {
            var side = new Segment(points[corner - 1], points[corner]);
            var heading = (side.To - side.From).Heading;
            foreach (var piece in side.Pieces(lanes.LongestMove).Reverse())
            {
                if (next is not null)
                    onward += model.Pause(heading, next.Heading) + model.Drive(next.Way.Length);
                next = new Passage(piece, heading, onward)
                {
                    Next = next,
                    Vertex = next is null ? vertex : Passage.NoVertex,
                    EndsAtPlace = next is null && vertex == Passage.NoVertex,
                };
            }
        }
        return next ?? throw new ArgumentException("a way must have some length");
    }
}

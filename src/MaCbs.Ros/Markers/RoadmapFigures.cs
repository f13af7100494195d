using MaCbs.Fleet;
using MaCbs.Views.Pictures;

namespace MaCbs.Ros.Markers;

/// <summary>Draws a roadmap in few lines.</summary>
internal static class RoadmapFigures
{
    private const int LinesPerMarker = 500;

    private static readonly Colour Lane = Colour.FromHex(0xA9B4C4);

    public static Figure[] Of(FleetPlanner planner) => [.. Lanes(planner.Roadmap).Chunk(LinesPerMarker).Select((lines, id) =>
        Figure.Lines(Layer.Roadmap, id, Lane, planner.Options.Footprint / 15, [.. lines.SelectMany(line => (Point[])[line.From, line.To])]))];

    /// <summary>The edges, with those that go straight on from one another joined.</summary>
    private static List<Segment> Lanes(Roadmap roadmap)
    {
        List<Segment> lanes = [];
        Dictionary<(int Vertex, double Heading), int> laneEndingAt = [];
        foreach (var (from, to) in roadmap.Edges.Select(edge => (Math.Min(edge.A.Index, edge.B.Index), Math.Max(edge.A.Index, edge.B.Index))).Order())
        {
            var edge = roadmap.Between(from, to);
            var heading = Math.Round((edge.To - edge.From).Heading, 5);
            if (laneEndingAt.Remove((from, heading), out var lane))
            {
                lanes[lane] = new Segment(lanes[lane].From, edge.To);
            }
            else
            {
                lane = lanes.Count;
                lanes.Add(edge);
            }
            laneEndingAt[(to, heading)] = lane;
        }
        return lanes;
    }
}

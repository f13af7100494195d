using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Views.Pictures;

namespace MaCbs.Ros.Markers;

/// <summary>Draws the roadmap in few lines, and the layouts with their directions.</summary>
internal static class RoadmapFigures
{
    private const int LinesPerMarker = 500;
    private const double EdgeWidth = 0.04;
    private const double ArrowLength = 0.25;

    private static readonly Colour Lane = Colour.FromHex(0xA9B4C4);

    public static Figure[] Of(FleetPlanner planner)
    {
        var isRoamed = planner.Terrains.Default.Drawn is null
            && SiteSurvey.TypesOf(planner.Terrains).Any(terrain => terrain.Drawn is null);
        var roadmap = (isRoamed ? Lanes(planner.Roadmap) : []).Chunk(LinesPerMarker)
            .Select((lines, id) => Figure.Segments(Layer.Roadmap, id, Lane, planner.Options.Footprint / 15, lines));
        var layout = LayoutDrawing.Of(planner)
            .GroupBy(edge => edge.IsUnused ? LayoutDrawing.Unused : LayoutDrawing.Used)
            .SelectMany(edges => edges.SelectMany(LinesOf).Chunk(LinesPerMarker), (edges, lines) =>
                (Colour: edges.Key, Lines: lines))
            .Select((each, id) => Figure.Segments(Layer.Layout, id, each.Colour, EdgeWidth, each.Lines));
        return [.. roadmap, .. layout];
    }

    private static IEnumerable<Segment> LinesOf(DrawnEdge edge)
    {
        var head = edge.Arrowhead(Math.Min(ArrowLength, edge.Lines.Sum(line => line.Length) / 3));
        return [.. edge.Lines, new(head[0], head[1]), new(head[1], head[2])];
    }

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

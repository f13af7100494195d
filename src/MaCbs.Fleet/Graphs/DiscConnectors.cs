using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Graphs;

/// <summary>The connectors of a robot that can turn wherever it stands.</summary>
internal sealed class DiscConnectors(MotionGraph graph) : Connectors(graph)
{
    private FreeSpace FreeSpace => Graph.FreeSpace;

    protected override bool HeadingMattersAt(Point start) => false;

    protected override bool HasRoomFor(Pose start, Curve line, Effort effort) => FreeSpace.Fits(line.Chord);

    protected override List<Connector> WaysOut(Pose start, double range, Effort effort) =>
        InEachGear(RampsFrom(start.Position, range, effort));

    protected override List<Connector> WaysIn(Pose place, double range, Effort effort)
    {
        List<Ramp> ramps = [];
        foreach (var vertex in Graph.VerticesWithin(place.Position, range))
        {
            var way = new Segment(Graph.Roadmap.Vertices[vertex], place.Position);
            effort.Spend(Effort.SightLine);
            if (way.Length > FreeSpace.Tolerance && FreeSpace.Fits(way))
                ramps.Add(new Ramp([way.From, way.To], vertex));
        }
        if (!ramps.Exists(ramp => HasLanes(ramp.Vertex)))
            ramps.AddRange(Bent(place.Position).Select(ramp => ramp with { Points = [.. ramp.Points.Reverse()] }));
        return InEachGear(ramps);
    }

    private List<Connector> InEachGear(List<Ramp> ramps)
    {
        List<Connector> connectors = [];
        foreach (var gear in Terrain.Gears)
        {
            foreach (var (points, vertex) in ramps)
            {
                var curves = new Curve[points.Count - 1];
                for (var index = 0; index < curves.Length; index++)
                    curves[index] = Curve.Line(new Segment(points[index], points[index + 1]), gear);
                connectors.Add(new Connector(curves, vertex));
            }
        }
        return connectors;
    }

    private List<Ramp> RampsFrom(Point start, double range, Effort effort)
    {
        if (FreeSpace.Fits(new Segment(start)))
            return FromClear(start, range, effort);
        var clearance = FreeSpace.Cells.Clearance(new Segment(start), FreeSpace.Footprint);
        if (clearance >= FreeSpace.Tolerance)
        {
            var leaving = Straight(start, 2 * Graph.Roadmap.Pitch, way => Leaves(way, clearance));
            return leaving is [] ? Bent(start) : leaving;
        }
        if (Ramps.Escape(start, FreeSpace) is not { } outside)
            return [];
        return FromClear(outside, range, effort).ConvertAll(ramp => ramp with { Points = [start, .. ramp.Points] });
    }

    private List<Ramp> FromClear(Point start, double range, Effort effort)
    {
        var ramps = Straight(start, range, FreeSpace.Fits);
        effort.Spend(3 * Effort.SightLine * ramps.Count);
        return ramps.Count > 0 ? ramps : Bent(start);
    }

    private List<Ramp> Straight(Point start, double range, Func<Segment, bool> isAllowed)
    {
        List<Ramp> ramps = [];
        foreach (var vertex in Graph.VerticesWithin(start, Math.Max(range, 1.01 * Graph.Roadmap.LongestEdge)))
        {
            var way = new Segment(start, Graph.Roadmap.Vertices[vertex]);
            if (way.Length > FreeSpace.Tolerance && HasLanes(vertex) && isAllowed(way))
                ramps.Add(new Ramp([start, way.To], vertex));
        }
        return ramps;
    }

    private List<Ramp> Bent(Point start)
    {
        var ramp = new Ramps(Graph.Roadmap, FreeSpace).Find(start, HasLanes, [], false);
        return ramp is not null && ramp.Points.Segments().All(move => move.Length > FreeSpace.Tolerance) ? [ramp] : [];
    }

    private bool HasLanes(int vertex) => Graph.Roadmap.Graph.Degree(vertex) > 0;

    /// <summary>Whether the first move of a way comes no closer to the walls and ends clear, and the rest is clear.</summary>
    private bool Leaves(Segment way, double clearance)
    {
        var first = way.Pieces(Graph.LongestMove).First();
        return FreeSpace.IsClear(first, clearance) && FreeSpace.Fits(new Segment(first.To, way.To));
    }
}

using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Planning;

/// <summary>Finds the ways from where a robot stands onto the lanes, past the walls alone.</summary>
internal static class Exits
{
    /// <summary>A robot drives out of a keep-out zone if it is clear of it after this many metres.</summary>
    public const double LongestEscape = 1;

    public static List<Ramp> From(Point start, double range, Lanes lanes, Effort effort)
    {
        var floor = lanes.Floor;
        if (floor.Fits(new Segment(start)))
            return FromClear(start, range, lanes, effort);
        var clearance = floor.Cells.Clearance(new Segment(start), floor.Footprint);
        if (clearance >= Floor.Tolerance)
            return Straight(start, 2 * lanes.Roadmap.Pitch, lanes, way => Leaves(way, clearance, lanes)) is [_, ..] ramps
                ? ramps
                : Bent(start, lanes);
        if (Escape(start, lanes) is not { } outside)
            return [];
        return FromClear(outside, range, lanes, effort).ConvertAll(ramp => ramp with { Points = [start, .. ramp.Points] });
    }

    private static List<Ramp> FromClear(Point start, double range, Lanes lanes, Effort effort)
    {
        var ramps = Straight(start, range, lanes, lanes.Floor.Fits);
        effort.Spend(3 * Effort.SightLine * ramps.Count);
        return ramps.Count > 0 ? ramps : Bent(start, lanes);
    }

    private static List<Ramp> Straight(Point start, double range, Lanes lanes, Func<Segment, bool> isAllowed)
    {
        List<Ramp> ramps = [];
        foreach (var vertex in lanes.VerticesWithin(start, Math.Max(range, 1.01 * lanes.Roadmap.LongestEdge)))
        {
            var way = new Segment(start, lanes.Roadmap.Vertices[vertex]);
            if (way.Length > Floor.Tolerance && lanes.Roadmap.Graph.Degree(vertex) > 0 && isAllowed(way))
                ramps.Add(new Ramp([start, way.To], vertex));
        }
        return ramps;
    }

    private static List<Ramp> Bent(Point start, Lanes lanes)
    {
        var ramp = new Ramps(lanes.Roadmap, lanes.Floor).Find(start, vertex => lanes.Roadmap.Graph.Degree(vertex) > 0, [], false);
        return ramp is not null && ramp.Points.Segments().All(move => move.Length > Floor.Tolerance) ? [ramp] : [];
    }

    /// <summary>Whether the first move of a way comes no closer to the walls and ends clear, and the rest is clear.</summary>
    private static bool Leaves(Segment way, double clearance, Lanes lanes)
    {
        var first = way.Pieces(lanes.LongestMove).First();
        return lanes.Floor.IsClear(first, clearance) && lanes.Floor.Fits(new Segment(first.To, way.To));
    }

    /// <summary>The nearest point outside the keep-out zones that can be driven to without coming near a real wall.</summary>
    private static Point? Escape(Point start, Lanes lanes)
    {
        var floor = lanes.Floor;
        if (floor.WithoutKeepOut is not { } walls)
            return null;
        var clearance = walls.Cells.Clearance(new Segment(start), walls.Footprint);
        if (clearance < Floor.Tolerance)
            return null;
        return floor.CornersAround(start, LongestEscape)
            .Select(floor.PositionOf)
            .Where(corner => corner.DistanceTo(start) <= LongestEscape)
            .OrderBy(start.DistanceTo)
            .Cast<Point?>()
            .FirstOrDefault(corner => walls.IsClear(new Segment(start, corner!.Value), clearance));
    }
}

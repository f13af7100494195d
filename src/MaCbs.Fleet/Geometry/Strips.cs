namespace MaCbs.Fleet.Geometry;

/// <summary>An area that is only some lines, such as a layout's edges. Its corners are those of their hull.</summary>
internal sealed class Strips(Segment[] lines) : Polygon(Convex.Hull(lines.SelectMany(line => new[] { line.From, line.To })))
{
    public IReadOnlyList<Segment> Lines => lines;

    public override bool Contains(Point point) => DistanceTo(new Segment(point)) == 0;

    public override double DistanceTo(Segment way) => lines.Min(line => line.DistanceTo(way));
}

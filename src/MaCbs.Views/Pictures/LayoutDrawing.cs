using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Views.Pictures;

/// <summary>An edge of a layout as it is drawn.</summary>
/// <param name="Points">At least two, in the direction of travel.</param>
/// <param name="IsBacked">Whether it is driven only in reverse.</param>
/// <param name="IsUnused">Whether a type that has it cannot drive it.</param>
internal sealed record DrawnEdge(IReadOnlyList<Point> Points, bool IsBacked, bool IsUnused)
{
    // An arrowhead is past the middle, so that those of the two directions are apart.
    private const double ArrowShare = 0.72;

    /// <summary>The pose in which it brings a robot to its last node.</summary>
    public Pose Arrival { get; init; }

    public IEnumerable<Segment> Lines => Points.Zip(Points.Skip(1), (from, to) => new Segment(from, to));

    /// <summary>The tip of its arrowhead, facing the way of travel.</summary>
    public Pose Arrow
    {
        get
        {
            var along = ArrowShare * (Points.Count - 1);
            var line = new Segment(Points[(int)along], Points[(int)along + 1]);
            var tip = line.At(along % 1);
            return new Pose(tip.X, tip.Y, (line.To - line.From).Heading);
        }
    }

    /// <summary>A barb, the tip and the other barb.</summary>
    public Point[] Arrowhead(double metres)
    {
        var tip = Arrow;
        var barb = new Point(-metres, 0).Rotated(tip.Yaw);
        return [tip.Position + barb.Rotated(0.5), tip.Position, tip.Position + barb.Rotated(-0.5)];
    }
}

/// <summary>The edges of a site's layouts, for every picture and page alike.</summary>
internal static class LayoutDrawing
{
    public static Colour Used { get; } = Colour.FromHex(0x8794A8);

    public static Colour Unused { get; } = Colour.FromHex(0xE07A1F);

    /// <summary>Those of all the types. One that several have is drawn once, and the unused ones come last.</summary>
    public static List<DrawnEdge> Of(FleetPlanner planner)
    {
        var edges = SiteSurvey.TypesOf(planner.Terrains).SelectMany(Of)
            .GroupBy(edge => (edge.Points[0], edge.Arrow, edge.Points[^1]))
            .Select(same => same.MaxBy(edge => edge.IsUnused)!);
        return [.. edges.OrderBy(edge => edge.IsUnused)];
    }

    /// <summary>None for a type that roams the map.</summary>
    public static IEnumerable<DrawnEdge> Of(Terrain terrain)
    {
        var unused = (terrain.Drawn?.Unused ?? []).Select(each => each.Edge).ToHashSet();
        return (terrain.Type.Layout?.Edges ?? []).Where(edge => edge.Way.Count > 0)
            .Select(edge => new DrawnEdge(PointsOf(edge), edge.Gear == Gear.Reverse, unused.Contains(edge))
            {
                Arrival = ArrivalBy(edge),
            });
    }

    public static Point[] PointsOf(LayoutEdge edge) =>
        [edge.Way[0].From.Position, .. Layout.LinesOf(edge).Select(line => line.To)];

    private static Pose ArrivalBy(LayoutEdge edge)
    {
        var end = edge.Way[^1].To;
        return end with { Yaw = Pose.Turn(0, end.Yaw + (edge.Gear == Gear.Reverse ? Math.PI : 0)) };
    }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Simulation.Tests;

namespace MaCbs.Vda5050.Tests;

/// <summary>Layouts for line-guided vehicles, on an open floor.</summary>
internal static class Plant
{
    public const double Up = Math.PI / 2;

    public static readonly string Floor = string.Join('\n', Enumerable.Repeat(new string('.', 20), 14));
    public static readonly TypeSettings Disc = new("disc") { MaxSpeed = 1 };
    public static readonly TypeSettings Tote =
        new("tote") { Outline = Sites.Box(0.45, 0.25, 0.25), MaxSpeed = 0.8, MaxReverseSpeed = 0.4 };

    /// <summary>The ends of the spurs of <see cref="Comb"/>.</summary>
    public static readonly Pose[] Spurs = [new(3, 8, Up), new(7, 4, -Up), new(10, 8, Up), new(14, 4, -Up)];

    /// <summary>The bays of <see cref="Oval"/>.</summary>
    public static readonly Pose[] Bays =
        [new(5.5, 2.5, Up), new(8.5, 11.5, -Up), new(9.5, 2.5, Up), new(12.5, 11.5, -Up)];

    /// <summary>
    /// A two-way lane from (3, 6) to (14, 6), with four spurs. Its middle edge bends, and its last is slow.
    /// </summary>
    public static Sketch Comb()
    {
        var sketch = new Sketch()
            .TwoWay(new(3, 6), new(7, 6))
            .TwoWay(new(7, 6), new(10, 6), bend: 0.8)
            .TwoWay(new(10, 6), new(14, 6), edge => edge with { MaxSpeed = 0.6 });
        foreach (var spur in Spurs)
            sketch.TwoWay(new(spur.X, 6), spur.Position);
        return sketch;
    }

    /// <summary>A one-way oval with bays that are backed into, which a steered vehicle can drive.</summary>
    public static Sketch Oval()
    {
        var sketch = new Sketch();
        Point[] ring = [new(5, 5), new(7, 5), new(11, 5), new(13, 5),
            new(15, 7), new(13, 9), new(11, 9), new(7, 9), new(5, 9), new(3, 7)];
        foreach (var (from, to) in ring.Zip([.. ring[1..], ring[0]]))
            sketch.OneWay(
                from, to, edge => edge with { Gear = Gear.Forward, AllowsRotation = false }, from.Y == to.Y ? 0 : Up);
        foreach (var bay in Bays)
        {
            var side = bay.Y < 7 ? 1 : -1;
            var mouth = new Point(bay.X, bay.Y + side);
            sketch.BackedInto(mouth + new Point(1.5 * side, 1.5 * side), mouth, Up).BackedInto(mouth, bay.Position);
        }
        return sketch;
    }

    /// <summary>The layout as a file would give it, with a NURBS for each arc.</summary>
    public static Layout Drawn(
        this Sketch sketch, Func<LayoutNode, LayoutNode> node = null, Func<LayoutEdge, LayoutEdge> edge = null)
    {
        var layout = sketch.Layout;
        var edges = layout.Edges.Select(each => each with { Trajectory = NurbsOf(each.Way[0]) });
        return new Layout(
            "a plant", [.. layout.Nodes.Select(node ?? (same => same))], [.. edges.Select(edge ?? (same => same))]);
    }

    public static TypeSettings On(this TypeSettings type, Layout layout) =>
        type with { Layout = layout, IsLineGuided = true };

    public static Spec Vehicle(
        Pose start, TypeSettings type, Reporting reporting = Reporting.Always, string version = "2.1.0") =>
        new(start, version, reporting, type) { TakesTrajectories = true };

    public static SitePlace[] Places(IEnumerable<Pose> poses) =>
        [.. poses.Select((pose, index) => new SitePlace($"place{index}", pose, true, PlaceKind.Station))];

    /// <summary>A zone over the edges between two nodes.</summary>
    public static Zone Gate(Layout layout, Point one, Point other)
    {
        var edges = layout.Edges.Where(edge => new[] { edge.From, edge.To }.Select(node => layout.Nodes[node].Position)
            .ToHashSet().SetEquals([one, other]));
        return new Zone("gate", new Strips(LayoutRules.StripsOf(edges, 0.2)));
    }

    private static Nurbs NurbsOf(Curve arc)
    {
        var (from, to) = arc.Chord;
        var weight = Math.Cos(arc.Bend / 2);
        var middle = from + ((to - from).Rotated(-arc.Bend / 2) * (0.5 / weight));
        return arc.Bend == 0 ? null : new Nurbs(2, [0, 0, 0, 1, 1, 1], [(from, 1), (middle, weight), (to, 1)]);
    }
}

using MaCbs.Fleet;
using MaCbs.Formats;
using MaCbs.Ros.Mapping;
using MaCbs.Views.Pictures;
using visualization_msgs.msg;

namespace MaCbs.Ros.Markers;

/// <summary>A namespace of markers, which RViz's user can hide. Each is drawn a little above the one before.</summary>
internal enum Layer
{
    Walls,
    Roadmap,
    Layout,
    Zones,
    Lifts,
    Doors,
    Places,
    Routes,
    Released,
    Goals,
    Picked,
    Footprints,
    Headings,
    Waits,
    Names,
    Hint,
}

/// <summary>What one marker shows, in a form that can be compared with what it showed before. Sizes are in metres.</summary>
internal sealed record Figure(Layer Layer, int Id, int Type, Colour Colour, (double X, double Y, double Z) Scale)
{
    private const double LayerHeight = 0.02;

    public Pose Pose { get; init; }

    public Point[] Points { get; init; } = [];

    public string Text { get; init; } = "";

    public float Opacity { get; init; } = 1;

    public static Figure Lines(Layer layer, int id, Colour colour, double width, Point[] ends) =>
        new(layer, id, Marker.LINE_LIST, colour, (width, 0, 0)) { Points = ends };

    public static Figure Segments(Layer layer, int id, Colour colour, double width, IReadOnlyList<Segment> lines) =>
        Lines(layer, id, colour, width, lines.SelectMany(line => new[] { line.From, line.To }).ToArray());

    public static Figure Path(Layer layer, int id, Colour colour, double width, Point[] points) =>
        new(layer, id, Marker.LINE_STRIP, colour, (width, 0, 0)) { Points = points };

    public static Figure Disc(Layer layer, int id, Colour colour, double radius, Point centre) =>
        new(layer, id, Marker.CYLINDER, colour, (2 * radius, 2 * radius, LayerHeight / 2)) { Pose = new Pose(centre.X, centre.Y) };

    /// <summary>A convex polygon, filled.</summary>
    public static Figure Shape(Layer layer, int id, Colour colour, IReadOnlyList<Point> corners) => new(layer, id, Marker.TRIANGLE_LIST, colour, (1, 1, 1))
    {
        Points = [.. Enumerable.Range(1, corners.Count - 2).SelectMany(corner => (Point[])[corners[0], corners[corner], corners[corner + 1]])],
    };

    // RViz takes the scale's x for the width of a space, which is otherwise far too wide.
    public static Figure Label(Layer layer, int id, Colour colour, double height, Point centre, string text) =>
        new(layer, id, Marker.TEXT_VIEW_FACING, colour, (height / 3, 0, height)) { Pose = new Pose(centre.X, centre.Y), Text = text };

    public bool LooksLike(Figure other) => this == other || (this with { Points = other.Points } == other && Points.AsSpan().SequenceEqual(other.Points));

    /// <summary>The marker has no stamp, which tells RViz to use the latest transform.</summary>
    public Marker ToMarker(string frame)
    {
        var marker = new Marker
        {
            Header = { FrameId = frame },
            Ns = Layer.Name(),
            Id = Id,
            Type = Type,
            Pose = Pose.ToMessage(),
            Scale = { X = Scale.X, Y = Scale.Y, Z = Scale.Z },
            Color = { R = Colour.Red / 255f, G = Colour.Green / 255f, B = Colour.Blue / 255f, A = Opacity },
            Points = [.. Points.Select(point => new geometry_msgs.msg.Point { X = point.X, Y = point.Y })],
            Text = Text,
        };
        marker.Pose.Position.Z = LayerHeight * (1 + (int)Layer);
        return marker;
    }
}

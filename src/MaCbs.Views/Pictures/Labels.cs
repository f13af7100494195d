using MaCbs.Fleet;

namespace MaCbs.Views.Pictures;

/// <summary>Writes names on a map, each on a pale ground, and on the side of its subject where it hides least.</summary>
internal sealed class Labels(Canvas canvas, MapView view)
{
    private const double TextHeight = 11;
    private const double HalfHeight = 0.85 * TextHeight;
    private const int LongestName = 24;

    // A later side must be lighter by this much to win.
    private const double Preference = 0.004;

    private static readonly Colour Paper = Colour.FromHex(0xFFFFFF);

    private static readonly Point[] Sides =
        [new(1, 0), new(-1, 0), new(0, -1), new(0, 1), new(1, -1), new(1, 1), new(-1, -1), new(-1, 1)];

    // The name of an area may stand farther from its middle, where others are there.
    private static readonly int[] FarRows = [-2, 2, -4, 4];

    private readonly List<(Point Middle, Point Half)> taken = [];

    /// <summary>A name that is short enough for a picture.</summary>
    public static string Shortened(string name) => name.Length > LongestName ? name[..(LongestName - 2)] + ".." : name;

    /// <summary>Keeps later names off a mark, which reaches some pixels across and down from its middle.</summary>
    public void Avoid(Point middle, Point reach) => taken.Add((middle, reach));

    /// <param name="name">It is shortened if need be.</param>
    /// <param name="subject">The middle of what it names, in pixels.</param>
    /// <param name="reach">The pixels across and down from there that it keeps clear. Zero lets it stand there.</param>
    /// <param name="colour">That of the letters.</param>
    public void Write(string name, Point subject, Point reach, Colour colour)
    {
        if (!view.Shows(subject))
            return;
        var text = Shortened(name);
        var width = StrokeFont.WidthOf(text, TextHeight);
        var half = new Point((width / 2) + 3, HalfHeight);
        var away = reach + half + new Point(1, 1);
        var near = Sides.Select(side => subject + new Point(side.X * away.X, side.Y * away.Y));
        var rowsAway = FarRows.Select(rows => subject + new Point(0, rows * away.Y));
        var middles = reach == default ? near.Concat(rowsAway) : near;
        var middle = (reach == default ? middles.Prepend(subject) : middles).Index()
            .MinBy(each => Cost(each.Item, half) + (Preference * each.Index)).Item;
        var inset = new Point(Math.Max(0, half.X - HalfHeight + 2), 0);
        canvas.Line([middle - inset, middle + inset], 2 * HalfHeight, Paper, opacity: 0.9);
        canvas.Text(text, middle - new Point((width / 2) - 1, 0), TextHeight, colour);
        taken.Add((middle, half));
    }

    private double Cost(Point middle, Point half)
    {
        var overlaps = taken.Count(other => Math.Abs(other.Middle.X - middle.X) < other.Half.X + half.X
            && Math.Abs(other.Middle.Y - middle.Y) < other.Half.Y + half.Y);
        var isOnMap = view.Shows(middle - half) && view.Shows(middle + half);
        return canvas.Darkness(middle - half, middle + half) + overlaps + (isOnMap ? 0 : 0.5);
    }
}

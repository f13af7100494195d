using MaCbs.Fleet;

namespace MaCbs.Views.Worlds;

/// <summary>A rectangle of a map's cells.</summary>
internal readonly record struct CellBox(int X, int Y, int Width, int Height)
{
    public int Right => X + Width;

    public int Top => Y + Height;

    /// <summary>In cells, as the point is.</summary>
    public double DistanceTo(Point point) => point.DistanceTo(new Point(Math.Clamp(point.X, X, Right), Math.Clamp(point.Y, Y, Top)));
}

/// <summary>A set of a map's cells. A box may reach past the map's edge.</summary>
internal sealed class CellMask(int width, int height)
{
    private readonly bool[] cells = new bool[width * height];

    public int Width => width;

    public int Height => height;

    public bool this[int x, int y]
    {
        get => x >= 0 && y >= 0 && x < width && y < height && cells[(y * width) + x];
        set => cells[(y * width) + x] = value;
    }

    /// <summary>The part of a row that lies in the box.</summary>
    public Span<bool> Row(CellBox box, int y) => y < 0 || y >= height ? [] : cells.AsSpan(y * width, width)[Math.Max(0, box.X)..Math.Min(width, box.Right)];

    public int Count(CellBox box) => Enumerable.Range(box.Y, box.Height).Sum(y => Row(box, y).Count(true));

    public void Fill(CellBox box, bool value)
    {
        for (var y = box.Y; y < box.Top; y++)
            Row(box, y).Fill(value);
    }

    /// <summary>The smallest box round the cells that are in this one.</summary>
    public CellBox Bounds(CellBox box)
    {
        var rows = Enumerable.Range(box.Y, box.Height).Where(y => Row(box, y).Contains(true)).ToList();
        var (first, last) = (rows.Min(y => Row(box, y).IndexOf(true)), rows.Max(y => Row(box, y).LastIndexOf(true)));
        return new CellBox(box.X + first, rows[0], last - first + 1, rows[^1] - rows[0] + 1);
    }
}

using MaCbs.Fleet;

namespace MaCbs.Views.Pictures;

/// <summary>The known part of a map, upright as in its image, scaled to fit a box of pixels.</summary>
internal sealed record MapView
{
    private static readonly Colour Floor = Colour.FromHex(0xF6F7F9);
    private static readonly Colour Wall = Colour.FromHex(0x475062);
    private static readonly Colour Unknown = Colour.FromHex(0xCFD5DF);

    private readonly OccupancyMap map;
    private readonly int columns;
    private readonly int rows;
    private readonly int leftCell;
    private readonly int topCell;

    /// <summary>A view that takes in <paramref name="shown"/> too.</summary>
    public MapView(OccupancyMap map, IEnumerable<Point> shown, int maxWidth, int maxHeight)
    {
        this.map = map;
        var cells = KnownEnds().Concat(shown.Select(map.ToGrid)).DefaultIfEmpty().ToList();
        (int Low, int High) Extent(Func<Point, double> of, int size) =>
            ((int)Math.Clamp(cells.Min(of), 0, size - 1), (int)Math.Clamp(cells.Max(of), 0, size - 1) + 1);

        (leftCell, var rightCell) = Extent(cell => cell.X, map.Width);
        (var bottomCell, topCell) = Extent(cell => cell.Y, map.Height);
        columns = rightCell - leftCell;
        rows = topCell - bottomCell;
        PixelsPerCell = Math.Min((double)maxWidth / columns, (double)maxHeight / rows);
    }

    /// <summary>Its top left corner on the canvas.</summary>
    public (int X, int Y) Corner { get; init; }

    public int Width => Math.Max(1, (int)(columns * PixelsPerCell));

    public int Height => Math.Max(1, (int)(rows * PixelsPerCell));

    public double PixelsPerMetre => PixelsPerCell / map.Resolution;

    private double PixelsPerCell { get; init; }

    public MapView AtScale(double pixelsPerMetre) =>
        pixelsPerMetre == PixelsPerMetre ? this : this with { PixelsPerCell = pixelsPerMetre * map.Resolution };

    public Point ToPixels(Point point)
    {
        var cell = map.ToGrid(point);
        return new Point(Corner.X, Corner.Y) + (new Point(cell.X - leftCell, topCell - cell.Y) * PixelsPerCell);
    }

    /// <summary>The unit vector on the canvas for a yaw in the map frame.</summary>
    public Point Direction(double yaw) => new Point(1, 0).Rotated(map.Origin.Yaw - yaw);

    public void Draw(Canvas canvas)
    {
        // Each cell gets a sample, so that a thin wall on a large map fades but does not vanish.
        var side = Math.Clamp((int)Math.Ceiling(1 / PixelsPerCell), 2, 32);
        var count = side * side;
        var shades = Enumerable.Range(0, 256).Select(value => (sbyte)value < 0 ? Unknown : Floor.Towards(Wall, Math.Min(1, value / 100.0))).ToArray();
        var cells = map.Cells.Span;
        for (var pixel = 0; pixel < Width * Height; pixel++)
        {
            var (y, x) = Math.DivRem(pixel, Width);
            int red = 0, green = 0, blue = 0;
            for (var sample = 0; sample < count; sample++)
            {
                var column = Math.Min(map.Width - 1, leftCell + (int)((x + (((sample % side) + 0.5) / side)) / PixelsPerCell));
                var row = Math.Max(0, topCell - 1 - (int)((y + (((sample / side) + 0.5) / side)) / PixelsPerCell));
                var shade = shades[(byte)cells[(row * map.Width) + column]];
                (red, green, blue) = (red + shade.Red, green + shade.Green, blue + shade.Blue);
            }
            var mean = new Colour((byte)(red / count), (byte)(green / count), (byte)(blue / count));
            canvas.Set(Corner.X + x, Corner.Y + y, mean);
        }
    }

    /// <summary>Blends a colour into the map, by a share from 0 to 1 that depends on the point in the map frame.</summary>
    /// <param name="bounds">Points of the map frame, outside whose box the share is 0. Null for the whole map.</param>
    public void Tint(Canvas canvas, Colour colour, Func<Point, double> shareAt, IEnumerable<Point>? bounds = null)
    {
        var box = bounds?.Select(point => ToPixels(point) - new Point(Corner.X, Corner.Y)).ToList()
            ?? [new Point(0, 0), new Point(Width, Height)];
        var (left, right) = (Math.Max(0, box.Min(point => point.X)), Math.Min(Width, box.Max(point => point.X)));
        var (top, bottom) = (Math.Max(0, box.Min(point => point.Y)), Math.Min(Height, box.Max(point => point.Y)));
        for (var y = (int)top; y < bottom; y++)
        {
            for (var x = (int)left; x < right; x++)
            {
                var cell = new Point(leftCell + ((x + 0.5) / PixelsPerCell), topCell - ((y + 0.5) / PixelsPerCell));
                var point = map.Origin.Position + (cell * map.Resolution).Rotated(map.Origin.Yaw);
                canvas.Blend(Corner.X + x, Corner.Y + y, colour, shareAt(point));
            }
        }
    }

    /// <summary>Whether a pixel lies on the map.</summary>
    public bool Shows(Point pixel) =>
        pixel.X >= Corner.X && pixel.X <= Corner.X + Width && pixel.Y >= Corner.Y && pixel.Y <= Corner.Y + Height;

    private IEnumerable<Point> KnownEnds()
    {
        for (var row = 0; row < map.Height; row++)
        {
            var cells = map.Cells.Slice(row * map.Width, map.Width);
            if (cells.Span.IndexOfAnyExcept((sbyte)-1) is var first and >= 0)
            {
                yield return new Point(first, row);
                yield return new Point(cells.Span.LastIndexOfAnyExcept((sbyte)-1), row);
            }
        }
    }
}

using System.Runtime.InteropServices;
using MaCbs.Fleet;
using MaCbs.Views.Pictures;
using StbImageWriteSharp;
using static MaCbs.Views.Pictures.FloorColours;

namespace MaCbs.Views.Pages;

/// <summary>
/// A map with its masks, in pixels. On a large map a pixel is a square of cells, and is blocked if any of them is.
/// </summary>
internal sealed class FloorRaster
{
    private const int LongestSide = 4096;

    private readonly OccupancyMap map;
    private readonly FleetOptions options;
    private readonly int step;
    private readonly int width;
    private readonly int height;
    private readonly Point across;
    private readonly Colour[] pixels;
    private readonly bool[] isBlocked;
    private Point least = new(double.MaxValue, double.MaxValue);
    private Point most = new(double.MinValue, double.MinValue);

    private FloorRaster(OccupancyMap map, FleetOptions options)
    {
        this.map = map;
        this.options = options;
        step = (Math.Max(map.Width, map.Height) + LongestSide - 1) / LongestSide;
        width = (map.Width + step - 1) / step;
        height = (map.Height + step - 1) / step;
        across = new Point(map.Resolution, 0).Rotated(map.Origin.Yaw);
        pixels = new Colour[width * height];
        isBlocked = new bool[pixels.Length];
        DrawCells();
    }

    public static FloorRaster Of(OccupancyMap map) => new(map, new FleetOptions());

    public static FloorRaster Of(FleetPlanner planner)
    {
        var raster = new FloorRaster(planner.Map, planner.Options);
        if (planner.FreeSpace.WithoutKeepOut is not null || planner.SpeedMask is not null)
            raster.DrawMasks(planner);
        return raster;
    }

    /// <param name="isCutOff">Tells the free floor that is drawn as out of reach. Null for none.</param>
    public FloorImage ToImage(Func<Point, bool>? isCutOff = null)
    {
        var shown = (Colour[])pixels.Clone();
        for (var pixel = 0; isCutOff is not null && pixel < shown.Length; pixel++)
        {
            if (!isBlocked[pixel] && isCutOff(CentreOf(pixel)))
                shown[pixel] = Colour.FromHex(CutOff);
        }
        using var png = new MemoryStream();
        var bytes = MemoryMarshal.AsBytes(shown.AsSpan()).ToArray();
        new ImageWriter().WritePng(bytes, width, height, ColorComponents.RedGreenBlue, png);
        var side = step * map.Resolution;
        return new FloorImage(
            $"data:image/png;base64,{Convert.ToBase64String(png.ToArray())}",
            map.Origin,
            [width * side, height * side],
            [least.X - side, least.Y - side, most.X + side, most.Y + side]);
    }

    private (int X, int Y, int Columns, int Rows) CellsOf(int pixel)
    {
        var (x, y) = (pixel % width * step, pixel / width * step);
        return (x, y, Math.Min(step, map.Width - x), Math.Min(step, map.Height - y));
    }

    private Point CentreOf(int pixel)
    {
        var (x, y, columns, rows) = CellsOf(pixel);
        return map.Origin.Position + (across * (x + (columns / 2.0))) + (new Point(-across.Y, across.X) * (y + (rows / 2.0)));
    }

    private (sbyte Lowest, sbyte Highest) ValuesOf(int pixel)
    {
        var (x, y, columns, rows) = CellsOf(pixel);
        var (lowest, highest) = (sbyte.MaxValue, sbyte.MinValue);
        for (var row = y; row < y + rows; row++)
        {
            foreach (var value in map.Cells.Span.Slice((row * map.Width) + x, columns))
                (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
        }
        return (lowest, highest);
    }

    private void DrawCells()
    {
        var isAllUnknown = !map.Cells.Span.ContainsAnyExcept((sbyte)-1);
        for (var pixel = 0; pixel < pixels.Length; pixel++)
        {
            var (lowest, highest) = ValuesOf(pixel);
            var colour = highest >= options.OccupiedThreshold ? Occupied : lowest < 0 && !options.AllowUnknown ? Unknown : Free;
            pixels[pixel] = Colour.FromHex(colour);
            isBlocked[pixel] = colour != Free;

            // The first view leaves out the unexplored margin that SLAM maps have.
            if (highest < 0 && !isAllUnknown)
                continue;
            var centre = CentreOf(pixel);
            least = new Point(Math.Min(least.X, centre.X), Math.Min(least.Y, centre.Y));
            most = new Point(Math.Max(most.X, centre.X), Math.Max(most.Y, centre.Y));
        }
    }

    private void DrawMasks(FleetPlanner planner)
    {
        var slownessAt = SlownessOn(planner, ReachOver(step));
        for (var pixel = 0; pixel < pixels.Length; pixel++)
        {
            if (isBlocked[pixel])
                continue;
            var (_, _, columns, rows) = CellsOf(pixel);
            var centre = CentreOf(pixel);
            var reach = ReachOver(Math.Min(columns, rows));
            isBlocked[pixel] = planner.Clearance(centre, 2 * reach) < reach
                && planner.WallClearance(centre, 2 * reach) >= reach;
            pixels[pixel] = isBlocked[pixel]
                ? Colour.FromHex(KeptOut)
                : pixels[pixel].Towards(Colour.FromHex(Slowest), slownessAt(centre));
        }
    }

    /// <summary>The metres from the middle of a row of cells to just past the middle of its last.</summary>
    private double ReachOver(int cells) => (((cells - 1) / 2.0) + 0.01) * map.Resolution;
}

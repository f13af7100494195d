using MaCbs.Fleet;
using StbImageWriteSharp;

namespace MaCbs.Views.Pages;

/// <summary>The picture of a map that a page's viewer lays under everything else.</summary>
/// <param name="Image">A data URL.</param>
/// <param name="Size">Its width and height, in metres.</param>
/// <param name="Bounds">The left, bottom, right and top of the first view.</param>
internal sealed record FloorImage(string Image, Pose Origin, double[] Size, double[] Bounds)
{
    public const int Free = 0xFFFFFF;
    public const int KeptOut = 0xD9B8F0;
    public const int Occupied = 0x39414F;
    public const int Unknown = 0xC3CAD5;

    private const int LongestSide = 4096;

    /// <summary>The colour of a cell that no robot may touch, or null for any other.</summary>
    public static int? BlockedColour(sbyte value, Point centre, OccupancyMap map, FleetPlanner planner) =>
        value < 0 && !planner.Options.AllowUnknown ? Unknown
        : value >= planner.Options.OccupiedThreshold ? Occupied
        : planner.Clearance(centre, map.Resolution / 100) == 0 ? KeptOut
        : null;

    public static FloorImage Of(FleetPlanner planner) =>
        Of(planner.Map, (value, centre) => BlockedColour(value, centre, planner.Map, planner) ?? Free);

    /// <param name="colourOf">0xRRGGBB for a cell, from its value and its centre in the map frame.</param>
    public static FloorImage Of(OccupancyMap map, Func<sbyte, Point, int> colourOf)
    {
        var step = (Math.Max(map.Width, map.Height) + LongestSide - 1) / LongestSide;
        var (width, height) = ((map.Width + step - 1) / step, (map.Height + step - 1) / step);
        var (across, pixels) = (new Point(map.Resolution, 0).Rotated(map.Origin.Yaw), new byte[3 * width * height]);
        var (least, most) = (new Point(double.MaxValue, double.MaxValue), new Point(double.MinValue, double.MinValue));
        var isAllUnknown = !map.Cells.Span.ContainsAnyExcept((sbyte)-1);
        for (var pixel = 0; pixel < width * height; pixel++)
        {
            var (x, y) = (pixel % width * step, pixel / width * step);
            var centre = map.Origin.Position + (across * (x + 0.5)) + (new Point(-across.Y, across.X) * (y + 0.5));
            var value = map.Cells.Span[(y * map.Width) + x];
            var colour = colourOf(value, centre);
            (pixels[3 * pixel], pixels[(3 * pixel) + 1], pixels[(3 * pixel) + 2]) = ((byte)(colour >> 16), (byte)(colour >> 8), (byte)colour);
            // The first view leaves out the unexplored margin that SLAM maps have.
            if (value >= 0 || isAllUnknown)
                (least, most) = (new(Math.Min(least.X, centre.X), Math.Min(least.Y, centre.Y)), new(Math.Max(most.X, centre.X), Math.Max(most.Y, centre.Y)));
        }
        using var png = new MemoryStream();
        new ImageWriter().WritePng(pixels, width, height, ColorComponents.RedGreenBlue, png);

        return new FloorImage(
            $"data:image/png;base64,{Convert.ToBase64String(png.ToArray())}",
            map.Origin,
            [width * step * map.Resolution, height * step * map.Resolution],
            [least.X - map.Resolution, least.Y - map.Resolution, most.X + map.Resolution, most.Y + map.Resolution]);
    }
}

using System.Runtime.InteropServices;
using MaCbs.Fleet;
using StbImageWriteSharp;

namespace MaCbs.Views.Pictures;

/// <summary>Draws anti-aliased round-ended lines and discs, with no native library. Units are pixels, and y points down.</summary>
internal sealed class Canvas(int width, int height, Colour background)
{
    private readonly Colour[] pixels = [.. Enumerable.Repeat(background, width * height)];

    // A whole line is gathered here before it is blended, so that its joints are no darker than the rest.
    private readonly Dictionary<int, double> coverage = [];

    public void Set(int x, int y, Colour colour) => pixels[(y * width) + x] = colour;

    /// <summary>Moves a pixel a share, from 0 to 1, of the way to a colour.</summary>
    public void Blend(int x, int y, Colour colour, double share) =>
        Set(x, y, pixels[(y * width) + x].Towards(colour, share));

    /// <summary>How dark a box is on average, from 0 to 1. What lies off the canvas counts as black.</summary>
    public double Darkness(Point topLeft, Point bottomRight)
    {
        var (sum, count) = (0.0, 0);
        for (var y = (int)topLeft.Y; y <= bottomRight.Y; y++)
        {
            for (var x = (int)topLeft.X; x <= bottomRight.X; x++)
            {
                var pixel = x >= 0 && y >= 0 && x < width && y < height ? pixels[(y * width) + x] : default;
                sum += 1 - ((pixel.Red + pixel.Green + pixel.Blue) / (3 * 255.0));
                count++;
            }
        }
        return sum / count;
    }

    public void Disc(Point centre, double radius, Colour colour) => Line([centre], 2 * radius, colour);

    /// <param name="isWithin">Tells the pixels that may be drawn on. Null for all.</param>
    public void Line(
        IReadOnlyList<Point> points, double thickness, Colour colour, double opacity = 1, Func<Point, bool>? isWithin = null)
    {
        for (var i = 0; i < points.Count; i++)
            Cover(points[Math.Max(i - 1, 0)], points[i], thickness / 2);
        foreach (var (pixel, share) in coverage)
        {
            var (y, x) = Math.DivRem(pixel, width);
            if (isWithin?.Invoke(new Point(x, y)) != false)
                Blend(x, y, colour, share * opacity);
        }
        coverage.Clear();
    }

    public void WritePng(Stream stream) =>
        new ImageWriter().WritePng(MemoryMarshal.AsBytes(pixels.AsSpan()).ToArray(), width, height, ColorComponents.RedGreenBlue, stream);

    private static (int First, int Last) Reach(double a, double b, double radius, int size) =>
        ((int)Math.Max(0, Math.Min(a, b) - radius - 1), (int)Math.Min(size - 1, Math.Max(a, b) + radius + 1));

    private void Cover(Point from, Point to, double radius)
    {
        var (left, right) = Reach(from.X, to.X, radius, width);
        var (top, bottom) = Reach(from.Y, to.Y, radius, height);
        for (var y = top; y <= bottom; y++)
        {
            for (var x = left; x <= right; x++)
            {
                var distance = new Segment(from, to).DistanceTo(new Point(x + 0.5, y + 0.5));
                if (Math.Min(1, radius + 0.5 - distance) is var share and > 0)
                {
                    ref var most = ref CollectionsMarshal.GetValueRefOrAddDefault(coverage, (y * width) + x, out _);
                    most = Math.Max(most, share);
                }
            }
        }
    }
}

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

    public void Disc(Point centre, double radius, Colour colour) => Line([centre], 2 * radius, colour);

    public void Line(IReadOnlyList<Point> points, double thickness, Colour colour, double opacity = 1)
    {
        for (var i = 0; i < points.Count; i++)
            Cover(points[Math.Max(i - 1, 0)], points[i], thickness / 2);
        foreach (var (pixel, share) in coverage)
            pixels[pixel] = pixels[pixel].Towards(colour, share * opacity);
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

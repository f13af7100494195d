using System.Text.Json;
using StbImageSharp;

namespace MaCbs.Cli.Tests;

/// <summary>A PNG's colours as 0xRRGGBB.</summary>
internal sealed class Pixels(byte[] png)
{
    private readonly ImageResult image = ImageResult.FromMemory(png, ColorComponents.RedGreenBlue);

    public int Width => image.Width;

    public int this[int x, int y]
    {
        get
        {
            var at = 3 * ((y * Width) + x);
            return (image.Data[at] << 16) | (image.Data[at + 1] << 8) | image.Data[at + 2];
        }
    }

    /// <summary>The floor of a page's data, or of one of its types. Row 0 is the map's lowest.</summary>
    public static Pixels OfFloor(JsonElement owner) =>
        new(Convert.FromBase64String(owner.GetProperty("floor").GetProperty("image").GetString().Split(',')[1]));
}

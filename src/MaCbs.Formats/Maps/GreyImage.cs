using System.Collections;

namespace MaCbs.Formats.Maps;

/// <summary>A picture's shades, from 0 for black to 255 for white, with the top row first.</summary>
/// <param name="Width">Pixels in a row.</param>
/// <param name="Height">Pixels in a column.</param>
/// <param name="Shades">One for each pixel.</param>
/// <param name="Translucent">Set for each pixel that is not opaque. Null where all are.</param>
internal sealed record GreyImage(int Width, int Height, byte[] Shades, BitArray? Translucent = null)
{
    /// <summary>From pixels of two bytes, grey and alpha, or of four: red, green, blue and alpha.</summary>
    public static GreyImage FromColours(int width, int height, ReadOnlySpan<byte> data, int channels)
    {
        var shades = new byte[width * height];
        BitArray? translucent = null;
        for (int pixel = 0, at = 0; pixel < shades.Length; pixel++, at += channels)
        {
            shades[pixel] = channels == 2 ? data[at] : ShadeOf(data[at], data[at + 1], data[at + 2]);
            if (data[at + channels - 1] != byte.MaxValue)
                (translucent ??= new BitArray(shades.Length))[pixel] = true;
        }
        return new GreyImage(width, height, shades, translucent);
    }

    /// <summary>How many opaque pixels have a shade.</summary>
    public int CountOpaque(byte shade) => Translucent is null
        ? Shades.AsSpan().Count(shade)
        : Enumerable.Range(0, Shades.Length).Count(pixel => Shades[pixel] == shade && !Translucent[pixel]);

    /// <summary>The luma of a colour, by Rec. 601.</summary>
    public static byte ShadeOf(int red, int green, int blue) => (byte)(((299 * red) + (587 * green) + (114 * blue) + 500) / 1000);
}

using System.Collections;

namespace MaCbs.Formats.Maps;

/// <summary>A picture's shades, from 0 for black to 255 for white, with the top row first.</summary>
/// <param name="Width">Pixels in a row.</param>
/// <param name="Height">Pixels in a column.</param>
/// <param name="Shades">One for each pixel.</param>
/// <param name="Translucent">Set for each pixel that is not opaque. Null where all are.</param>
internal sealed record GreyImage(int Width, int Height, byte[] Shades, BitArray? Translucent = null)
{
    /// <summary>The luma of a colour, by Rec. 601.</summary>
    public static byte ShadeOf(int red, int green, int blue) => (byte)(((299 * red) + (587 * green) + (114 * blue) + 500) / 1000);
}

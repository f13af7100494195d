namespace MaCbs.Views.Pictures;

/// <summary>An sRGB colour.</summary>
internal readonly record struct Colour(byte Red, byte Green, byte Blue)
{
    // Told apart easily, and dark enough for white marks on them.
    private static readonly int[] Palette = [0x1F6FD6, 0xE8590C, 0x1E9E4A, 0xD6246E, 0x7A45D1, 0x0A9CA8, 0xC29500, 0x8A5A3C, 0x6B8E12, 0x3D4A8F];

    public string Css => $"#{Red:x2}{Green:x2}{Blue:x2}";

    public static Colour FromHex(int rgb) => new((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb);

    /// <summary>The colour of a fleet's robot of this index. Past the palette, hues follow the golden angle.</summary>
    public static Colour OfRobot(int index)
    {
        if (index < Palette.Length)
            return FromHex(Palette[index]);
        var hue = index * Math.PI * (3 - Math.Sqrt(5));
        byte Channel(int third) => (byte)(120 + (95 * Math.Cos(hue - (third * Math.Tau / 3))));
        return new Colour(Channel(0), Channel(1), Channel(2));
    }

    /// <summary>The colour that lies <paramref name="share"/>, from 0 to 1, of the way to another.</summary>
    public Colour Towards(Colour other, double share)
    {
        byte Mix(byte from, byte to) => (byte)(from + ((to - from) * share) + 0.5);
        return new Colour(Mix(Red, other.Red), Mix(Green, other.Green), Mix(Blue, other.Blue));
    }
}

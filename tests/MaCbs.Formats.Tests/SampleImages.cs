using System.Text;
using StbImageWriteSharp;

namespace MaCbs.Formats.Tests;

/// <summary>One picture of 3 x 2 pixels in every form that a map may have.</summary>
internal static class SampleImages
{
    public const string Yaml = "image: floor.pgm\nresolution: 0.05\norigin: [1.0, 2.0, 0.0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

    public static readonly byte[] Shades = [0, 205, 254, 254, 254, 0];

    public static readonly Dictionary<string, byte[]> Forms = new()
    {
        ["PGM"] = Pgm(Shades),
        ["PGM with comments"] = [.. "P5\n# an editor\n3 2 # size\n#\n255\n"u8, .. Shades],
        ["PGM with CRLF"] = [.. "P5\r\n3 2\r\n255\r\n"u8, .. Shades],
        ["16-bit PGM"] = [.. "P5 3 2 65535\n"u8, .. Repeated(2)],
        ["text PGM"] = [.. "P2 3 2 1000\n0 804 996\n996 996 0"u8],
        ["PPM"] = [.. "P6 3 2 255\n"u8, .. Repeated(3)],
        ["text PPM"] = Encoding.ASCII.GetBytes("P3 3 2 255\n" + string.Join(' ', Repeated(3))),
        ["grey PNG"] = Encode(new ImageWriter().WritePng, Shades, ColorComponents.Grey),
        ["RGB PNG"] = Encode(new ImageWriter().WritePng, Repeated(3), ColorComponents.RedGreenBlue),
        ["run-length TGA"] = [0, 0, 11, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3, 0, 2, 0, 8, 0x20, 1, 0, 205, 0x82, 254, 0, 0],
        ["BMP"] = Encode(new ImageWriter().WriteBmp, Repeated(3), ColorComponents.RedGreenBlue),
        ["run-length BMP"] = RunLengthBmp(8, 1, [2, 2, 1, 0, 0, 0, 0, 3, 0, 1, 2, 0, 0, 1]),
        ["run-length BMP of four bits"] = RunLengthBmp(4, 2, [2, 0x22, 0, 0, 0, 3, 0x01, 0x20, 0, 1]),
        ["TIFF"] = Tiff(),
    };

    public static byte[] Pgm(byte[] shades) => [.. "P5 3 2 255\n"u8, .. shades];

    public static byte[] Encode(Action<byte[], int, int, ColorComponents, Stream> write, byte[] data, ColorComponents components)
    {
        using var stream = new MemoryStream();
        write(data, 3, 2, components, stream);
        return stream.ToArray();
    }

    private static byte[] RunLengthBmp(int bits, int coding, byte[] runs) =>
        [.. "BM"u8, .. Words(66 + runs.Length, 0, 66, 40, 3, 2, 1 | (bits << 16), coding, runs.Length, 0, 0, 3, 0, 0, 0xCDCDCD, 0xFEFEFE), .. runs];

    // Width, height, bits, no compression, black is zero, and one strip's place, rows and size: each a tag of one long.
    private static byte[] Tiff() =>
    [
        .. "II*\0"u8, .. Words(8), 8, 0,
        .. new (int Tag, int Value)[] { (256, 3), (257, 2), (258, 8), (259, 1), (262, 1), (273, 110), (278, 2), (279, 6) }
            .SelectMany(each => Words(each.Tag | (4 << 16), 1, each.Value)),
        .. Words(0), .. Shades,
    ];

    private static IEnumerable<byte> Words(params int[] words) => words.SelectMany(BitConverter.GetBytes);

    private static byte[] Repeated(int times) => [.. Shades.SelectMany(shade => Enumerable.Repeat(shade, times))];
}

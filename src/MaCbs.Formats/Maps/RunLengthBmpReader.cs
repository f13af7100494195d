using static System.Buffers.Binary.BinaryPrimitives;

namespace MaCbs.Formats.Maps;

/// <summary>Reads a BMP file with a palette and run-length coding, which image editors offer and the general decoder lacks.</summary>
internal static class RunLengthBmpReader
{
    private const int FileHeader = 14;
    private const int EightBitRuns = 1;
    private const int FourBitRuns = 2;

    public static bool Recognises(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= 54 && bytes.StartsWith("BM"u8) && ReadInt32LittleEndian(bytes[FileHeader..]) >= 40
        && ReadInt32LittleEndian(bytes[30..]) is EightBitRuns or FourBitRuns;

    /// <param name="checkSize">Throws where a picture of this width and height must not be allocated.</param>
    public static GreyImage Read(byte[] bytes, Action<long, long> checkSize)
    {
        int Field(int offset) => ReadInt32LittleEndian(bytes.AsSpan(offset));
        var (width, height, palette, isFourBit) = (Field(18), Field(22), FileHeader + Field(FileHeader), Field(30) == FourBitRuns);
        checkSize(width, height);
        byte Shade(int index) => GreyImage.ShadeOf(bytes[palette + (4 * index) + 2], bytes[palette + (4 * index) + 1], bytes[palette + (4 * index)]);
        var (shades, x, y) = (new byte[width * height], 0L, 0L);
        Array.Fill(shades, Shade(0));
        void Put(byte packed, int position)
        {
            if (x < width && y < height)
                shades[((height - 1 - y) * width) + x] = Shade(!isFourBit ? packed : position % 2 == 0 ? packed >> 4 : packed & 15);
            x++;
        }

        // Each command is a run, or a zero and then: 0 for a new row, 1 for the end, 2 for a jump, or a count of plain pixels.
        for (var at = Field(10); y < height && (bytes[at], bytes[at + 1]) is var (run, value) and not (0, 1); at += 2)
        {
            for (var position = 0; position < run; position++)
                Put(value, position);
            if (run > 0)
                continue;
            for (var position = 0; value > 2 && position < value; position++)
                Put(bytes[at + 2 + (isFourBit ? position / 2 : position)], position);
            (x, y, at) = value switch
            {
                0 => (0, y + 1, at),
                2 => (x + bytes[at + 2], y + bytes[at + 3], at + 2),
                _ => (x, y, at + (((isFourBit ? (value + 1) / 2 : value) + 1) & ~1)),
            };
        }
        return new GreyImage(width, height, shades);
    }
}

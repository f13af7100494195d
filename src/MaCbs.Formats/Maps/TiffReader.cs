using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace MaCbs.Formats.Maps;

/// <summary>Reads the first picture of a TIFF file, through LibTiff.</summary>
internal static class TiffReader
{
    private const int LongestSide = 100_000;

    static TiffReader() => Tiff.SetErrorHandler(new Silence());

    public static bool Recognises(ReadOnlySpan<byte> bytes) => bytes.StartsWith("II*\0"u8) || bytes.StartsWith("MM\0*"u8);

    /// <param name="checkSize">Throws where a picture of this width and height must not be allocated.</param>
    public static GreyImage Read(byte[] bytes, Action<long, long> checkSize)
    {
        CheckClaims(bytes);
        using var tiff = Tiff.ClientOpen("map", "r", new MemoryStream(bytes), new TiffStream()) ?? throw new InvalidDataException("no TIFF directory");
        var (width, height) = (tiff.GetField(TiffTag.IMAGEWIDTH)[0].ToInt(), tiff.GetField(TiffTag.IMAGELENGTH)[0].ToInt());
        checkSize(width, height);
        // The library allocates one strip or tile at the size that the file claims.
        checkSize(1, 1 + ((tiff.IsTiled() ? tiff.TileSize() : tiff.StripSize()) / 8));
        if (tiff.GetField(TiffTag.STRIPBYTECOUNTS)[0].TolongArray().Any(count => count > bytes.Length))
            throw new InvalidDataException("a strip is longer than the file");
        var pixels = new int[width * height];
        return tiff.ReadRGBAImageOriented(width, height, pixels, Orientation.TOPLEFT, stopOnError: true)
            ? GreyImage.FromColours(width, height, MemoryMarshal.AsBytes(pixels.AsSpan()), channels: 4)
            : throw new InvalidDataException("its pixels cannot be decoded");
    }

    // The library allocates for each tag's values, and for each strip, before it looks whether the file holds them.
    private static void CheckClaims(byte[] bytes)
    {
        long Number(long offset, int size)
        {
            var digits = bytes.Skip(checked((int)offset)).Take(size);
            return (bytes[0] == 'I' ? digits.Reverse() : digits).Aggregate(0L, (number, digit) => (number << 8) | digit);
        }

        var directory = Number(4, 4);
        for (var tag = 0; tag < Number(directory, 2); tag++)
        {
            var entry = directory + 2 + (12 * tag);
            if (Number(entry + 4, 4) > bytes.Length)
                throw new InvalidDataException("a tag has more values than the file has bytes");
            var isSide = (TiffTag)Number(entry, 2) is TiffTag.IMAGEWIDTH or TiffTag.IMAGELENGTH;
            if (isSide && Number(entry + 8, (TiffType)Number(entry + 2, 2) == TiffType.SHORT ? 2 : 4) > LongestSide)
                throw new InvalidDataException($"a side is longer than {LongestSide} pixels");
        }
    }

    // The library would print to the console. A failure shows in its return values.
    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}

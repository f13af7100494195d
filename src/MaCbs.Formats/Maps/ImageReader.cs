using MaCbs.Fleet;
using StbImageSharp;

namespace MaCbs.Formats.Maps;

/// <summary>Reads a map's image, whose form is told by its content and not by its name.</summary>
internal static class ImageReader
{
    public const int MaxMegabytes = 512;

    // Deflate packs at most 1032 bytes into one, and a byte holds at most 8 pixels. JPEG and GIF pack less.
    private const long MostPixelsPerByte = 1032 * 8;

    public static GreyImage Read(byte[] bytes, string path)
    {
        if (NetpbmReader.Recognises(bytes))
            return NetpbmReader.Read(bytes, path);
        try
        {
            void Check(long width, long height) => CheckSize(width, height, bytes, path);
            return TiffReader.Recognises(bytes) ? TiffReader.Read(bytes, Check)
                : RunLengthBmpReader.Recognises(bytes) ? RunLengthBmpReader.Read(bytes, Check)
                : Decode(bytes, path);
        }
        // The decoders report damage by whichever exception they run into.
        catch (Exception fault) when (fault is not InputException)
        {
            throw InputException.In(path, $"the image is damaged or cut off ({fault.Message})");
        }
    }

    private static GreyImage Decode(byte[] bytes, string path)
    {
        var info = ImageInfo.FromStream(new MemoryStream(bytes))
            ?? throw InputException.In(path, bytes.Length == 0 ? "the image file is empty"
                : bytes.AsSpan().StartsWith("version https://git-lfs"u8) ? "this is a Git LFS pointer; run 'git lfs pull' to get the image"
                : "not a readable PGM, PPM, PBM, PNG, BMP, TIFF, JPEG, GIF or TGA image; save the map as PNG or PGM");
        // A BMP that is stored top row first has a negative height.
        var (width, height) = ((long)info.Width, Math.Abs((long)info.Height));
        CheckSize(width, height, bytes, path);
        if (PngIntegrity.Recognises(bytes))
            PngIntegrity.Verify(bytes, width, height);

        var isGrey = info.ColorComponents is ColorComponents.Grey or ColorComponents.GreyAlpha;
        using var stream = new WatchedStream(bytes);
        var image = ImageResult.FromStream(stream, isGrey ? ColorComponents.GreyAlpha : ColorComponents.RedGreenBlueAlpha);
        if (stream.RanOut)
            throw CutOff(width, height, bytes, path);
        return GreyImage.FromColours(image.Width, image.Height, image.Data, isGrey ? 2 : 4);
    }

    private static void CheckSize(long width, long height, byte[] bytes, string path)
    {
        if (OccupancyMap.SizeFault(width, height) is { } fault)
            throw InputException.In(path, fault);
        if (width * height > bytes.Length * MostPixelsPerByte)
            throw CutOff(width, height, bytes, path);
    }

    private static InputException CutOff(long width, long height, byte[] bytes, string path) =>
        InputException.In(path, $"the image is cut off: {bytes.Length} bytes do not hold its {width} x {height} pixels");

    /// <summary>Notes a read past its end, where the decoder takes zeros and so makes up the missing part of the floor.</summary>
    private sealed class WatchedStream(byte[] bytes) : MemoryStream(bytes)
    {
        public bool RanOut { get; private set; }

        public override int ReadByte()
        {
            RanOut |= Position >= Length;
            return base.ReadByte();
        }

        public override int Read(byte[] buffer, int offset, int count)
        {
            RanOut |= Position + count > Length;
            return base.Read(buffer, offset, count);
        }
    }
}

using System.Buffers.Binary;
using System.Collections;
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
            return Decode(bytes, path);
        }
        // The decoder is a port from C, and reports damage by whichever exception it runs into.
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
                : "not a readable PGM, PPM, PBM, PNG, BMP, JPEG, GIF or TGA image; save the map as PNG or PGM");
        // A BMP that is stored top row first has a negative height.
        var (width, height) = ((long)info.Width, Math.Abs((long)info.Height));
        if (OccupancyMap.SizeFault(width, height) is { } fault)
            throw InputException.In(path, fault);
        if (IsCutOff(bytes, width, height))
            throw InputException.In(path, $"the image is cut off: {bytes.Length} bytes do not hold its {width} x {height} pixels");
        if (PngIntegrity.Recognises(bytes))
            PngIntegrity.Verify(bytes, width, height);

        var isGrey = info.ColorComponents is ColorComponents.Grey or ColorComponents.GreyAlpha;
        var image = ImageResult.FromMemory(bytes, isGrey ? ColorComponents.GreyAlpha : ColorComponents.RedGreenBlueAlpha);
        var (data, stride) = (image.Data, isGrey ? 2 : 4);
        var shades = new byte[image.Width * image.Height];
        BitArray? translucent = null;
        for (int pixel = 0, at = 0; pixel < shades.Length; pixel++, at += stride)
        {
            shades[pixel] = isGrey ? data[at] : GreyImage.ShadeOf(data[at], data[at + 1], data[at + 2]);
            if (data[at + stride - 1] != byte.MaxValue)
                (translucent ??= new BitArray(shades.Length))[pixel] = true;
        }
        return new GreyImage(image.Width, image.Height, shades, translucent);
    }

    // The decoder reads zeros past the end of a file, so it would make up the missing part of the floor.
    private static bool IsCutOff(ReadOnlySpan<byte> bytes, long width, long height) => width * height > bytes.Length * MostPixelsPerByte || bytes switch
    {
        [(byte)'B', (byte)'M', ..] => bytes.Length < BitmapLength(bytes, width, height),
        [0xFF, 0xD8, ..] => bytes.LastIndexOf([(byte)0xFF, (byte)0xD9]) < bytes.LastIndexOf([(byte)0xFF, (byte)0xDA]),
        [(byte)'G', (byte)'I', (byte)'F', ..] => bytes[^1] != ';',
        [_, 0 or 1, 1 or 2 or 3, ..] => bytes.Length < 18 + (width * height * (bytes[16] / 8)),
        _ => false,
    };

    private static long BitmapLength(ReadOnlySpan<byte> bytes, long width, long height)
    {
        var hasShortHeader = bytes[14] == 12;
        var bitsPerPixel = BinaryPrimitives.ReadUInt16LittleEndian(bytes[(hasShortHeader ? 24 : 28)..]);
        var paddedRow = ((width * bitsPerPixel) + 31) / 32 * 4;
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes[10..]) + (paddedRow * (height - 1)) + (((width * bitsPerPixel) + 7) / 8);
    }
}

using MaCbs.Fleet;

namespace MaCbs.Formats.Maps;

/// <summary>Reads PBM, PGM and PPM images, in text or binary, with up to 16 bits to a sample.</summary>
internal sealed class NetpbmReader
{
    private const int White = byte.MaxValue;

    private readonly byte[] bytes;
    private readonly string path;
    private readonly bool isText;
    private readonly bool isBitmap;
    private readonly int channels;
    private int position = 2;
    private int maxValue = 1;

    private NetpbmReader(byte[] bytes, string path)
    {
        (this.bytes, this.path) = (bytes, path);
        var kind = bytes[1] - '0';
        (isText, isBitmap, channels) = (kind <= 3, kind is 1 or 4, kind is 3 or 6 ? 3 : 1);
    }

    public static bool Recognises(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', >= (byte)'1' and <= (byte)'6', ..];

    public static GreyImage Read(byte[] bytes, string path) => new NetpbmReader(bytes, path).Read();

    private GreyImage Read()
    {
        var (width, height) = (ReadNumber("the width"), ReadNumber("the height"));
        if (OccupancyMap.SizeFault(width, height) is { } fault)
            throw InputException.In(path, fault);
        if (!isBitmap)
        {
            var most = ReadNumber("the largest grey value");
            maxValue = most is >= 1 and <= ushort.MaxValue ? (int)most : throw Fault($"the largest grey value must be 1 to 65535, but is {most}");
        }

        var rowBytes = isText ? width * channels : isBitmap ? (width + 7) / 8 : width * channels * (maxValue > White ? 2 : 1);
        var needed = rowBytes * height;
        if (!isText)
            SkipEndOfHeader(needed);
        if (bytes.Length - position < needed)
            throw InputException.In(path, $"the image is cut off: {width} x {height} pixels need {needed} bytes, but {bytes.Length - position} are there");

        var shades = new byte[width * height];
        if (!isText && channels == 1 && maxValue == White)
            bytes.AsSpan(position, shades.Length).CopyTo(shades);
        else if (!isText && isBitmap)
            UnpackBits(shades, (int)width, (int)rowBytes);
        else
            ReadPixels(shades);
        return new GreyImage((int)width, (int)height, shades);
    }

    // One blank ends the header. A writer on Windows may have made it two, which only the file's length can tell from a pixel.
    private void SkipEndOfHeader(long pixelBytes)
    {
        SkipComment();
        var isCrLf = bytes.AsSpan(position).StartsWith("\r\n"u8) && bytes.Length - position - 2 >= pixelBytes;
        position = Math.Min(bytes.Length, position + (isCrLf ? 2 : 1));
    }

    private void UnpackBits(byte[] shades, int width, int rowBytes)
    {
        for (var pixel = 0; pixel < shades.Length; pixel++)
        {
            var (row, column) = Math.DivRem(pixel, width);
            var isBlack = (bytes[position + (row * rowBytes) + (column / 8)] & (0x80 >> (column % 8))) != 0;
            shades[pixel] = (byte)(isBlack ? 0 : White);
        }
    }

    private void ReadPixels(byte[] shades)
    {
        for (var pixel = 0; pixel < shades.Length; pixel++)
        {
            shades[pixel] = isBitmap ? (byte)(White - ReadSample())
                : channels == 1 ? ReadSample()
                : GreyImage.ShadeOf(ReadSample(), ReadSample(), ReadSample());
        }
    }

    private byte ReadSample()
    {
        var sample = isText ? ReadNumber("a pixel", maxDigits: isBitmap ? 1 : 18)
            : maxValue > White ? (bytes[position++] << 8) | bytes[position++]
            : bytes[position++];
        if (sample > maxValue)
            throw InputException.In(path, $"a pixel has the value {sample}, but the header allows at most {maxValue}");
        return (byte)(((sample * White) + (maxValue / 2)) / maxValue);
    }

    private long ReadNumber(string what, int maxDigits = 18)
    {
        for (SkipComment(); position < bytes.Length && bytes[position] is (byte)' ' or (>= (byte)'\t' and <= (byte)'\r'); SkipComment())
            position++;
        var first = position;
        long number = 0;
        while (position < bytes.Length && position - first < maxDigits && char.IsAsciiDigit((char)bytes[position]))
            number = (number * 10) + (bytes[position++] - '0');
        if (position == first)
            throw Fault(position == bytes.Length ? $"the image is cut off where {what} should be" : $"{what} must be a whole number");
        return number;
    }

    private void SkipComment()
    {
        if (position < bytes.Length && bytes[position] == '#')
            position = bytes.AsSpan(position).IndexOfAny("\r\n"u8) is var length and >= 0 ? position + length : bytes.Length;
    }

    private InputException Fault(string cause) => InputException.At(path, 1 + bytes.AsSpan(0, position).Count((byte)'\n'), cause);
}

using System.Buffers.Binary;
using System.IO.Compression;

namespace MaCbs.Formats.Maps;

/// <summary>The checks that the PNG decoder leaves out: it trusts chunk lengths, ignores the checksum and inflates without limit.</summary>
internal static class PngIntegrity
{
    private const int SignatureBytes = 8;
    private const int ChunkFrameBytes = 12;
    private const int MostBytesPerPixel = 8;

    public static bool Recognises(ReadOnlySpan<byte> bytes) => bytes is [0x89, (byte)'P', (byte)'N', (byte)'G', _, _, _, _, ..];

    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    public static void Verify(ReadOnlySpan<byte> bytes, long width, long height)
    {
        using var packed = new MemoryStream();
        for (var rest = bytes[SignatureBytes..]; rest.Length < ChunkFrameBytes || !rest[4..].StartsWith("IEND"u8);)
        {
            if (rest.Length < ChunkFrameBytes || BinaryPrimitives.ReadUInt32BigEndian(rest) > rest.Length - ChunkFrameBytes)
                throw new InvalidDataException("a chunk runs past the end of the file");
            var length = BinaryPrimitives.ReadInt32BigEndian(rest);
            if (rest[4..].StartsWith("IDAT"u8))
                packed.Write(rest.Slice(8, length));
            rest = rest[(ChunkFrameBytes + length)..];
        }

        packed.Position = 0;
        using var pixels = new ZLibStream(packed, CompressionMode.Decompress);
        var block = new byte[1 << 16];
        var room = (width + 1) * height * MostBytesPerPixel;
        while (pixels.Read(block) is var count and > 0)
        {
            room -= count;
            if (room < 0)
                throw new InvalidDataException("it holds more pixels than its header says");
        }
    }
}

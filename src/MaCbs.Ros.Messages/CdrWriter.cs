using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using ROS2;

namespace MaCbs.Ros.Messages;

/// <summary>Writes samples of plain CDR in this machine's byte order, one after another into the same buffer.</summary>
internal sealed class CdrWriter
{
    private readonly ArrayBufferWriter<byte> buffer = new();

    public CdrWriter() => Restart();

    /// <summary>The sample so far, with its header. It is valid until the next write.</summary>
    public ReadOnlySpan<byte> Sample => buffer.WrittenSpan;

    public void Restart()
    {
        buffer.ResetWrittenCount();
        buffer.Write<byte>([0, BitConverter.IsLittleEndian ? (byte)1 : (byte)0, 0, 0]);
    }

    /// <summary>Starts afresh, and gives the message as a whole sample.</summary>
    public ReadOnlySpan<byte> Encode(IRosMessage message)
    {
        Restart();
        Message(message);
        return Sample;
    }

    public void Message(IRosMessage message) => message.Write(this);

    public void Number<T>(T value) where T : unmanaged => Numbers(new ReadOnlySpan<T>(in value));

    public void Numbers<T>(List<T> values) where T : unmanaged
    {
        Number(values.Count);
        Numbers<T>(CollectionsMarshal.AsSpan(values));
    }

    public void Numbers<T>(ReadOnlySpan<T> values) where T : unmanaged
    {
        if (values.IsEmpty)
            return;
        var padding = (CdrReader.HeaderBytes - buffer.WrittenCount) & (Unsafe.SizeOf<T>() - 1);
        buffer.Write(stackalloc byte[padding]);
        buffer.Write(MemoryMarshal.AsBytes(values));
    }

    public void String(string text)
    {
        Number(Encoding.UTF8.GetByteCount(text) + 1);
        Encoding.UTF8.GetBytes(text, buffer);
        Number((byte)0);
    }

    /// <summary>Passes a fixed array through, if it still has the length that its message declares.</summary>
    public static ReadOnlySpan<T> Fixed<T>(T[] values, int length) =>
        values.Length == length ? values : throw new ArgumentException($"a fixed array of {length} has {values.Length} elements");
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using ROS2;

namespace MaCbs.Ros.Messages;

/// <summary>Reads one sample of plain CDR, in either byte order. No length in it is trusted before its bytes are seen to be there.</summary>
/// <remarks>Every member throws <see cref="InvalidDataException"/> on a malformed or oversized sample.</remarks>
internal ref struct CdrReader
{
    /// <summary>Room for the largest map that the planner accepts.</summary>
    public const int MaxSampleBytes = 128 << 20;

    /// <summary>The most strings and messages in all of a sample's sequences. Each costs far more memory than wire.</summary>
    public const int MaxObjects = 1_000_000;

    public const int HeaderBytes = 4;

    private readonly ReadOnlySpan<byte> body;
    private readonly bool swapsBytes;
    private int position;
    private int objects;

    public CdrReader(ReadOnlySpan<byte> sample)
    {
        if (sample.Length is < HeaderBytes or > MaxSampleBytes)
            throw new InvalidDataException($"a sample must have from {HeaderBytes} to {MaxSampleBytes} bytes, but has {sample.Length}");
        if (sample[0] != 0 || sample[1] > 1)
            throw new InvalidDataException($"encoding 0x{sample[0]:x2}{sample[1]:x2} is not plain CDR");
        swapsBytes = sample[1] == 1 != BitConverter.IsLittleEndian;
        body = sample[HeaderBytes..];
    }

    public T Message<T>() where T : IRosMessage, new()
    {
        var message = new T();
        message.Read(ref this);
        return message;
    }

    public T Number<T>() where T : unmanaged
    {
        T value = default;
        Numbers(new Span<T>(ref value));
        return value;
    }

    public void Numbers<T>(scoped Span<T> values) where T : unmanaged
    {
        var size = Unsafe.SizeOf<T>();
        var bytes = MemoryMarshal.AsBytes(values);
        Bytes(values.Length, size).CopyTo(bytes);
        for (var at = 0; typeof(T) == typeof(bool) && at < bytes.Length; at++)
            bytes[at] = Math.Min(bytes[at], (byte)1);
        for (var at = 0; swapsBytes && size > 1 && at < bytes.Length; at += size)
            bytes.Slice(at, size).Reverse();
    }

    public void Numbers<T>(List<T> values) where T : unmanaged
    {
        CollectionsMarshal.SetCount(values, Length(Unsafe.SizeOf<T>()));
        Numbers(CollectionsMarshal.AsSpan(values));
    }

    public string String()
    {
        var bytes = Bytes(Length(1), 1);
        return bytes switch
        {
            [] => "",
            [.. var text, 0] => Encoding.UTF8.GetString(text),
            _ => throw new InvalidDataException("a string lacks its closing zero"),
        };
    }

    /// <summary>The length of a sequence of strings or messages.</summary>
    public int ObjectCount()
    {
        var count = Length(1);
        objects += count;
        return objects <= MaxObjects ? count : throw new InvalidDataException($"its sequences have more than {MaxObjects} elements");
    }

    /// <summary>The length of a sequence whose elements take at least <paramref name="size"/> bytes each.</summary>
    public int Length(int size)
    {
        var length = Number<uint>();
        return length <= (body.Length - position) / size
            ? (int)length
            : throw new InvalidDataException($"a length of {length} does not fit in the {body.Length - position} bytes left");
    }

    /// <summary>The bytes of <paramref name="count"/> numbers, in the sample's byte order.</summary>
    public ReadOnlySpan<byte> Bytes(int count, int size)
    {
        if (count == 0)
            return [];
        var start = (position + size - 1) & -size;
        if (start + ((long)count * size) > body.Length)
            throw new InvalidDataException($"it ends after {body.Length} bytes, before its last field");
        position = start + (count * size);
        return body[start..position];
    }
}

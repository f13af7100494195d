using System.Runtime.InteropServices;
using MaCbs.Ros.Messages;

namespace MaCbs.Ros.Dds;

/// <summary>A message as the C structure that Cyclone DDS writes from, and the instructions that describe that structure to it.</summary>
/// <remarks>
/// Told the whole type, Cyclone checks each sample that arrives and puts it in this machine's byte order. It takes a sample to
/// send only as a structure, unless one reaches into its private ones. Nested messages are flattened, which CDR cannot tell.
/// </remarks>
internal sealed unsafe class SampleLayout
{
    // From dds_opcodes.h.
    private const uint Return = 0, Address = 1 << 24;
    private const uint String = 5, Sequence = 7, Array = 8, Structure = 10;

    private readonly List<Slot> slots = [];
    private readonly int end;

    public SampleLayout(IEnumerable<FieldSchema> fields)
    {
        foreach (var field in Flatten(fields))
        {
            var isSequence = field.Count == FieldSchema.Sequence;
            var alignment = isSequence || field.Size == 0 ? sizeof(nint) : field.Size;
            var element = isSequence && field.Size == 0 ? new SampleLayout([field with { Count = 1 }]) : null;
            slots.Add(new Slot(field, (end + alignment - 1) & -alignment, element));
            end = slots[^1].Offset + (isSequence ? sizeof(NativeSequence) : alignment * field.Count);
        }
    }

    /// <summary>Bytes of the structure.</summary>
    public int Size => (end + sizeof(nint) - 1) & -sizeof(nint);

    public uint[] Instructions() => [.. slots.SelectMany(Instructions), Return];

    /// <summary>Fills a structure from a sample in this machine's byte order.</summary>
    /// <param name="reader">On a pinned sample, into which the structure will point.</param>
    /// <param name="target">The structure.</param>
    /// <param name="blocks">Gets the native memory that the caller must free.</param>
    public void Fill(ref CdrReader reader, byte* target, List<nint> blocks)
    {
        foreach (var (field, offset, element) in slots)
        {
            var at = target + offset;
            if (element is not null)
            {
                var count = reader.Length(1);
                var items = count == 0 ? null : (byte*)NativeMemory.Alloc((nuint)count, (nuint)element.Size);
                if (items is not null)
                    blocks.Add((nint)items);
                for (var i = 0L; i < count; i++)
                    element.Fill(ref reader, items + (i * element.Size), blocks);
                *(NativeSequence*)at = new NativeSequence(count, items);
            }
            else if (field.Count == FieldSchema.Sequence)
            {
                var count = reader.Length(field.Size);
                *(NativeSequence*)at = new NativeSequence(count, AddressOf(reader.Bytes(count, field.Size)));
            }
            else if (field.Size == 0)
            {
                *(byte**)at = AddressOf(reader.Bytes(reader.Length(1), 1));
            }
            else
            {
                reader.Bytes(field.Count, field.Size).CopyTo(new Span<byte>(at, field.Count * field.Size));
            }
        }
    }

    private static byte* AddressOf(ReadOnlySpan<byte> pinned)
    {
        fixed (byte* start = pinned)
            return start;
    }

    private static IEnumerable<FieldSchema> Flatten(IEnumerable<FieldSchema> fields) =>
        fields.SelectMany(field => field is { Message: { } nested, Count: 1 } ? Flatten(nested.Fields) : [field]);

    private static uint[] Instructions(Slot slot)
    {
        var (field, offset) = (slot.Field, (uint)slot.Offset);
        var type = field.Message is not null ? Structure : field.Size == 0 ? String : uint.Log2((uint)field.Size) + 1;
        if (field.Count == 1)
            return [Address | (type << 16), offset];
        if (field.Count != FieldSchema.Sequence)
            return [Address | (Array << 16) | (type << 8), offset, (uint)field.Count];

        var sequence = Address | (Sequence << 16) | (type << 8);
        if (type != Structure)
            return [sequence, offset];

        // The fourth word holds two jumps: to the next field, and to the element's instructions.
        var element = slot.Element!.Instructions();
        return [sequence, offset, (uint)slot.Element.Size, ((4 + (uint)element.Length) << 16) | 4, .. element];
    }

    private sealed record Slot(FieldSchema Field, int Offset, SampleLayout? Element);

    /// <summary><c>dds_sequence_t</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly struct NativeSequence(int count, byte* items)
    {
        private readonly int maximum = count, length = count;
        private readonly byte* buffer = items;
        private readonly byte release;
    }
}

using System.Buffers;
using MaCbs.Ros.Messages;
using MaCbs.Ros.Transport;
using ROS2;
using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>Takes messages from a topic, which it owns, whenever a wait set finds that some have come.</summary>
internal sealed unsafe class Reader<T> : IDisposable where T : IRosMessage, new()
{
    private readonly Topic topic;
    private readonly WaitSet waitSet;
    private readonly ThrottledLog log;
    private readonly int handle;
    private ulong lastWriter;

    public Reader(Topic topic, Qos qos, WaitSet waitSet, ThrottledLog log, Action<T> receive)
    {
        (this.topic, this.waitSet, this.log, handle) = (topic, waitSet, log, topic.CreateReader(qos));
        waitSet.Add(handle, () =>
        {
            // No more than one history at a time, so that a flood on one topic cannot starve the others.
            for (var taken = 0; taken < qos.Depth && dds_takecdr(handle, out var sample, 1, out var info, AnyState) > 0; taken++)
            {
                var message = info.HasData != 0 ? Decode(sample) : default;
                ddsi_serdata_unref(sample);
                lastWriter = info.Writer;
                if (message is not null)
                    receive(message);
            }
        });
    }

    public int Handle => handle;

    /// <summary>During a callback, the participant that sent the message, unless it has gone.</summary>
    public Guid? Sender => MatchData.TakeParticipant(dds_get_matched_publication_data(handle, lastWriter));

    public bool IsMatched => dds_get_matched_publications(handle, null, 0) > 0;

    /// <summary>The participants of the writers that have been discovered.</summary>
    public IEnumerable<Guid> Sources()
    {
        var writers = new ulong[Math.Max(0, dds_get_matched_publications(handle, null, 0)) + 1];
        int count;
        fixed (ulong* start = writers)
            count = dds_get_matched_publications(handle, start, (nuint)writers.Length);
        return writers.Take(count)
            .Select(writer => MatchData.TakeParticipant(dds_get_matched_publication_data(handle, writer)))
            .OfType<Guid>();
    }

    public void Dispose()
    {
        waitSet.Remove(handle);
        _ = dds_delete(handle);
        topic.Dispose();
    }

    private T? Decode(nint sample)
    {
        var size = (int)ddsi_serdata_size(sample);
        var bytes = ArrayPool<byte>.Shared.Rent(size);
        try
        {
            ddsi_serdata_to_ser(sample, 0, (nuint)size, bytes);
            return new CdrReader(bytes.AsSpan(0, size)).Message<T>();
        }
        catch (InvalidDataException fault)
        {
            log.Warn(topic.Name, $"dropped a sample: {fault.Message}");
            return default;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(bytes);
        }
    }
}

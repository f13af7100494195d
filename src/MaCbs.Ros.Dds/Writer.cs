using System.Runtime.InteropServices;
using MaCbs.Ros.Messages;
using MaCbs.Ros.Transport;
using ROS2;
using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>Sends messages on a topic, which it owns.</summary>
internal sealed unsafe class Writer<T>(Topic topic, Qos qos, ThrottledLog log) : IPublisher<T> where T : IRosMessage
{
    private readonly int handle = topic.CreateWriter(qos);
    private readonly CdrWriter cdr = new();
    private readonly List<nint> blocks = [];

    public int Handle => handle;

    public bool IsMatched => dds_get_matched_subscriptions(handle, null, 0) > 0;

    public bool HasHadSubscriber
    {
        get
        {
            field = field || IsMatched;
            return field;
        }
    }

    /// <summary>A number that is this writer's alone.</summary>
    public ulong Id
    {
        get
        {
            Check(dds_get_instance_handle(handle, out var id), $"identify the writer of {topic.Name}");
            return id;
        }
    }

    /// <summary>The participants of the readers that have been discovered.</summary>
    public IEnumerable<Guid> Audience()
    {
        var readers = new ulong[Math.Max(0, dds_get_matched_subscriptions(handle, null, 0)) + 1];
        int count;
        fixed (ulong* start = readers)
            count = dds_get_matched_subscriptions(handle, start, (nuint)readers.Length);
        return readers.Take(count).Select(reader => MatchData.TakeParticipant(dds_get_matched_subscription_data(handle, reader))).OfType<Guid>();
    }

    public void Publish(T message)
    {
        var sample = cdr.Encode(message);
        var structure = stackalloc byte[topic.Layout.Size];
        try
        {
            fixed (byte* pinned = sample)
            {
                var reader = new CdrReader(sample);
                topic.Layout.Fill(ref reader, structure, blocks);
                Check(dds_write(handle, structure), "send a message");
            }
        }
        catch (Exception fault) when (fault is TransportException or InvalidDataException)
        {
            log.Warn(topic.Name, $"not sent: {fault.Message}");
        }
        finally
        {
            blocks.ForEach(block => NativeMemory.Free((void*)block));
            blocks.Clear();
        }
    }

    public void Dispose()
    {
        _ = dds_delete(handle);
        topic.Dispose();
    }
}

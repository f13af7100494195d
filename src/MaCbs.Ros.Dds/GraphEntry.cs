using MaCbs.Ros.Messages;
using MaCbs.Ros.Transport;
using rmw_dds_common.msg;
using ROS2;
using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>Tells ROS 2, on <c>ros_discovery_info</c>, which node a participant is and which readers and writers are the node's.</summary>
/// <remarks>It is its own message, rmw_dds_common/ParticipantEntitiesInfo, whose layout is known only at run time.</remarks>
internal sealed class GraphEntry : IRosMessage, IDisposable
{
    private readonly Writer<GraphEntry> topic;
    private readonly List<int> readers = [], writers = [];
    private readonly NodeNames names;
    private readonly int participant;
    private readonly int idSize;
    private bool isAnnounced;

    public GraphEntry(Participant participant, NodeNames names, int idSize, ThrottledLog log)
    {
        (this.participant, this.names, this.idSize) = (participant.Handle, names, idSize);
        FieldSchema text = new(0), id = new(1, Count: idSize);
        var ids = new FieldSchema(0, Gid.WireSchema with { Fields = [id] }, FieldSchema.Sequence);
        var nodes = new FieldSchema(0, NodeEntitiesInfo.WireSchema with { Fields = [text, text, ids, ids] }, FieldSchema.Sequence);
        Schema = ParticipantEntitiesInfo.WireSchema with { Fields = [id, nodes] };
        topic = new(new Topic(participant, participant.Handle, "ros_discovery_info", Schema), Qos.Latched, log);
    }

    public MessageSchema Schema { get; }

    public void AddReader(int handle) => Add(readers, handle);

    public void AddWriter(int handle) => Add(writers, handle);

    /// <summary>Publishes the entry if it has grown. Others learn from DDS itself when a reader or a writer goes.</summary>
    public void Announce()
    {
        if (!isAnnounced)
            topic.Publish(this);
        isAnnounced = true;
    }

    public void Dispose() => topic.Dispose();

    void IRosMessage.Read(ref CdrReader reader) => throw new NotSupportedException("a graph entry is only sent");

    void IRosMessage.Write(CdrWriter writer)
    {
        writer.Numbers(CdrWriter.Fixed(IdOf(participant)!, idSize));
        writer.Number(1);
        writer.String(names.Namespace);
        writer.String(names.Name);
        foreach (var handles in (List<int>[])[readers, writers])
        {
            var ids = handles.Select(IdOf).OfType<byte[]>().ToList();
            writer.Number(ids.Count);
            ids.ForEach(id => writer.Numbers(CdrWriter.Fixed(id, idSize)));
        }
    }

    private void Add(List<int> handles, int handle)
    {
        handles.Add(handle);
        isAnnounced = false;
    }

    // The entity's GUID, padded with zeros. Null for one that has been deleted.
    private byte[]? IdOf(int entity)
    {
        var id = new byte[idSize];
        return dds_get_guid(entity, id) < 0 ? null : id;
    }
}

using System.Text;
using MaCbs.Ros.Messages;
using MaCbs.Ros.Transport;
using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>A DDS topic, named and typed as ROS 2 does it.</summary>
internal sealed unsafe class Topic : IDisposable
{
    private const int KeepLast = 0, Unlimited = -1;

    // How long a write may wait for a slow subscriber to acknowledge earlier ones.
    private static readonly TimeSpan MaxBlocking = TimeSpan.FromSeconds(1);

    private readonly Participant participant;
    private readonly int home;
    private readonly int handle;
    private readonly byte[] userData;

    /// <param name="participant">Its owner.</param>
    /// <param name="home">The handle of that one of the owner's participants which it belongs to.</param>
    /// <param name="name">With its prefix, such as <c>rt/map</c>.</param>
    /// <param name="schema">Its type.</param>
    public Topic(Participant participant, int home, string name, MessageSchema schema)
    {
        this.participant = participant;
        this.home = home;
        Name = name;
        Layout = new SampleLayout(schema.Fields);
        userData = Encoding.UTF8.GetBytes($"typehash={schema.TypeHash};");
        var instructions = Layout.Instructions();
        fixed (byte* typeName = Encoding.UTF8.GetBytes($"{TypeName(schema)}\0"))
        fixed (uint* ops = instructions)
        {
            var descriptor = new TopicDescriptor
            {
                Size = (uint)Layout.Size,
                Alignment = sizeof(double),
                TypeName = typeName,
                OpCount = (uint)instructions.Length,
                Ops = ops,
            };
            handle = Check(dds_create_topic(home, descriptor, name, 0, 0), $"create the topic {name}");
        }
        participant.CountEndpoints(home, 1);
    }

    public string Name { get; }

    public SampleLayout Layout { get; }

    public static string TypeName(MessageSchema schema)
    {
        var type = schema.Name.Split('/');
        return $"{type[0]}::{type[1]}::dds_::{type[2]}_";
    }

    public int CreateWriter(Qos qos) => CreateEndpoint(qos, dds_create_writer);

    public int CreateReader(Qos qos) => CreateEndpoint(qos, dds_create_reader);

    public void Dispose()
    {
        var result = dds_delete(handle);
        if (result >= 0)
            participant.CountEndpoints(home, -1);
    }

    private int CreateEndpoint(Qos qos, Func<int, int, nint, nint, int> create)
    {
        var native = dds_create_qos();
        dds_qset_reliability(native, qos.IsReliable ? 1 : 0, Nanoseconds(MaxBlocking));
        dds_qset_durability(native, qos.IsLatched ? 1 : 0);
        dds_qset_history(native, KeepLast, qos.Depth);
        // Cyclone takes from this, and not from the history, how much a latched writer keeps for late readers.
        dds_qset_durability_service(native, 0, KeepLast, qos.Depth, Unlimited, Unlimited, Unlimited);
        dds_qset_writer_data_lifecycle(native, autoDispose: false);
        dds_qset_userdata(native, userData, (nuint)userData.Length);
        if (qos.LifespanSeconds > 0)
            dds_qset_lifespan(native, Nanoseconds(TimeSpan.FromSeconds(qos.LifespanSeconds)));
        var endpoint = create(home, handle, native, 0);
        dds_delete_qos(native);
        return Check(endpoint, $"open {Name}");
    }
}

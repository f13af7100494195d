using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;
using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>The publishers and subscriptions that a participant knows of, from the built-in topics of DDS.</summary>
/// <remarks>Listing a large fleet's would hold its robots up, so after the first time only the changes are read.</remarks>
internal sealed unsafe class Discovered(Participant participant)
{
    private const int Publications = 0x7fff0003, Subscriptions = 0x7fff0004;
    private const int Alive = 16;

    // A new reader of a built-in topic starts with all that is known.
    private readonly int publications = Check(dds_create_reader(participant.Handle, Publications, 0, 0), "list the publishers");
    private readonly int subscriptions = Check(dds_create_reader(participant.Handle, Subscriptions, 0, 0), "list the subscriptions");
    private readonly Dictionary<ulong, (string Type, GraphEndpoint Endpoint)> byInstance = [];

    /// <param name="type">As DDS writes it.</param>
    public List<GraphEndpoint> OfType(string type)
    {
        Update();
        var endpoints = byInstance.Values.Where(each => each.Type == type).Select(each => each.Endpoint);
        return [.. endpoints.OrderByDescending(endpoint => endpoint.IsPublisher)];
    }

    /// <summary>Takes the changes, which DDS keeps until then.</summary>
    public void Update()
    {
        Read(publications);
        Read(subscriptions);
    }

    // One at a time, since the true size of a sample's info is not known here.
    private void Read(int reader)
    {
        while (true)
        {
            MatchData* sample = null;
            SampleInfo info;
            var count = dds_take_mask(reader, &sample, &info, 1, 1, AnyState);
            if (count <= 0)
                return;
            if (info.InstanceState != Alive)
                byInstance.Remove(info.Instance);
            else if (info.HasData != 0 && Describe(sample, reader == publications) is { } endpoint)
                byInstance[info.Instance] = (Marshal.PtrToStringUTF8(sample->TypeName) ?? "", endpoint);
            _ = dds_return_loan(reader, &sample, count);
        }
    }

    private static GraphEndpoint? Describe(MatchData* endpoint, bool isPublisher)
    {
        if (Marshal.PtrToStringUTF8(endpoint->TopicName) is not ['r', 't', .. var topic])
            return null;
        _ = dds_qget_reliability(endpoint->Qos, out var reliability, out _);
        _ = dds_qget_durability(endpoint->Qos, out var durability);
        return new GraphEndpoint(topic, isPublisher, reliability != 0, durability != 0);
    }
}

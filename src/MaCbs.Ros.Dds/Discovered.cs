using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;
using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>The publishers and subscriptions that a participant knows of, from the built-in topics of DDS.</summary>
internal sealed unsafe class Discovered(Participant participant)
{
    private const int Publications = 0x7fff0003, Subscriptions = 0x7fff0004;
    private const int Batch = 256;

    // Any sample of an endpoint that still lives.
    private const uint Alive = 1 | 2 | 4 | 8 | 16;

    /// <param name="type">As DDS writes it.</param>
    public List<GraphEndpoint> OfType(string type) => [.. Read(Publications, type), .. Read(Subscriptions, type)];

    // A new reader of a built-in topic starts with all that is known, so none need be kept.
    private List<GraphEndpoint> Read(int builtinTopic, string type)
    {
        List<GraphEndpoint> found = [];
        var reader = Check(dds_create_reader(participant.Handle, builtinTopic, 0, 0), "list the endpoints");
        var samples = stackalloc MatchData*[Batch];
        var infos = stackalloc SampleInfo[Batch];
        for (var count = Batch; count == Batch;)
        {
            samples[0] = null;
            count = dds_take_mask(reader, samples, infos, Batch, Batch, Alive);
            for (var index = 0; index < count; index++)
            {
                if (Describe(samples[index], type, builtinTopic == Publications) is { } endpoint)
                    found.Add(endpoint);
            }
            if (count > 0)
                _ = dds_return_loan(reader, samples, count);
        }
        _ = dds_delete(reader);
        return found;
    }

    private static GraphEndpoint? Describe(MatchData* endpoint, string type, bool isPublisher)
    {
        if (Marshal.PtrToStringUTF8(endpoint->TypeName) != type || Marshal.PtrToStringUTF8(endpoint->TopicName) is not ['r', 't', .. var topic])
            return null;
        _ = dds_qget_reliability(endpoint->Qos, out var reliability, out _);
        _ = dds_qget_durability(endpoint->Qos, out var durability);
        return new GraphEndpoint(topic, isPublisher, reliability != 0, durability != 0);
    }
}

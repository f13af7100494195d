using MaCbs.Ros.Transport;
using ROS2;

namespace MaCbs.Ros.Dds;

/// <summary>Sends a service's requests in the form that its server's middleware reads.</summary>
/// <remarks>
/// rmw_cyclonedds puts the caller's id before the message. Fast DDS and Connext carry it beside the message, where we could not
/// read that of a reply. But a request without it is served all the same.
/// </remarks>
internal sealed class Requester<T>(Writer<Envelope<T>> enveloped, Writer<T> bare) : IRequester<T> where T : IRosMessage, new()
{
    private long calls;

    public bool IsReady => enveloped.IsMatched;

    public void Send(T request)
    {
        if (enveloped.Audience().Any(Participant.IsCyclone))
            enveloped.Publish(new Envelope<T> { Client = enveloped.Id, Call = ++calls, Message = request });
        else if (IsReady)
            bare.Publish(request);
    }

    public void Dispose()
    {
        enveloped.Dispose();
        bare.Dispose();
    }
}

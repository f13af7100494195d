using MaCbs.Ros.Transport;
using ROS2;

namespace MaCbs.Ros.Buildings;

/// <summary>Takes requests to Open-RMF's supervisor or, while none runs, to the equipment itself.</summary>
/// <remarks>
/// A request that went round a supervisor could shut a door on another fleet's robot, or take its lift.
/// </remarks>
/// <param name="time">The machine's.</param>
internal sealed class RequestTopics<T>(ITransport transport, Output<T> adapter, Output<T> direct, TimeProvider time)
    where T : IRosMessage, new()
{
    // The first look at the graph waits as long as the others, so that a supervisor can be discovered.
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, (IPublisher<T> Adapter, IPublisher<T> Direct)> channels = [];
    private long lookedAt = time.GetTimestamp();

    /// <summary>Null until the graph has been looked at.</summary>
    public bool? IsSupervised { get; private set; }

    /// <summary>Makes the publishers of a channel, unless it has them.</summary>
    public void Open(string channel)
    {
        if (!channels.ContainsKey(channel))
            channels[channel] = (adapter.Advertise(transport), direct.Advertise(transport));
    }

    /// <summary>A supervisor listens on the one topic, as a recorder may too, and also speaks on the other.</summary>
    public void Look()
    {
        if (time.GetElapsedTime(lookedAt) < BetweenLooks)
            return;
        lookedAt = time.GetTimestamp();
        var endpoints = transport.FindEndpoints<T>();
        var listened = transport.Names.ResolveTopic(adapter.Name);
        var spoken = transport.Names.ResolveTopic(direct.Name);
        IsSupervised = endpoints.Any(each => !each.IsPublisher && each.Topic == listened)
            && endpoints.Count(each => each.IsPublisher && each.Topic == spoken) > channels.Count;
    }

    /// <param name="mayGoDirect">False for a request that only a supervisor can be trusted to hold back.</param>
    public void Send(string channel, T request, bool mayGoDirect = true)
    {
        channels[channel].Adapter.Publish(request);
        if (mayGoDirect && IsSupervised == false)
            channels[channel].Direct.Publish(request);
    }
}

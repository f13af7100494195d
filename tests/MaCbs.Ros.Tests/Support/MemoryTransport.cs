using System.Collections.Concurrent;
using MaCbs.Ros.Transport;
using ROS2;

namespace MaCbs.Ros.Tests;

/// <summary>Topics in memory, for a node and the test that talks to it. Messages pass through their wire format, and latching counts.</summary>
/// <param name="peer">Another node's transport, whose topics this one shares.</param>
internal sealed class MemoryTransport(NodeNames names, MemoryTransport peer = null) : ITransport
{
    private readonly List<Subscription> subscriptions = peer?.subscriptions ?? [];
    private readonly List<Subscription> own = [];
    private readonly ConcurrentQueue<(string Topic, Qos Qos, byte[] Sample)> sent = peer?.sent ?? [];
    private readonly ConcurrentDictionary<string, byte[]> latest = peer?.latest ?? [];
    private readonly Dictionary<string, Delegate> services = peer?.services ?? [];
    private readonly ConcurrentQueue<Action> due = peer?.due ?? new();
    private readonly SemaphoreSlim alarm = new(0);

    /// <summary>Raised as each message is sent.</summary>
    public event Action<IRosMessage> Published;

    public string Description => "memory";

    public NodeNames Names => names;

    /// <summary>Whether requesters are ready.</summary>
    public bool HasServers { get; set; } = true;

    /// <summary>The topics, as a node writes them, whose publishers are told that they have had no subscriber.</summary>
    public HashSet<string> Unheard { get; } = [];

    /// <summary>The endpoints of other nodes.</summary>
    public List<(Type Type, GraphEndpoint Endpoint)> Graph { get; } = [];

    /// <summary>All that has been published on a topic.</summary>
    public List<T> Sent<T>(string topic) =>
        [.. sent.Where(each => each.Topic == names.ResolveTopic(topic)).Select(each => (T)Samples.Decode(typeof(T), each.Sample))];

    /// <summary>The last message on a topic, or null. Unlike <see cref="Sent"/>, it does not slow with time.</summary>
    public T Last<T>(string topic) where T : class =>
        latest.TryGetValue(names.ResolveTopic(topic), out var sample) ? (T)Samples.Decode(typeof(T), sample) : null;

    public Qos QosOf(string topic) => sent.Last(each => each.Topic == names.ResolveTopic(topic)).Qos;

    public void Send(string topic, IRosMessage message, Qos qos)
    {
        Published?.Invoke(message);
        var sample = Samples.Encode(message);
        sent.Enqueue((topic = names.ResolveTopic(topic), qos, sample));
        latest[topic] = sample;
        // The markers come from another thread.
        lock (subscriptions)
        {
            foreach (var subscription in subscriptions.Where(each => each.Topic == topic && each.Hears(qos)))
                due.Enqueue(() => subscription.Receive(sample));
        }
    }

    public IPublisher<T> CreatePublisher<T>(string topic, Qos qos) where T : IRosMessage, new()
    {
        _ = names.ResolveTopic(topic);
        return new Publisher<T>(message => Send(topic, message, qos), () => !Unheard.Contains(topic));
    }

    public IDisposable Subscribe<T>(string topic, Qos qos, Action<T> receive) where T : IRosMessage, new()
    {
        var subscription = new Subscription(subscriptions, names.ResolveTopic(topic), qos, sample => receive((T)Samples.Decode(typeof(T), sample)));
        lock (subscriptions)
        {
            subscriptions.Add(subscription);
            own.Add(subscription);
        }
        if (qos.IsLatched && sent.LastOrDefault(each => each.Topic == subscription.Topic && each.Qos.IsLatched).Sample is { } latched)
            due.Enqueue(() => subscription.Receive(latched));
        return subscription;
    }

    IDisposable ITransport.Serve<TService, TRequest, TResponse>(string service, Func<TRequest, Task<TResponse>> answer)
    {
        services[names.ResolveService(service)] = answer;
        return null;
    }

    public Task<TResponse> Call<TRequest, TResponse>(string service, TRequest request) =>
        ((Func<TRequest, Task<TResponse>>)services[names.ResolveService(service)])(request);

    IClient<TRequest, TResponse> ITransport.CreateClient<TService, TRequest, TResponse>(string service) =>
        new Client<TRequest, TResponse>(this, service);

    private bool IsServed(string service) => services.ContainsKey(names.ResolveService(service));

    /// <summary>Requests are published on a topic of the service's name.</summary>
    IRequester<TRequest> ITransport.CreateRequester<TService, TRequest, TResponse>(string service) =>
        new Requester<TRequest>(this, request => Send(service, request, Qos.Default));

    public IReadOnlyList<GraphEndpoint> FindEndpoints<T>() where T : IRosMessage, new() =>
        [.. Graph.Where(each => each.Type == typeof(T)).Select(each => each.Endpoint)];

    public void SpinOnce(TimeSpan timeout)
    {
        if (due.IsEmpty)
            alarm.Wait(timeout);
        while (due.TryDequeue(out var callback))
            callback();
    }

    public void Wake() => alarm.Release();

    public void Dispose()
    {
        own.ForEach(subscription => subscription.Dispose());
        alarm.Dispose();
    }

    private sealed record Subscription(List<Subscription> All, string Topic, Qos Qos, Action<byte[]> Receive) : IDisposable
    {
        public bool Hears(Qos offered) => (offered.IsReliable || !Qos.IsReliable) && (offered.IsLatched || !Qos.IsLatched);

        public void Dispose()
        {
            lock (All)
                All.Remove(this);
        }
    }

    private sealed class Requester<T>(MemoryTransport transport, Action<T> send) : IRequester<T>
    {
        public bool IsReady => transport.HasServers;

        public void Send(T request) => send(request);

        public void Dispose()
        {
        }
    }

    private sealed class Client<TRequest, TResponse>(MemoryTransport transport, string service)
        : IClient<TRequest, TResponse>
    {
        public bool IsReady => transport.IsServed(service);

        public Task<TResponse> Call(TRequest request) => transport.Call<TRequest, TResponse>(service, request);

        public void Dispose()
        {
        }
    }

    private sealed class Publisher<T>(Action<T> publish, Func<bool> isHeard) : IPublisher<T>
    {
        public bool HasHadSubscriber => isHeard();

        public void Publish(T message) => publish(message);

        public void Dispose()
        {
        }
    }
}

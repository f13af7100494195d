using System.Diagnostics;
using MaCbs.Ros.Transport;
using ROS2;
using Serilog;

namespace MaCbs.Ros.Dds;

/// <summary>Speaks ROS 2 through Cyclone DDS alone, with no ROS installed.</summary>
internal sealed class DdsTransport : ITransport
{
    private const string Unlisted = "; hidden from 'ros2 node list' until ROS 2 is sourced or ROS_DISTRO names a known distribution";

    private static readonly TimeSpan ClientCheckPeriod = TimeSpan.FromSeconds(1);

    private readonly List<IServer> servers = [];
    private readonly ThrottledLog log;
    private readonly Participant participant;
    private readonly WaitSet waitSet;
    private readonly GraphEntry? graph;
    private Discovered? discovered;
    private long clientsCheckedAt;

    /// <exception cref="TransportException">The library is missing, or the network cannot be joined.</exception>
    public DdsTransport(NodeNames names, DdsSettings settings, ILogger log)
    {
        (Names, Description) = (names, $"Cyclone DDS ({settings}{(settings.IdSize is null ? Unlisted : "")})");
        this.log = new ThrottledLog(log, TimeProvider.System);
        if (names.Enclave is not null)
            log.Warning("--enclave is ignored, as this build has no security");
        participant = new Participant(settings, this.log);
        waitSet = new WaitSet(participant);
        graph = settings.IdSize is { } size ? new GraphEntry(participant, names, size, this.log) : null;
    }

    public string Description { get; }

    public NodeNames Names { get; }

    public IPublisher<T> CreatePublisher<T>(string topic, Qos qos) where T : IRosMessage, new() =>
        OpenWriter<T>(participant.WithRoom(), $"rt{Names.ResolveTopic(topic)}", qos);

    public IDisposable Subscribe<T>(string topic, Qos qos, Action<T> receive) where T : IRosMessage, new() =>
        OpenReader(participant.WithRoom(), $"rt{Names.ResolveTopic(topic)}", qos, receive);

    public IDisposable Serve<TService, TRequest, TResponse>(string service, Func<TRequest, Task<TResponse>> answer)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new()
    {
        var home = participant.WithRoom();
        var server = new Server<TRequest, TResponse>(
            OpenWriter<Envelope<TResponse>>(home, ReplyTopic(service), Qos.Service),
            receive => OpenReader(home, RequestTopic(service), Qos.Service, receive),
            answer,
            log);
        servers.Add(server);
        return server;
    }

    public IClient<TRequest, TResponse> CreateClient<TService, TRequest, TResponse>(string service)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new()
    {
        // A server knows a client's two ends by their participant.
        var home = participant.WithRoom();
        return new Client<TRequest, TResponse>(
            OpenWriter<Envelope<TRequest>>(home, RequestTopic(service), Qos.Service),
            receive => OpenReader(home, ReplyTopic(service), Qos.Service, receive));
    }

    public IRequester<TRequest> CreateRequester<TService, TRequest, TResponse>(string service)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new()
    {
        var home = participant.WithRoom();
        return new Requester<TRequest>(
            OpenWriter<Envelope<TRequest>>(home, RequestTopic(service), Qos.Service),
            OpenWriter<TRequest>(home, RequestTopic(service), Qos.Service));
    }

    public IReadOnlyList<GraphEndpoint> FindEndpoints<T>() where T : IRosMessage, new()
    {
        discovered ??= new Discovered(participant);
        return discovered.OfType(Topic.TypeName(new T().Schema));
    }

    public void SpinOnce(TimeSpan timeout)
    {
        graph?.Announce();

        // Cyclone drops a request that is too short for an envelope, so its client is only noticed this way.
        if (Stopwatch.GetElapsedTime(clientsCheckedAt) > ClientCheckPeriod)
        {
            clientsCheckedAt = Stopwatch.GetTimestamp();
            servers.RemoveAll(server => server.IsDisposed);
            servers.ForEach(server => server.WarnOfForeignClients());
            discovered?.Update();
        }
        waitSet.Wait(timeout);
    }

    public void Wake() => waitSet.Wake();

    public void Dispose()
    {
        graph?.Dispose();
        waitSet.Dispose();
        participant.Dispose();
    }

    private string RequestTopic(string service) => $"rq{Names.ResolveService(service)}Request";

    private string ReplyTopic(string service) => $"rr{Names.ResolveService(service)}Reply";

    private Writer<T> OpenWriter<T>(int home, string name, Qos qos) where T : IRosMessage, new()
    {
        var writer = new Writer<T>(new Topic(participant, home, name, new T().Schema), qos, log);
        graph?.AddWriter(writer.Handle);
        return writer;
    }

    private Reader<T> OpenReader<T>(int home, string name, Qos qos, Action<T> receive) where T : IRosMessage, new()
    {
        var reader = new Reader<T>(new Topic(participant, home, name, new T().Schema), qos, waitSet, log, receive);
        graph?.AddReader(reader.Handle);
        return reader;
    }
}

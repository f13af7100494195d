using System.Runtime.InteropServices;
using MaCbs.Ros.Rcl;
using MaCbs.Ros.Transport;
using ROS2;
using Serilog;

namespace MaCbs.Ros.Ros2Dotnet;

/// <summary>Speaks ROS 2 through ros2_dotnet, and so through rcl and whichever middleware the user has chosen.</summary>
internal sealed class Ros2DotnetTransport : ITransport
{
    // Services are outside ros2_dotnet's wait set, so a request does not end a wait.
    private static readonly TimeSpan RequestPollPeriod = TimeSpan.FromMilliseconds(20);

    private readonly ThrottledLog log;
    private readonly Node node;
    private readonly GuardCondition alarm;
    private readonly Lock alarmGate = new();
    private readonly List<Entity> entities = [];
    private readonly List<Action> requestPolls = [];

    // ros2_dotnet calls back while it walks its lists, which a callback that subscribes would change. So ours run afterwards.
    private readonly Queue<Action> due = [];
    private bool isClosed;

    /// <exception cref="TransportException">ROS 2 is not sourced, or rcl refuses.</exception>
    public Ros2DotnetTransport(NodeNames names, bool loopbackOnly, ILogger log)
    {
        (Names, this.log, node) = (names, new ThrottledLog(log, TimeProvider.System), RclContext.CreateNode(names, loopbackOnly));
        Description = $"ros2_dotnet ({RCLdotnet.GetRMWIdentifier()})";
        alarm = node.CreateGuardCondition(() => { });
    }

    public string Description { get; }

    public NodeNames Names { get; }

    public IPublisher<T> CreatePublisher<T>(string topic, Qos qos) where T : IRosMessage, new()
    {
        var name = Names.ResolveTopic(topic);
        var publisher = Open(name, () => node.CreatePublisher<T>(name, Profile(qos)));
        return new RclPublisher<T>(Keep(publisher), message => Try(name, "not sent", () => publisher.Publish(message)));
    }

    public IDisposable Subscribe<T>(string topic, Qos qos, Action<T> receive) where T : IRosMessage, new()
    {
        var name = Names.ResolveTopic(topic);
        Action<T>? listener = receive;
        void Take(T message)
        {
            if (WasWhole(name))
                due.Enqueue(() => listener?.Invoke(message));
        }

        var subscription = Open(name, () => node.CreateSubscription<T>(name, Take, Profile(qos)));
        return Keep(subscription, () =>
        {
            listener = null;
            node.Subscriptions.Remove(subscription);
        });
    }

    public IDisposable Serve<TService, TRequest, TResponse>(string service, Func<TRequest, Task<TResponse>> answer)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new()
    {
        var name = Names.ResolveService(service);
        var server = Open(name, () => node.CreateService<TService, TRequest, TResponse>(name, (_, _) => { }));
        // Left in this list, it would have to answer before its callback returns.
        node.Services.Remove(server);
        Action? poll = null;
        var entity = Keep(server, () => requestPolls.Remove(poll!));
        requestPolls.Add(poll = () => Try(name, "dropped a request", Take));
        return entity;

        void Take()
        {
            var (id, request) = (Internals.CreateRequestId(), new TRequest());
            if (Internals.TakeRequest(server, id, request) && WasWhole(name))
                due.Enqueue(() => Answer(id, request));
            else
                id.Dispose();
        }

        void Answer(SafeHandle id, TRequest request) => answer(request).ContinueWith(
            reply => Reply(id, reply), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);

        void Reply(SafeHandle id, Task<TResponse> reply)
        {
            using var asker = id;
            if (reply.IsCompletedSuccessfully && entity.IsOpen)
                Try(name, "reply not sent", () => Internals.SendResponse(server, id, reply.Result));
            else if (reply.Exception is { } fault)
                log.Warn(name, $"no reply: {fault.GetBaseException().Message}");
        }
    }

    public IClient<TRequest, TResponse> CreateClient<TService, TRequest, TResponse>(string service)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new()
    {
        var name = Names.ResolveService(service);
        var client = Open(name, () => node.CreateClient<TService, TRequest, TResponse>(name));
        return new RclClient<TRequest, TResponse>(Keep(client, () => node.Clients.Remove(client)), client.ServiceIsReady, client.SendRequestAsync);
    }

    public IRequester<TRequest> CreateRequester<TService, TRequest, TResponse>(string service)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new() =>
        new RclRequester<TRequest, TResponse>(CreateClient<TService, TRequest, TResponse>(service));

    public IReadOnlyList<GraphEndpoint> FindEndpoints<T>() where T : IRosMessage, new() =>
        RclGraph.FindEndpoints(Internals.HandleOf(node).DangerousGetHandle(), typeof(T).FullName!.Replace('.', '/'));

    public void SpinOnce(TimeSpan timeout)
    {
        var wait = requestPolls.Count > 0 && timeout > RequestPollPeriod ? RequestPollPeriod : timeout;
        Try("ros2_dotnet", "dropped a sample", () => RCLdotnet.SpinOnce(node, (long)Math.Ceiling(Math.Max(0, wait.TotalMilliseconds))));
        requestPolls.ForEach(poll => poll());
        while (due.TryDequeue(out var callback))
            callback();
    }

    public void Wake()
    {
        lock (alarmGate)
        {
            if (!isClosed)
                alarm.Trigger();
        }
    }

    public void Dispose()
    {
        lock (alarmGate)
        {
            if (isClosed)
                return;
            isClosed = true;
        }
        entities.ForEach(entity => entity.Dispose());
        Internals.Close(alarm);
        RclContext.CloseNode(node);
    }

    private static QosProfile Profile(Qos qos) => QosProfile.KeepLast(qos.Depth)
        .WithLifespan(TimeSpan.FromSeconds(qos.LifespanSeconds))
        .WithReliability(qos.IsReliable ? QosReliabilityPolicy.Reliable : QosReliabilityPolicy.BestEffort)
        .WithDurability(qos.IsLatched ? QosDurabilityPolicy.TransientLocal : QosDurabilityPolicy.Volatile);

    private static T Open<T>(string name, Func<T> create)
    {
        try
        {
            return create();
        }
        catch (Exception fault) when (Internals.IsRclError(fault) || fault is TypeInitializationException)
        {
            throw new TransportException($"ros2_dotnet could not open {name}: {fault.GetBaseException().Message}");
        }
    }

    private Entity Keep(object made, Action? forget = null)
    {
        entities.RemoveAll(entity => !entity.IsOpen);
        entities.Add(new Entity(() =>
        {
            forget?.Invoke();
            Internals.Close(made);
        }));
        return entities[^1];
    }

    private bool WasWhole(string source)
    {
        if (RclError.Take() is not { } fault)
            return true;
        log.Warn(source, $"dropped a sample: {fault}");
        return false;
    }

    private void Try(string source, string outcome, Action action)
    {
        // An error left from before would be held against the next sample.
        _ = RclError.Take();
        try
        {
            action();
        }
        catch (Exception fault) when (Internals.IsRclError(fault))
        {
            log.Warn(source, $"{outcome}: {fault.Message}");
        }
    }
}

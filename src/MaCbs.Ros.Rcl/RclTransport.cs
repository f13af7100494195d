using System.Runtime.InteropServices;
using MaCbs.Ros.Messages;
using MaCbs.Ros.Transport;
using ROS2;
using Serilog;
using static MaCbs.Ros.Rcl.Shim;

namespace MaCbs.Ros.Rcl;

/// <summary>Speaks ROS 2 through the sourced distribution's rcl, and so with the middleware that the user has chosen.</summary>
internal sealed class RclTransport : ITransport
{
    private readonly RclNode node;
    private readonly Arrivals arrivals = new();

    /// <exception cref="TransportException">ROS 2 is not sourced, or rcl refuses.</exception>
    public RclTransport(NodeNames names, bool loopbackOnly, ILogger log)
    {
        Names = names;
        node = new RclNode(names, loopbackOnly, new ThrottledLog(log, TimeProvider.System));
        Description = $"rcl ({Marshal.PtrToStringUTF8(macbs_middleware())})";
    }

    public string Description { get; }

    public NodeNames Names { get; }

    public IPublisher<T> CreatePublisher<T>(string topic, Qos qos) where T : IRosMessage, new()
    {
        var name = Names.ResolveTopic(topic);
        var type = TypeSupport.OfMessage<T>().Support;
        var entity = node.Open(name, own => macbs_open_publisher(own, type, name, NativeQos.Of(qos)), macbs_close_publisher);
        return new Publisher<T>(node, entity);
    }

    public IDisposable Subscribe<T>(string topic, Qos qos, Action<T> receive) where T : IRosMessage, new()
    {
        var name = Names.ResolveTopic(topic);
        var type = TypeSupport.OfMessage<T>().Support;
        var entity = node.Open(name, own => macbs_open_subscription(own, type, name, NativeQos.Of(qos)), macbs_close_subscription);
        arrivals.Watch(entity, macbs_watch_subscription, qos.Depth, TakeOne);
        return entity;

        bool TakeOne()
        {
            var taken = node.Note(macbs_take_message(entity.Handle, node.Buffer), entity, "dropped a sample");
            if (taken > 0 && node.Decode<T>(entity) is { } message)
                receive(message);
            return taken != 0;
        }
    }

    public IDisposable Serve<TService, TRequest, TResponse>(string service, Func<TRequest, Task<TResponse>> answer)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new() =>
        new Server<TRequest, TResponse>(node, arrivals, Names.ResolveService(service), answer);

    public IClient<TRequest, TResponse> CreateClient<TService, TRequest, TResponse>(string service)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new() =>
        new Client<TRequest, TResponse>(node, arrivals, Names.ResolveService(service));

    public IRequester<TRequest> CreateRequester<TService, TRequest, TResponse>(string service)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new() =>
        new Client<TRequest, TResponse>(node, arrivals, Names.ResolveService(service));

    public IReadOnlyList<GraphEndpoint> FindEndpoints<T>() where T : IRosMessage, new() =>
        RclGraph.FindEndpoints(node.Handle, new T().Schema.Name);

    public void SpinOnce(TimeSpan timeout) => arrivals.Wait(timeout);

    public void Wake() => arrivals.Wake();

    public void Dispose()
    {
        node.Dispose();
        arrivals.Dispose();
    }

    private sealed class Publisher<T>(RclNode node, Entity entity) : IPublisher<T> where T : IRosMessage
    {
        private readonly CdrWriter cdr = new();

        public void Publish(T message)
        {
            if (!entity.IsOpen)
                return;
            var sample = cdr.Encode(message);
            node.Note(macbs_publish(entity.Handle, sample, sample.Length), entity, "not sent");
        }

        public void Dispose() => entity.Dispose();
    }
}

using MaCbs.Ros.Messages;
using MaCbs.Ros.Transport;
using ROS2;
using static MaCbs.Ros.Rcl.Shim;

namespace MaCbs.Ros.Rcl;

/// <summary>Answers a service.</summary>
internal sealed class Server<TRequest, TResponse> : IDisposable
    where TRequest : IRosMessage, new()
    where TResponse : IRosMessage, new()
{
    private readonly NativeType requestType = TypeSupport.OfMessage<TRequest>();
    private readonly NativeType responseType = TypeSupport.OfMessage<TResponse>();
    private readonly CdrWriter cdr = new();
    private readonly RclNode node;
    private readonly Entity entity;
    private readonly Func<TRequest, Task<TResponse>> answer;

    public Server(RclNode node, Arrivals arrivals, string name, Func<TRequest, Task<TResponse>> answer)
    {
        this.node = node;
        this.answer = answer;
        var type = TypeSupport.OfService<TRequest>();
        entity = node.Open(name, own => macbs_open_service(own, type, name, NativeQos.Of(Qos.Service)), macbs_close_service);
        arrivals.Watch(entity, macbs_watch_service, Qos.Service.Depth, TakeOne);
    }

    public void Dispose() => entity.Dispose();

    private bool TakeOne()
    {
        var id = new byte[macbs_request_id_size()];
        var taken = node.Note(macbs_take_request(entity.Handle, requestType, id, node.Buffer), entity, "dropped a request");
        if (taken > 0 && node.Decode<TRequest>(entity) is { } request)
            answer(request).WhenDone(response => Reply(id, response));
        return taken != 0;
    }

    private void Reply(byte[] id, TResponse response)
    {
        if (!entity.IsOpen)
            return;
        var sample = cdr.Encode(response);
        node.Note(macbs_send_response(entity.Handle, responseType, id, sample, sample.Length), entity, "reply not sent");
    }
}

/// <summary>Calls a service.</summary>
internal sealed class Client<TRequest, TResponse> : IClient<TRequest, TResponse>, IRequester<TRequest>
    where TRequest : IRosMessage, new()
    where TResponse : IRosMessage, new()
{
    private readonly NativeType requestType = TypeSupport.OfMessage<TRequest>();
    private readonly NativeType responseType = TypeSupport.OfMessage<TResponse>();
    private readonly Dictionary<long, TaskCompletionSource<TResponse>> pending = [];
    private readonly CdrWriter cdr = new();
    private readonly RclNode node;
    private readonly Entity entity;

    public Client(RclNode node, Arrivals arrivals, string name)
    {
        this.node = node;
        var type = TypeSupport.OfService<TRequest>();
        entity = node.Open(name, own => macbs_open_client(own, type, name, NativeQos.Of(Qos.Service)), macbs_close_client);
        arrivals.Watch(entity, macbs_watch_client, Qos.Service.Depth, TakeOne);
    }

    public bool IsReady => entity.IsOpen && node.Note(macbs_has_server(entity.Handle, node.Handle), entity, "no server found") > 0;

    public void Send(TRequest request) => SendNumbered(request);

    public Task<TResponse> Call(TRequest request)
    {
        var reply = new TaskCompletionSource<TResponse>(TaskCreationOptions.RunContinuationsAsynchronously);
        pending[SendNumbered(request)] = reply;
        return reply.Task;
    }

    public void Dispose()
    {
        entity.Dispose();
        foreach (var reply in pending.Values)
            reply.TrySetCanceled();
    }

    private long SendNumbered(TRequest request)
    {
        var sample = cdr.Encode(request);
        node.Note(macbs_send_request(entity.Handle, requestType, sample, sample.Length, out var call), entity, "not sent");
        return call;
    }

    private bool TakeOne()
    {
        var taken = node.Note(macbs_take_response(entity.Handle, responseType, out var call, node.Buffer), entity, "dropped a reply");
        if (taken <= 0)
            return taken != 0;
        pending.Remove(call, out var reply);
        if (reply is not null && node.Decode<TResponse>(entity) is { } response)
            reply.SetResult(response);
        return true;
    }
}

using MaCbs.Ros.Messages;
using MaCbs.Ros.Transport;
using ROS2;

namespace MaCbs.Ros.Dds;

/// <summary>A request or a reply as rmw_cyclonedds sends it: the client's id and the call's number, then the message.</summary>
internal sealed class Envelope<T> : IRosMessage where T : IRosMessage, new()
{
    public ulong Client { get; set; }

    public long Call { get; set; }

    public T Message { get; set; } = new();

    public MessageSchema Schema => Message.Schema with { Fields = [new(sizeof(ulong)), new(sizeof(long)), .. Message.Schema.Fields] };

    public void Read(ref CdrReader reader) => (Client, Call, Message) = (reader.Number<ulong>(), reader.Number<long>(), reader.Message<T>());

    public void Write(CdrWriter writer)
    {
        writer.Number(Client);
        writer.Number(Call);
        writer.Message(Message);
    }
}

/// <summary>The two topics of a service that we answer.</summary>
internal sealed class Server(IDisposable requests, IDisposable replies) : IDisposable
{
    public void Dispose()
    {
        requests.Dispose();
        replies.Dispose();
    }
}

/// <summary>Calls a service. All of its clients hear every reply, and each picks out its own.</summary>
internal sealed class Client<TRequest, TResponse> : IClient<TRequest, TResponse>
    where TRequest : IRosMessage, new()
    where TResponse : IRosMessage, new()
{
    private readonly Dictionary<long, TaskCompletionSource<TResponse>> pending = [];
    private readonly Writer<Envelope<TRequest>> requests;
    private readonly Reader<Envelope<TResponse>> replies;
    private readonly ulong id;
    private long calls;

    public Client(Writer<Envelope<TRequest>> requests, Func<Action<Envelope<TResponse>>, Reader<Envelope<TResponse>>> listen)
    {
        (this.requests, id) = (requests, requests.Id);
        replies = listen(reply =>
        {
            if (reply.Client == id && pending.Remove(reply.Call, out var call))
                call.SetResult(reply.Message);
        });
    }

    public bool IsReady => requests.IsMatched && replies.IsMatched;

    public Task<TResponse> Call(TRequest request)
    {
        var call = pending[++calls] = new TaskCompletionSource<TResponse>(TaskCreationOptions.RunContinuationsAsynchronously);
        requests.Publish(new Envelope<TRequest> { Client = id, Call = calls, Message = request });
        return call.Task;
    }

    public void Dispose()
    {
        requests.Dispose();
        replies.Dispose();
        foreach (var call in pending.Values)
            call.TrySetCanceled();
    }
}

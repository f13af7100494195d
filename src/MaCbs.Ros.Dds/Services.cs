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

/// <summary>A service that we answer.</summary>
internal interface IServer : IDisposable
{
    bool IsDisposed { get; }

    /// <summary>Warns once of each client that cannot be served.</summary>
    void WarnOfForeignClients();
}

/// <summary>Answers the clients that are on Cyclone DDS.</summary>
/// <remarks>Other vendors send no envelope. Their bytes may still decode, as some other request, so they are never used.</remarks>
internal sealed class Server<TRequest, TResponse> : IServer
    where TRequest : IRosMessage, new()
    where TResponse : IRosMessage, new()
{
    private const string Foreign = "a client on another vendor's DDS, such as Fast DDS, cannot be served by this build; set "
        + "RMW_IMPLEMENTATION=rmw_cyclonedds_cpp for it, or build macbs_ros with colcon in your ROS 2";

    private static readonly TimeSpan DiscoveryLag = TimeSpan.FromMilliseconds(200);

    private readonly Writer<Envelope<TResponse>> replies;
    private readonly Reader<Envelope<TRequest>> requests;
    private readonly Func<TRequest, Task<TResponse>> answer;
    private readonly ThrottledLog log;
    private HashSet<Guid> foreigners = [];

    public Server(
        Writer<Envelope<TResponse>> replies,
        Func<Action<Envelope<TRequest>>, Reader<Envelope<TRequest>>> listen,
        Func<TRequest, Task<TResponse>> answer,
        ThrottledLog log)
    {
        this.replies = replies;
        this.answer = answer;
        this.log = log;
        requests = listen(Receive);
    }

    public bool IsDisposed { get; private set; }

    public void WarnOfForeignClients()
    {
        var present = requests.Sources().Where(client => !Participant.IsCyclone(client)).ToHashSet();
        if (!present.IsSubsetOf(foreigners))
            log.Warn("services", Foreign);
        foreigners = present;
    }

    public void Dispose()
    {
        IsDisposed = true;
        requests.Dispose();
        replies.Dispose();
    }

    private void Receive(Envelope<TRequest> request)
    {
        if (requests.Sender is not { } client)
        {
            log.Warn("services", "dropped a request whose client has gone");
            return;
        }
        if (!Participant.IsCyclone(client))
        {
            log.Warn("services", Foreign);
            return;
        }

        // A new client's request can overtake the discovery of its reader, and a reply sent before that is lost.
        SpinWait.SpinUntil(() => replies.Audience().Contains(client), DiscoveryLag);
        answer(request.Message).WhenDone(response =>
            replies.Publish(new Envelope<TResponse> { Client = request.Client, Call = request.Call, Message = response }));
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

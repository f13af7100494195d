using ROS2;

namespace MaCbs.Ros.Transport;

/// <summary>One node's connection to ROS 2.</summary>
/// <remarks>
/// One thread uses it, and callbacks run on that thread inside <see cref="SpinOnce"/>. Only <see cref="Wake"/> is for other threads.
/// Names are given as a node writes them (<c>map</c>, <c>~/status</c>, <c>/tf</c>); the transport resolves and remaps them.
/// </remarks>
internal interface ITransport : IDisposable
{
    /// <summary>Which transport this is and where it listens, for the log.</summary>
    string Description { get; }

    NodeNames Names { get; }

    IPublisher<T> CreatePublisher<T>(string topic, Qos qos) where T : IRosMessage, new();

    IDisposable Subscribe<T>(string topic, Qos qos, Action<T> receive) where T : IRosMessage, new();

    /// <summary>Answers a service. The task must succeed on the transport's thread, inside the callback or later.</summary>
    IDisposable Serve<TService, TRequest, TResponse>(string service, Func<TRequest, Task<TResponse>> answer)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new();

    IClient<TRequest, TResponse> CreateClient<TService, TRequest, TResponse>(string service)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new();

    /// <summary>A client that takes no replies. Unlike <see cref="CreateClient"/>, it reaches a server on another vendor's DDS too.</summary>
    IRequester<TRequest> CreateRequester<TService, TRequest, TResponse>(string service)
        where TService : IRosServiceDefinition<TRequest, TResponse>
        where TRequest : IRosMessage, new()
        where TResponse : IRosMessage, new();

    /// <summary>The publishers and subscriptions of a type that have been discovered so far, this node's own included.</summary>
    IReadOnlyList<GraphEndpoint> FindEndpoints<T>() where T : IRosMessage, new();

    /// <summary>Waits until something arrives, <see cref="Wake"/> is called or the time is up, then runs the callbacks that are due.</summary>
    void SpinOnce(TimeSpan timeout);

    /// <summary>Ends the wait of the current <see cref="SpinOnce"/>, or else of the next.</summary>
    void Wake();
}

internal interface IPublisher<in T> : IDisposable
{
    /// <summary>False only while the transport knows that nobody has ever subscribed. A costly message can wait until then.</summary>
    bool HasHadSubscriber => true;

    void Publish(T message);
}

internal interface IRequester<in TRequest> : IDisposable
{
    /// <summary>Whether a server has been found. A request sent before that is lost.</summary>
    bool IsReady { get; }

    void Send(TRequest request);
}

internal interface IClient<in TRequest, TResponse> : IDisposable
{
    /// <summary>Whether a server has been found. A request sent before that is lost.</summary>
    bool IsReady { get; }

    /// <summary>Sends a request. The task ends inside a later <see cref="ITransport.SpinOnce"/>.</summary>
    Task<TResponse> Call(TRequest request);
}

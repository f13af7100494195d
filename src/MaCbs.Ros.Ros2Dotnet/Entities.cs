using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Ros2Dotnet;

/// <summary>Something that a node has open. Disposing of it again does nothing.</summary>
internal class Entity(Action close) : IDisposable
{
    public bool IsOpen { get; private set; } = true;

    public void Dispose()
    {
        if (!IsOpen)
            return;
        IsOpen = false;
        close();
    }
}

internal sealed class RclPublisher<T>(Entity entity, Action<T> publish) : IPublisher<T>
{
    public void Publish(T message)
    {
        if (entity.IsOpen)
            publish(message);
    }

    public void Dispose() => entity.Dispose();
}

internal sealed class RclClient<TRequest, TResponse>(Entity entity, Func<bool> isReady, Func<TRequest, Task<TResponse>> call)
    : IClient<TRequest, TResponse>
{
    public bool IsReady => isReady();

    public Task<TResponse> Call(TRequest request) => call(request);

    public void Dispose() => entity.Dispose();
}

internal sealed class RclRequester<TRequest, TResponse>(IClient<TRequest, TResponse> client) : IRequester<TRequest>
{
    public bool IsReady => client.IsReady;

    public void Send(TRequest request) => _ = client.Call(request);

    public void Dispose() => client.Dispose();
}

using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Rcl;

/// <summary>Something that a node has open. Disposing of it again does nothing.</summary>
internal class Endpoint(Action close) : IDisposable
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

internal sealed class RclPublisher<T>(Endpoint endpoint, Action<T> publish) : IPublisher<T>
{
    public void Publish(T message)
    {
        if (endpoint.IsOpen)
            publish(message);
    }

    public void Dispose() => endpoint.Dispose();
}

internal sealed class RclClient<TRequest, TResponse>(Endpoint endpoint, Func<bool> isReady, Func<TRequest, Task<TResponse>> call)
    : IClient<TRequest, TResponse>
{
    public bool IsReady => isReady();

    public Task<TResponse> Call(TRequest request) => call(request);

    public void Dispose() => endpoint.Dispose();
}

using ROS2;

namespace MaCbs.Ros.Transport;

/// <summary>The declaration of a topic or a service, which both the node and its reference page come from.</summary>
/// <param name="Name">As the node writes it. <see cref="Robot"/> stands for a robot's namespace.</param>
/// <param name="Description">What it is for, in a sentence or two.</param>
internal abstract record Endpoint(string Name, string Description)
{
    public const string Robot = "<robot>";

    /// <summary>The class of its messages, or of its service.</summary>
    public abstract Type Type { get; }

    public string NameFor(string robot) => Name.Replace(Robot, robot, StringComparison.Ordinal);
}

internal abstract record TopicEndpoint(string Name, Qos Qos, bool IsInput, string Description) : Endpoint(Name, Description);

internal sealed record Input<T>(string Name, Qos Qos, string Description) : TopicEndpoint(Name, Qos, true, Description) where T : IRosMessage, new()
{
    public override Type Type => typeof(T);

    public IDisposable Subscribe(ITransport transport, Action<T> receive, string robot = "") => transport.Subscribe(NameFor(robot), Qos, receive);
}

internal sealed record Output<T>(string Name, Qos Qos, string Description) : TopicEndpoint(Name, Qos, false, Description) where T : IRosMessage, new()
{
    public override Type Type => typeof(T);

    public IPublisher<T> Advertise(ITransport transport, string robot = "") => transport.CreatePublisher<T>(NameFor(robot), Qos);
}

internal sealed record Service<TService, TRequest, TResponse>(string Name, string Description) : Endpoint(Name, Description)
    where TService : IRosServiceDefinition<TRequest, TResponse>
    where TRequest : IRosMessage, new()
    where TResponse : IRosMessage, new()
{
    public override Type Type => typeof(TService);

    public void Serve(ITransport transport, Func<TRequest, TResponse> answer) => ServeLater(transport, request => Task.FromResult(answer(request)));

    public void ServeLater(ITransport transport, Func<TRequest, Task<TResponse>> answer) => transport.Serve<TService, TRequest, TResponse>(Name, answer);
}

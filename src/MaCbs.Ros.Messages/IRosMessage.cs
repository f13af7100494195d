using MaCbs.Ros.Messages;

namespace ROS2;

/// <summary>A message. To code that must also compile against ros2_dotnet this is only a marker.</summary>
internal interface IRosMessage
{
    MessageSchema Schema { get; }

    void Read(ref CdrReader reader);

    void Write(CdrWriter writer);
}

/// <summary>Ties a service's request to its response.</summary>
internal interface IRosServiceDefinition<TRequest, TResponse>
    where TRequest : IRosMessage, new()
    where TResponse : IRosMessage, new();

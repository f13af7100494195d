namespace MaCbs.Vda5050.Mqtt;

internal abstract record BrokerEvent;

/// <param name="Payload">Cut one byte past the link's limit.</param>
/// <param name="IsRetained">Whether the broker kept it from before we subscribed.</param>
/// <param name="At">When it came, by <see cref="System.Diagnostics.Stopwatch"/>.</param>
internal sealed record Delivery(string Topic, byte[] Payload, bool IsRetained, long At) : BrokerEvent;

/// <param name="Fault">Why the broker cannot be reached, or null once it has been.</param>
internal sealed record ConnectionChange(string? Fault) : BrokerEvent;

/// <summary>The broker does not let us subscribe to a topic. The others are not affected.</summary>
internal sealed record Denial(string Topic) : BrokerEvent;

/// <summary>A connection to a broker. It never blocks its owner, and drops what is sent while it is down.</summary>
internal interface IBrokerLink : IDisposable
{
    /// <summary>What has come since the last call, in order.</summary>
    IReadOnlyList<BrokerEvent> Take();

    void Publish(string topic, byte[] payload, bool retain = false);

    /// <summary>Holds across reconnections. The topic's retained message comes anew with each call.</summary>
    void Subscribe(string topic);

    void Unsubscribe(string topic);
}

namespace MaCbs.Ros.Transport;

/// <summary>A publisher or a subscription somewhere on the network, with the QoS that it offers or asks for.</summary>
/// <param name="Topic">The full name.</param>
internal sealed record GraphEndpoint(string Topic, bool IsPublisher, bool IsReliable, bool IsLatched);

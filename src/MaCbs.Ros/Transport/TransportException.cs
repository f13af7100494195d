namespace MaCbs.Ros.Transport;

/// <summary>ROS 2 cannot be reached, or refused something. The message says why, for the user.</summary>
internal sealed class TransportException(string message) : Exception(message);

namespace MaCbs.Ros.Transport;

/// <summary>How messages are delivered. A subscriber hears only publishers that offer at least what it asks for.</summary>
/// <param name="IsReliable">Lost messages are sent again.</param>
/// <param name="IsLatched">Transient-local: a subscriber that comes late gets the last messages.</param>
/// <param name="Depth">How many of the latest messages are kept.</param>
/// <param name="LifespanSeconds">After this long a message is no longer delivered. 0 is for ever.</param>
internal readonly record struct Qos(bool IsReliable, bool IsLatched, int Depth, int LifespanSeconds = 0)
{
    public static Qos Default => new(IsReliable: true, IsLatched: false, Depth: 10);

    public static Qos Latched => new(IsReliable: true, IsLatched: true, Depth: 1);

    public static Qos Service => Default with { Depth = 100 };

    /// <summary>For streams such as odometry. As a subscriber's, it hears every publisher.</summary>
    public static Qos SensorData => new(IsReliable: false, IsLatched: false, Depth: 5);
}

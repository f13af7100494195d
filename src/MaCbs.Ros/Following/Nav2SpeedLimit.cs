using MaCbs.Ros.Transport;
using nav2_msgs.msg;

namespace MaCbs.Ros.Following;

/// <summary>Tells Nav2's controller a speed limit, as Nav2's speed filter does.</summary>
/// <remarks>
/// The controller keeps a limit until it hears another, so the first and the last that it gets from us is "none".
/// </remarks>
internal sealed class Nav2SpeedLimit(ITransport transport) : IDisposable
{
    private const double SecondsBetweenRepeats = 0.2;

    // Neither noise in the pose nor a short line between two arcs is worth speeding up for.
    private const double SecondsBeforeRaise = 0.3;

    // The topic is not latched, and may be discovered after the action. Then it is left to Nav2's own speed filter.
    private const int LiftsSent = 10;

    private readonly IPublisher<SpeedLimit> publisher =
        transport.CreatePublisher<SpeedLimit>("speed_limit", Qos.Default);
    private double limit = double.PositiveInfinity;
    private double secondsToRepeat;
    private double secondsToRaise;
    private int liftsLeft = LiftsSent;

    /// <summary>
    /// Lowers the limit at once, or raises it once a higher one has been asked for throughout a moment.
    /// </summary>
    /// <param name="speed">In m/s. Infinite for no limit.</param>
    public void Set(double speed)
    {
        if (speed > limit && secondsToRaise > 0)
            return;
        secondsToRaise = SecondsBeforeRaise;
        if (speed == limit)
            return;
        limit = speed;
        Publish();
    }

    /// <summary>Lets time pass while the controller server is there, and repeats what it may have missed.</summary>
    public void Update(double seconds)
    {
        secondsToRaise -= seconds;
        secondsToRepeat -= seconds;
        if (secondsToRepeat > 0 || (double.IsInfinity(limit) && liftsLeft == 0))
            return;
        liftsLeft = Math.Max(0, liftsLeft - 1);
        Publish();
    }

    public void Lift()
    {
        limit = double.PositiveInfinity;
        Publish();
    }

    public void Dispose() => publisher.Dispose();

    private void Publish()
    {
        secondsToRepeat = SecondsBetweenRepeats;
        publisher.Publish(new SpeedLimit { SpeedLimit_ = double.IsFinite(limit) ? limit : 0 });
    }
}

using MaCbs.Ros.Poses;

namespace MaCbs.Ros.Following;

/// <summary>A robot's speed, from its poses.</summary>
internal sealed class Speedometer
{
    // Over a shorter time the noise in the poses would pass for motion.
    private const double LeastSeconds = 0.2;

    private Sighting? last;

    /// <summary>In m/s.</summary>
    public double Speed { get; private set; }

    public void Add(Sighting seen)
    {
        last ??= seen;
        var seconds = Math.Abs(seen.Moment.Seconds - last.Moment.Seconds);
        if (seconds < LeastSeconds)
            return;
        Speed = seen.Pose.Position.DistanceTo(last.Pose.Position) / seconds;
        last = seen;
    }
}

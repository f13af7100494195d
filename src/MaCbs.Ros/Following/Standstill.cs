using MaCbs.Fleet;

namespace MaCbs.Ros.Following;

/// <summary>How long a robot has neither driven nor turned.</summary>
internal sealed class Standstill
{
    // More than the noise in a pose.
    private const double Metres = 0.05;
    private const double Radians = 0.1;

    private Pose since;

    public double Seconds { get; private set; }

    public void Add(Pose pose, double seconds)
    {
        Seconds += seconds;
        if (pose.Position.DistanceTo(since.Position) > Metres || Math.Abs(Pose.Turn(since.Yaw, pose.Yaw)) > Radians)
            Restart(pose);
    }

    public void Restart(Pose pose) => (since, Seconds) = (pose, 0);
}

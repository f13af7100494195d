namespace MaCbs.Fleet.Planning;

/// <summary>One robot's size, and the seconds that its motions take as the follower really drives them.</summary>
/// <remarks>
/// A move's time counts from its release. That must come <see cref="Lead"/> seconds early if the robot is not to slow
/// down, and a robot that starts from rest loses as much. So one formula serves both.
/// </remarks>
internal sealed class RobotModel(double footprint, MotionLimits limits)
{
    /// <summary>Radians of a bend that a robot takes without stopping.</summary>
    public const double LeastCorner = 0.05;

    /// <summary>Braking is planned gentler than the limit, which leaves room to correct for a late command.</summary>
    public const double BrakingShare = 0.8;

    private const double Latency = 0.1;
    private const double SecondsToAim = 0.2;

    public double Footprint => footprint;

    public MotionLimits Limits => limits;

    public double Lead { get; } = Latency + (limits.MaxSpeed / (2 * limits.MaxAcceleration));

    /// <summary>What coming to rest adds to a run at full speed.</summary>
    public double Braking { get; } = limits.MaxSpeed / (2 * BrakingShare * limits.MaxAcceleration);

    public double Cruise(double metres) => metres / limits.MaxSpeed;

    /// <summary>From the release of a move to the arrival at its end.</summary>
    public double Drive(double metres) => Lead + Cruise(metres);

    /// <summary>A turn on the spot between two headings.</summary>
    public double Turn(double from, double to)
    {
        var angle = Math.Abs(to - from);
        if (angle > Math.PI)
            angle = Math.Abs(Pose.Turn(from, to));
        return angle <= LeastCorner ? 0 : SecondsToAim + (angle / limits.MaxTurnRate);
    }

    /// <summary>From the arrival at a waypoint to the release of the next move. Negative on a straight run.</summary>
    public double Pause(double from, double to)
    {
        var turn = Turn(from, to);
        return turn == 0 ? -Lead : Braking + turn;
    }

    /// <summary>From the arrival at a place until the robot stands there, facing as it should.</summary>
    public double Settle(double heading, Pose place) => Braking + Turn(heading, place.Yaw);
}

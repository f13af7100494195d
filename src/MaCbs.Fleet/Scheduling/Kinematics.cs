namespace MaCbs.Fleet.Scheduling;

/// <summary>The least seconds that motions take.</summary>
internal static class Kinematics
{
    /// <summary>A turn on the spot. One that is only rounding takes no time.</summary>
    public static double TurnTime(this MotionLimits limits, double from, double to) =>
        Math.Abs(Pose.Turn(from, to)) is > 1e-6 and var angle ? angle / limits.MaxTurnRate : 0;

    /// <summary>The first <paramref name="distance"/> metres of a straight run of <paramref name="length"/>, from rest to rest.</summary>
    public static double DriveTime(this MotionLimits limits, double distance, double length)
    {
        if (!(length > 0 && double.IsFinite(length)))
            return 0;
        var acceleration = limits.MaxAcceleration;
        var speed = Math.Min(limits.MaxSpeed, Math.Sqrt(length * acceleration));
        var ramp = speed * speed / (2 * acceleration);
        return distance <= ramp ? Math.Sqrt(2 * distance / acceleration)
            : distance <= length - ramp ? (distance + ramp) / speed
            : ((length + (2 * ramp)) / speed) - Math.Sqrt(2 * Math.Max(0, length - distance) / acceleration);
    }
}

using System.Runtime.CompilerServices;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Motions;

/// <summary>One robot's size, and the seconds that its motions take as the follower really drives them.</summary>
/// <remarks>
/// A move's time counts from its release. That must come <see cref="Lead"/> seconds early if the robot is not to slow
/// down, and a robot that starts from rest loses as much. So one formula serves both.
/// </remarks>
internal sealed class RobotModel(RobotType type)
{
    /// <summary>Braking is planned gentler than the limit, which leaves room to correct for a late command.</summary>
    public const double BrakingShare = 0.8;

    private const double Latency = 0.1;
    private const double SecondsToAim = 0.2;
    private const double SecondsPerRadianSteered = 1;

    // Radians. A steered vehicle cannot mend less than this without driving off.
    private const double SteeredYawTolerance = 0.05;

    // A steered vehicle's moves join smoothly, so no change of heading from one's end to the next one's takes time.
    private readonly double leastCorner = type.IsSteered ? Math.Tau : type.LeastCorner;

    // An outline needs room to round a corner, which it may not get, so its turns are priced as stops.
    private readonly CornerPrices? corners = type is { RoundsCorners: true, Outline: null } ? new(type) : null;

    public RobotType Type => type;

    public double Footprint { get; } = type.Footprint;

    public MotionLimits Limits { get; } = type.Motion;

    /// <summary>Whether its heading decides what floor it takes.</summary>
    public bool HasShape { get; } = type.Outline is not null;

    public double Lead { get; } = Latency + (type.Motion.MaxSpeed / (2 * type.Motion.MaxAcceleration));

    /// <summary>What coming to rest adds to a run at full speed.</summary>
    public double Braking { get; } = type.Motion.MaxSpeed / (2 * BrakingShare * type.Motion.MaxAcceleration);

    public double SpeedIn(Gear gear) => gear == Gear.Reverse ? type.MaxReverseSpeed : Limits.MaxSpeed;

    public double SpeedOn(Motion motion) => Math.Min(Limits.MaxSpeed, motion.Speed);

    public double Cruise(double metres) => metres / Limits.MaxSpeed;

    /// <summary>From the release of a move at full speed to the arrival at its end.</summary>
    public double Drive(double metres) => Lead + Cruise(metres);

    /// <summary>From the release of the move between two stops to the arrival at its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Move(in Stop from, in Stop to) => to.Gear == Gear.Turn
        ? Turn(from.Heading, to.Heading)
        : Lead + (from.Position.DistanceTo(to.Position) / SpeedOn(to.Motion)) + Steering(to.Motion.Curve);

    /// <summary>What a steered vehicle loses on an arc, as it slows for its wheels to turn.</summary>
    public double Steering(in Curve curve) => type.IsSteered ? SecondsPerRadianSteered * Math.Abs(curve.Bend) : 0;

    /// <summary>A turn on the spot between two headings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Turn(double from, double to)
    {
        var angle = AngleBetween(from, to);
        return angle <= leastCorner ? 0 : SecondsToAim + (angle / Limits.MaxTurnRate);
    }

    /// <summary>From the arrival at a waypoint to the release of the next move. Negative on a straight run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Pause(double from, Gear arriving, double to, Gear leaving)
    {
        if (arriving == Gear.Turn)
            return 0;
        if (leaving == Gear.Turn)
            return Braking;
        var angle = AngleBetween(from, to);
        if (arriving == leaving && angle <= leastCorner)
            return -Lead;
        var stopping = Braking + Turn(from, to);
        return arriving == leaving && IsRounded(angle) ? Math.Min(stopping, corners!.Of(angle) - Lead) : stopping;
    }

    public double Pause(in Stop here, in Stop next) => Pause(here.Heading, here.Gear, next.FirstHeading, next.Gear);

    /// <summary>Whether the robot is expected to come to rest at a waypoint, however early the next is released.</summary>
    public bool Halts(in Stop here, in Stop next)
    {
        var angle = AngleBetween(here.Heading, next.FirstHeading);
        return here.Gear != Gear.Turn && (here.Gear != next.Gear || (angle > leastCorner && !IsRounded(angle)));
    }

    /// <summary>From rest until the next move can be released.</summary>
    public double Aim(double from, double to, Gear leaving) => leaving == Gear.Turn ? 0 : Turn(from, to);

    /// <summary>From the arrival at a place until the robot stands there, facing as it should.</summary>
    public double Settle(double heading, Pose place) => Braking + Turn(heading, place.Yaw);

    /// <summary>Whether it needs no move to get from a pose to a place. A disc turns there unasked.</summary>
    public bool IsAt(Pose pose, Pose place)
    {
        var metres = pose.Position.DistanceTo(place.Position);
        if (type.IsSteered)
            return metres <= type.Tolerance / 2 && AngleBetween(pose.Yaw, place.Yaw) <= SteeredYawTolerance;
        // A place is typed to a few digits, and a robot on a layout goes to the point of its edge that is meant.
        var near = type.Layout is null ? FreeSpace.Tolerance : type.Tolerance / 2;
        return metres <= near && (!HasShape || Turn(pose.Yaw, place.Yaw) == 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double AngleBetween(double from, double to)
    {
        var angle = Math.Abs(to - from);
        return angle > Math.PI ? Math.Abs(Pose.Turn(from, to)) : angle;
    }

    private bool IsRounded(double angle) => corners is not null && angle <= Corner.Sharpest && double.IsFinite(corners.Of(angle));
}

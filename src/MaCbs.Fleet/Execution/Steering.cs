using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>
/// Allows for the time that a steered vehicle's wheels take to turn. A route's curvature jumps where lines and arcs
/// meet, and wheels that are late by t seconds leave the heading off by jump · speed · t. The follower does not know t.
/// So it steers early by a middling t, and passes each jump slowly enough for any t from 0 to 0.2 s.
/// </summary>
internal sealed class Steering
{
    /// <summary>Seconds by which the wheels are told of a curvature before the vehicle comes to it.</summary>
    public const double Lead = 0.12;

    /// <summary>Radians per second for each radian of error. With more, late wheels make the vehicle weave.</summary>
    public const double Gain = 4;

    // Seconds by which wheels could be early or late if the whole heading tolerance went to one jump.
    private const double Lag = 0.25;

    // The time constant with which the speed comes back after a jump. The heading must settle too, after the wheels.
    private const double SecondsToSettle = 0.8;

    // A vehicle whose heading has used up this share of its tolerance creeps, at these m/s, while its wheels catch up.
    private const double ShareToCreep = 0.5;
    private const double CreepingSpeed = 0.15;

    // Radians per metre: what the wheels were last told, and how far from that they may still be.
    private double curvature;
    private double unsettled;

    /// <summary>The most m/s at which a vehicle may pass a jump of some radians per metre in its curvature.</summary>
    public static double SpeedAtJump(RobotType type, double jump) => type.HeadingTolerance / (Lag * Math.Abs(jump));

    /// <summary>Notes the curvature that the wheels are told for the next <paramref name="seconds"/>.</summary>
    public void Turn(double next, double seconds)
    {
        unsettled = (unsettled * Math.Exp(-seconds / SecondsToSettle)) + Math.Abs(next - curvature);
        curvature = next;
    }

    /// <summary>Notes a standstill, in which some drives hold their wheels and others straighten them.</summary>
    public void Stand() => unsettled = Math.Max(unsettled, Math.Abs(curvature));

    /// <summary>The most m/s now, for a vehicle whose heading is off by some radians.</summary>
    public double SpeedAllowed(RobotType type, double headingError)
    {
        var allowed = SpeedAtJump(type, unsettled);
        var isAskew = Math.Abs(headingError) > ShareToCreep * type.HeadingTolerance;
        return isAskew ? Math.Min(allowed, CreepingSpeed) : allowed;
    }
}

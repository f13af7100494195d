using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Motions;

/// <summary>A waypoint with its forecast times.</summary>
/// <param name="Motion">That by which the robot arrives.</param>
/// <param name="Arrival">When the robot gets there, which frees the motion.</param>
/// <param name="Entry">When the next motion must be released. Infinite at the end of a route.</param>
internal readonly record struct Stop(Motion Motion, double Arrival, double Entry)
{
    /// <summary>The motion's, unless a disc has turned here since.</summary>
    public double Heading { get; init; } = Motion.Heading;

    /// <summary>Where the robot faces as it sets off on the motion. For a turn, where that leads.</summary>
    public double FirstHeading => Motion.FirstHeading;

    public Point Position => Motion.Way.To;

    public Gear Gear => Motion.Gear;

    /// <summary>Whether the robot may not wait here. All the moves through such stops have the same entry.</summary>
    public bool MustGoOn => Motion.MustGoOn;

    public Pose Pose => Motion.Curve.To with { Yaw = Heading };
}

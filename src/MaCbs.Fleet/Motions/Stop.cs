using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Motions;

/// <summary>A waypoint with its forecast times.</summary>
/// <param name="Motion">That by which the robot arrives.</param>
/// <param name="Arrival">When the robot gets there, which frees the motion.</param>
/// <param name="Entry">When the next motion must be released. Infinite at the end of a route.</param>
/// <remarks>What is read of every robot in every step is copied from the motion, so that a route is one run of memory.</remarks>
internal readonly record struct Stop(Motion Motion, double Arrival, double Entry)
{
    public Motion Motion { get; } = Motion;

    /// <summary>The motion's, unless a disc has turned here since.</summary>
    public double Heading { get; init; } = Motion.Heading;

    /// <summary>Where the robot faces as it sets off on the motion. For a turn, where that leads.</summary>
    public double FirstHeading => Motion.FirstHeading;

    public Point Position { get; } = Motion.Way.To;

    public Gear Gear { get; } = Motion.Gear;

    /// <summary>Whether the robot may not wait here. All the moves through such stops have the same entry.</summary>
    public bool MustGoOn { get; } = Motion.MustGoOn;

    public Pose Pose => Motion.Curve.To with { Yaw = Heading };
}

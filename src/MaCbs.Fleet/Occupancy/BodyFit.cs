using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Occupancy;

/// <summary>Where one type of robot can stand, drive and turn, by the walls alone.</summary>
/// <param name="turning">The free space of the disc in which it turns round.</param>
internal abstract class BodyFit(FreeSpace turning)
{
    public FreeSpace Turning { get; } = turning;

    public abstract bool CanTurnRound(Point point);

    /// <summary>Whether the robot keeps its margin at a pose.</summary>
    public abstract bool Fits(Pose pose);

    /// <summary>Whether the robot keeps its margin all along a curve.</summary>
    public abstract bool Fits(Curve curve);

    /// <summary>Like <see cref="Fits(Curve)"/>, but a robot that starts within its margin may leave.</summary>
    public abstract bool Allows(Curve curve);

    /// <summary>The radians, signed, by which it can turn to a heading. Null if neither way round is clear.</summary>
    public abstract double? TurnTo(Pose from, double heading);

    protected bool FitsTurningDisc(Curve curve) => Turning.IsClear(curve.Chord, Turning.Footprint + curve.Sag);
}

/// <summary>A disc takes the same space however it faces.</summary>
internal sealed class DiscFit(FreeSpace freeSpace) : BodyFit(freeSpace)
{
    public override bool CanTurnRound(Point point) => true;

    public override bool Fits(Pose pose) => Turning.Fits(new Segment(pose.Position));

    public override bool Fits(Curve curve) => FitsTurningDisc(curve);

    public override bool Allows(Curve curve) => Fits(curve) || (!Fits(curve.From) && Fits(curve.To));

    public override double? TurnTo(Pose from, double heading) => Pose.Turn(from.Yaw, heading);
}

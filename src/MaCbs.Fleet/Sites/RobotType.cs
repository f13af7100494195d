using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.Sites;

/// <summary>The shape and the limits of one kind of robot.</summary>
/// <param name="Name">Empty for the robots that have no type, and go by the parameters.</param>
/// <param name="Radius">Metres from the turning point to the farthest point.</param>
/// <param name="SafetyMargin">Metres by which any point of it may stray from where its route puts it.</param>
/// <param name="Motion">Its limits.</param>
internal sealed record RobotType(string Name, double Radius, double SafetyMargin, MotionLimits Motion)
{
    /// <summary>Null for a disc.</summary>
    public Outline? Outline { get; init; }

    /// <summary>0 if it never reverses.</summary>
    public double MaxReverseSpeed { get; init; }

    public Battery? Battery { get; init; }

    /// <summary>Metres from its back to its front.</summary>
    public double Length => Extent(corner => corner.X);

    /// <summary>Metres from side to side.</summary>
    public double Width => Extent(corner => corner.Y);

    /// <summary>The radius that it needs to turn round.</summary>
    public double Footprint => Radius + SafetyMargin;

    /// <summary>Half of the narrowest gap that it can drive through.</summary>
    public double HalfWidth => (Outline?.HalfWidth ?? Radius) + SafetyMargin;

    /// <summary>Metres within which it counts as on its route. The planner and the follower must agree on it.</summary>
    public double Tolerance => Math.Max(SafetyMargin, FleetOptions.LeastRouteTolerance);

    /// <summary>The radians of heading that take its farthest corner off by the tolerance. A disc's heading does not matter.</summary>
    public double HeadingTolerance => Outline is null ? double.PositiveInfinity : Tolerance / Radius;

    /// <summary>Radians of a bend that it takes without stopping.</summary>
    public double LeastCorner => Outline is null ? 0.05 : 0.002;

    public static RobotType Of(FleetOptions options) => new("", options.RobotRadius, options.SafetyMargin, options.Motion);

    private double Extent(Func<Point, double> along) => Outline is null ? 2 * Radius : Outline.Corners.Max(along) - Outline.Corners.Min(along);
}

/// <summary>A type as a site states it. What it leaves out comes from the parameters.</summary>
internal sealed record TypeSettings(string Name)
{
    public double? Radius { get; init; }

    public Outline? Outline { get; init; }

    public double? SafetyMargin { get; init; }

    public double? MaxSpeed { get; init; }

    public double? MaxAcceleration { get; init; }

    public double? MaxTurnRate { get; init; }

    public double MaxReverseSpeed { get; init; }

    public Battery? Battery { get; init; }

    public RobotType With(FleetOptions options)
    {
        var motion = new MotionLimits(
            MaxSpeed ?? options.Motion.MaxSpeed,
            MaxAcceleration ?? options.Motion.MaxAcceleration,
            MaxTurnRate ?? options.Motion.MaxTurnRate);
        return new RobotType(Name, Outline?.Radius ?? Radius ?? options.RobotRadius, SafetyMargin ?? options.SafetyMargin, motion)
        {
            Outline = Outline,
            MaxReverseSpeed = Math.Min(MaxReverseSpeed, motion.MaxSpeed),
            Battery = Battery,
        };
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.Sites;

/// <summary>The shape and the limits of one kind of robot.</summary>
/// <param name="Name">Empty for the robots that have no type, and go by the parameters.</param>
/// <param name="Radius">Metres from the turning point to the farthest point.</param>
/// <param name="SafetyMargin">Metres by which any point of it may stray from where its route puts it.</param>
/// <param name="Motion">Its limits.</param>
internal sealed record RobotType(string Name, double Radius, double SafetyMargin, MotionLimits Motion)
{
    // Curves are planned within these shares of the limits, which leaves the follower some to steer with.
    private const double LateralShare = 0.9;
    private const double TurnRateShare = 0.85;
    private const double CurvatureShare = 0.9;

    /// <summary>Null for a disc. A steered vehicle always has one, since its heading counts.</summary>
    public Outline? Outline { get; init; }

    /// <summary>The lanes that it keeps to, or null if it roams the map. Only the planner knows them.</summary>
    public Layout? Layout { get; init; }

    /// <summary>Whether it stops only at its layout's nodes, and drives nothing but whole edges.</summary>
    public bool IsLineGuided { get; init; }

    /// <summary>Whether its routes may have arcs among their moves.</summary>
    public bool DrivesArcs => IsSteered || Layout is not null;

    /// <summary>0 if it turns on the spot.</summary>
    public double MinTurningRadius { get; init; }

    /// <summary>Whether it never turns on the spot, so that its routes are made of lines and arcs.</summary>
    public bool IsSteered => MinTurningRadius > 0;

    /// <summary>The least metres of radius in a steered vehicle's routes.</summary>
    public double PlannedRadius => MinTurningRadius / CurvatureShare;

    /// <summary>Whether it drives an arc inside the corners of its route.</summary>
    public bool RoundsCorners => !IsSteered && !IsLineGuided && Motion.MaxLateralAcceleration != 0;

    /// <summary>The most m/s² across its way. Even a robot that stops at corners needs some, to keep to a line.</summary>
    public double LateralAcceleration =>
        Motion.MaxLateralAcceleration is > 0 and var stated ? stated : Motion.MaxAcceleration / 2;

    /// <summary>The least metres of radius that it drives at its top speed.</summary>
    public double RadiusAtTopSpeed => Math.Max(
        Motion.MaxSpeed * Motion.MaxSpeed / (LateralShare * LateralAcceleration),
        Motion.MaxSpeed / (TurnRateShare * Motion.MaxTurnRate));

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
    public double LeastCorner => Outline is null ? 0.05 : IsSteered ? 0.01 : 0.002;

    public static RobotType Of(FleetOptions options) => new("", options.RobotRadius, options.SafetyMargin, options.Motion);

    /// <summary>The widest arc that it may drive inside a corner of some radians. On a layout it keeps within half its margin of the edges.</summary>
    public double WidestRadius(double angle) =>
        Layout is null ? RadiusAtTopSpeed : Math.Min(RadiusAtTopSpeed, SafetyMargin / 2 / (1 - Math.Cos(angle / 2)));

    /// <summary>The most m/s on an arc of some radius, whatever its top speed.</summary>
    public double SpeedOnArc(double radius) =>
        Math.Min(Math.Sqrt(LateralShare * LateralAcceleration * radius), TurnRateShare * Motion.MaxTurnRate * radius);

    private double Extent(Func<Point, double> along) => Outline is null ? 2 * Radius : Outline.Corners.Max(along) - Outline.Corners.Min(along);
}

/// <summary>A type as a site states it. What it leaves out comes from the parameters.</summary>
internal sealed record TypeSettings(string Name)
{
    /// <summary>Follows the type's name in a message.</summary>
    public const string CannotStopAndTurn =
        "has a min_turning_radius, so it cannot stop and turn as max_lateral_acceleration: 0 asks; drop one";

    public double? Radius { get; init; }

    public Outline? Outline { get; init; }

    public double? SafetyMargin { get; init; }

    public double? MaxSpeed { get; init; }

    public double? MaxAcceleration { get; init; }

    public double? MaxTurnRate { get; init; }

    public double? MaxLateralAcceleration { get; init; }

    public double MinTurningRadius { get; init; }

    /// <summary>Its own, or else the site's.</summary>
    public Layout? Layout { get; init; }

    public bool IsLineGuided { get; init; }

    public double MaxReverseSpeed { get; init; }

    public Battery? Battery { get; init; }

    public RobotType With(FleetOptions options)
    {
        var motion = new MotionLimits(
            MaxSpeed ?? options.Motion.MaxSpeed,
            MaxAcceleration ?? options.Motion.MaxAcceleration,
            MaxTurnRate ?? options.Motion.MaxTurnRate)
        {
            MaxLateralAcceleration = MaxLateralAcceleration ?? options.Motion.MaxLateralAcceleration,
        };
        var radius = Radius ?? options.RobotRadius;
        var outline = Outline ?? (MinTurningRadius > 0 ? Outline.Round(radius) : null);
        return new RobotType(Name, outline?.Radius ?? radius, SafetyMargin ?? options.SafetyMargin, motion)
        {
            Outline = outline,
            MinTurningRadius = MinTurningRadius,
            Layout = Layout,
            IsLineGuided = IsLineGuided,
            MaxReverseSpeed = Math.Min(MaxReverseSpeed, motion.MaxSpeed),
            Battery = Battery,
        };
    }
}

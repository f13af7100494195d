using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet;

/// <summary>What one robot can do, in metres, seconds and radians.</summary>
public sealed record MotionLimits(double MaxSpeed = 0.5, double MaxAcceleration = 1.0, double MaxTurnRate = 1.5)
{
    /// <summary>
    /// The most m/s² across its way. Null is half of <see cref="MaxAcceleration"/>. With 0 it stops and turns at each corner.
    /// </summary>
    public double? MaxLateralAcceleration { get; init; }
}

/// <summary>What is fixed for a planner: the robots' size and motion, and how the map is read.</summary>
public sealed record FleetOptions
{
    internal const double LeastRouteTolerance = 0.02;

    /// <summary>Metres from a robot's centre to its farthest point.</summary>
    public double RobotRadius { get; init; } = 0.25;

    /// <summary>Metres by which a robot may stray from its route.</summary>
    public double SafetyMargin { get; init; } = 0.05;

    /// <summary>The limits that a plan's times respect.</summary>
    public MotionLimits Motion { get; init; } = new();

    /// <summary>Metres between the roadmap's lanes, at least two footprints. 0 derives it.</summary>
    public double CellSize { get; init; }

    /// <summary>A map value of this or more blocks its cell.</summary>
    public int OccupiedThreshold { get; init; } = 65;

    /// <summary>Whether robots may drive over unknown cells.</summary>
    public bool AllowUnknown { get; init; }

    /// <summary>The radius, in metres, that a plan keeps free round each robot.</summary>
    public double Footprint => RobotRadius + SafetyMargin;

    /// <summary>Why robots that drive with these may touch, or null.</summary>
    internal string? DrivingRisk => SafetyMargin >= LeastRouteTolerance
        ? null
        : $"safety_margin is {SafetyMargin} m, but a robot may stray {LeastRouteTolerance} m from its route, "
            + $"so robots may touch; set {LeastRouteTolerance} or more";

    /// <summary>Why a planner cannot work with these, by the parameter's name, or null.</summary>
    internal string? Fault =>
        NotPositive("robot_radius", RobotRadius, "m")
        ?? (SafetyMargin >= 0 && double.IsFinite(SafetyMargin) ? null : $"safety_margin must be 0 m or more, but is {SafetyMargin}")
        ?? NotPositive("max_speed", Motion.MaxSpeed, "m/s")
        ?? NotPositive("max_acceleration", Motion.MaxAcceleration, "m/s²")
        ?? NotPositive("max_turn_rate", Motion.MaxTurnRate, "rad/s")
        ?? (Motion.MaxLateralAcceleration is null or (>= 0 and < double.PositiveInfinity)
            ? null
            : $"max_lateral_acceleration must be 0 m/s² or more, but is {Motion.MaxLateralAcceleration}")
        ?? (OccupiedThreshold is >= 1 and <= 100 ? null : $"occupied_threshold must be from 1 to 100, but is {OccupiedThreshold}")
        ?? (CellSize == 0 || (CellSize >= (2 * Footprint) - 1e-9 && double.IsFinite(CellSize))
            ? null
            : $"cell_size {CellSize} m must be at least {2 * Footprint:0.00##} m, twice robot_radius + safety_margin; 0 derives it");

    private static string? NotPositive(string name, double value, string unit) =>
        value > 0 && double.IsFinite(value) ? null : $"{name} must be more than 0 {unit}, but is {value}";
}

using System.Collections.ObjectModel;

namespace MaCbs.Fleet;

/// <summary>What a planner knows of a site beyond its map, as in a site file. The planner keeps a copy.</summary>
public sealed record SiteOptions
{
    /// <summary>The kinds of robot.</summary>
    public IReadOnlyList<RobotTypeOptions> Types { get; init; } = [];

    /// <summary>
    /// By robot's name, the name of its type. Any other robot goes by the <see cref="FleetOptions"/>.
    /// </summary>
    public IReadOnlyDictionary<string, string> Robots { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The parts of the floor that have traffic rules.</summary>
    public IReadOnlyList<ZoneOptions> Zones { get; init; } = [];
}

/// <summary>One kind of robot. What it leaves null comes from the <see cref="FleetOptions"/>.</summary>
/// <param name="Name">Unique among the types.</param>
public sealed record RobotTypeOptions(string Name)
{
    /// <summary>Metres from the centre to the rim of a round robot. Give this or a <see cref="Footprint"/>.</summary>
    public double? RobotRadius { get; init; }

    /// <summary>
    /// The robot's corners, in metres from the point that it turns about, with x ahead. Their convex hull counts.
    /// </summary>
    public IReadOnlyList<Point>? Footprint { get; init; }

    /// <summary>Metres by which any point of the robot may stray from its route.</summary>
    public double? SafetyMargin { get; init; }

    /// <summary>The limits that its times respect.</summary>
    public MotionLimits? Motion { get; init; }

    /// <summary>The most m/s backwards, up to its top speed. With 0 the robot never reverses.</summary>
    public double MaxReverseSpeed { get; init; }

    /// <summary>The least metres of radius on which its turning point drives. With 0 it turns on the spot.</summary>
    public double MinTurningRadius { get; init; }
}

/// <summary>A part of the floor with traffic rules. A robot is in it when the point that it turns about is.</summary>
/// <param name="Name">Unique among the zones.</param>
/// <param name="Polygon">Its corners in the map frame, in order round it. It may be concave.</param>
public sealed record ZoneOptions(string Name, IReadOnlyList<Point> Polygon)
{
    /// <summary>The heading, in radians, that no robot may drive against.</summary>
    public double? OneWay { get; init; }

    /// <summary>The speed limit, in m/s.</summary>
    public double? MaxSpeed { get; init; }

    /// <summary>Whether a robot enters only when it can also leave.</summary>
    public bool NoWaiting { get; init; }

    /// <summary>The most robots that may be in it at once.</summary>
    public int? Capacity { get; init; }

    /// <summary>Whether no robot may enter.</summary>
    public bool IsClosed { get; init; }

    /// <summary>The names of the types that it binds, or null for all robots.</summary>
    public IReadOnlyList<string>? Types { get; init; }
}

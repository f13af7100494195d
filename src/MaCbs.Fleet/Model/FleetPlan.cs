using MaCbs.Search;

namespace MaCbs.Fleet;

/// <summary>The condition that a robot has reached the waypoint of this index in its own plan.</summary>
public readonly record struct Dependency(string Robot, int Waypoint);

/// <summary>A point on a route. A disc turns on the spot there, and drives straight to the next.</summary>
/// <param name="Pose">Where it is. The yaw is the heading to leave with; the last waypoint's is the goal's.</param>
/// <param name="Arrival">Forecast seconds from the start of the plan.</param>
/// <param name="Departure">Forecast seconds from the start of the plan. Equal to the arrival where no stop is needed.</param>
/// <param name="After">What must hold before the robot leaves. This alone keeps the robots apart.</param>
public sealed record Waypoint(Pose Pose, double Arrival, double Departure, IReadOnlyList<Dependency> After);

/// <summary>How a robot gets from one waypoint to the next.</summary>
/// <param name="Gear">Forward, in reverse, or by a turn on the spot.</param>
/// <param name="SpeedLimit">The most m/s, or null where only the robot's top speed limits it.</param>
public readonly record struct PlannedMove(Gear Gear, double? SpeedLimit)
{
    /// <summary>The radians, signed, by which a steered vehicle turns on a move that is an arc. 0 for any other.</summary>
    public double Bend { get; init; }
}

/// <summary>One robot's part of a plan.</summary>
/// <param name="Name">The name in its task.</param>
/// <param name="Waypoints">From its start to its goal. A rejected robot has one, where it stands.</param>
/// <param name="Rejection">Why it cannot be served, or null where it is.</param>
public sealed record RobotPlan(string Name, IReadOnlyList<Waypoint> Waypoints, string? Rejection = null)
{
    /// <summary>One for each move, or none if all are plain.</summary>
    internal IReadOnlyList<Manner> Manners { get; init; } = [];

    /// <summary>The move that leaves a waypoint.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The waypoint is the last, or there is none of that index.
    /// </exception>
    public PlannedMove MoveFrom(int waypoint)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(waypoint);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(waypoint, Waypoints.Count - 1);
        var (gear, speed, bend) = Manners.Count == 0 ? Manner.Plain : Manners[waypoint];
        return new PlannedMove(gear, double.IsFinite(speed) ? speed : null) { Bend = bend };
    }
}

/// <summary>A validated plan for a fleet.</summary>
/// <param name="Robots">In the order of the tasks.</param>
/// <param name="Search">The search that the routes come from.</param>
public sealed record FleetPlan(IReadOnlyList<RobotPlan> Robots, SearchResult Search)
{
    /// <summary>
    /// Whether all the robots were searched at once on one roadmap. If not, <see cref="Search"/> has only a status and
    /// statistics: no paths, no cost and no lower bound.
    /// </summary>
    public bool HasBound { get; internal init; }
}

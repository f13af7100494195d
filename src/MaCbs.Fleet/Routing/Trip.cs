using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Routing;

/// <summary>One robot's task, and whether it is still to be searched for.</summary>
internal sealed class Trip(RobotTask task)
{
    public RobotTask Task => task;

    /// <summary>Its start and its released waypoints.</summary>
    public IReadOnlyList<Point> Given { get; } = [task.Start.Position, .. task.Released];

    /// <summary>Where its new route begins.</summary>
    public Point Origin => Given[^1];

    public Point Goal => task.Goal.Position;

    public bool IsIdle => task.Goal.IsFinite && Origin.DistanceTo(Goal) <= FreeSpace.Tolerance;

    /// <summary>False where a coordinate is no number, so that nobody can keep clear of the robot.</summary>
    public bool IsLocated => Given.All(point => double.IsFinite(point.X) && double.IsFinite(point.Y));

    /// <summary>Whether it takes no part in the search, and the others plan round it.</summary>
    public bool IsParked { get; private set; }

    /// <summary>Whether its way leads through a gap that a robot fits but that no bridge crosses.</summary>
    public bool NeedsLongRamp { get; set; }

    public string? Rejection { get; private set; }

    /// <summary>The space that it never gives up if it is parked.</summary>
    public IEnumerable<Segment> KeptSpace =>
        !IsLocated ? [] : task.IsHeld && Given.Count > 1 ? Given.Segments() : [DirectMove ?? new Segment(Origin)];

    /// <summary>Its whole route, if it is served without the roadmap.</summary>
    public Segment? DirectMove { get; private set; }

    /// <summary>Sends the robot straight to its goal. The others keep clear of that line as they do of a parked robot.</summary>
    public void SendDirectly() => (IsParked, DirectMove) = (true, new Segment(Origin, Goal));

    /// <summary>Leaves the robot at its origin. That rejects it, unless its goal is there.</summary>
    public void Park(string reason) => (IsParked, Rejection) = (true, IsIdle && task.Start.IsFinite ? null : reason);
}

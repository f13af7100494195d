using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Routing;

/// <summary>Parks the robots whose start or goal rules out a route before any search.</summary>
internal static class Screening
{
    public static string Describe(Point point) => $"({Describe(point.X)}, {Describe(point.Y)})";

    /// <param name="trips">In the order in which they get a goal that several want.</param>
    /// <param name="faultOf">What rules out a trip whatever the others do, or null.</param>
    public static void ParkImpossible(IReadOnlyList<Trip> trips, Func<Trip, string?> faultOf)
    {
        foreach (var trip in trips)
        {
            if (faultOf(trip) is { } fault)
                trip.Park(fault);
        }
        ParkBlocked(trips);

        // A robot that is already there keeps its place.
        List<Trip> served = [];
        foreach (var trip in trips.Where(trip => !trip.IsParked).OrderBy(trip => !trip.IsIdle))
        {
            if (served.Find(other => other.AtGoal.ConflictsWith(trip.AtGoal)) is { } rival)
                trip.Park(TooClose(trip, rival.AtGoal, $"the goal of {rival.Task.Name}"));
            else
                served.Add(trip);
        }
    }

    /// <summary>Parks the robots whose goals lie under parked ones, and so on in turn.</summary>
    public static void ParkBlocked(IReadOnlyList<Trip> trips)
    {
        var parked = new Queue<Trip>(trips.Where(trip => trip.IsParked));
        while (parked.TryDequeue(out var blocker))
        {
            foreach (var space in blocker.KeptSpace)
            {
                foreach (var trip in trips.Where(trip => !trip.IsParked && space.ConflictsWith(trip.AtGoal)))
                {
                    trip.Park(TooClose(trip, space, $"{blocker.Task.Name}, which cannot move"));
                    parked.Enqueue(trip);
                }
            }
        }
    }

    /// <summary>Why a robot cannot set off on its trip, or null.</summary>
    public static string? StartFault(Trip trip, FreeSpace freeSpace)
    {
        var task = trip.Task;
        if (!task.Start.IsFinite || !trip.IsLocated)
            return $"start {Describe(task.Start)} must be finite";
        if (task.IsHeld)
            return $"is held at {Describe(trip.Origin)}: {task.HoldReason}";
        var fault = PointFault("start", trip.Origin, freeSpace.Cells);
        var canEscape =
            fault is not null && trip.Type.Outline is null && Ramps.Escape(trip.Origin, freeSpace) is not null;
        return canEscape ? null : fault;
    }

    /// <summary>Why no robot can stand at a goal, or null.</summary>
    public static string? GoalFault(Pose goal, FreeSpace freeSpace)
    {
        if (!goal.IsFinite)
            return $"goal {Describe(goal)} must be finite";
        var place = new Segment(goal.Position);
        if (PointFault("goal", goal.Position, freeSpace.Cells) is { } fault)
            return fault;
        if (freeSpace.Fits(place))
            return null;
        var (has, needs) = Shortfall(freeSpace.Cells.Clearance(place, freeSpace.Footprint), freeSpace.Footprint);
        return $"goal {Describe(goal.Position)} is {has} m from an obstacle; {freeSpace.Need} needs {needs} m";
    }

    private static string? PointFault(string name, Point point, BlockedCells cells)
    {
        if (cells.Inset(cells.ToGrid(point)) < 0)
            return $"{name} {Describe(point)} is off the map";
        return cells.Clearance(new Segment(point), 2 * FreeSpace.Tolerance) < FreeSpace.Tolerance
            ? $"{name} {Describe(point)} is inside an obstacle, unknown space or a keep-out zone"
            : null;
    }

    private static string TooClose(Trip trip, Motion space, string other)
    {
        if (!trip.AtGoal.Envelope.IsCapsule || !space.Envelope.IsCapsule)
            return $"goal {Describe(trip.Goal)} is too near {other}";
        var (has, needs) =
            Shortfall(space.Way.DistanceTo(trip.Goal), trip.AtGoal.Envelope.Reach + space.Envelope.Reach);
        return $"goal {Describe(trip.Goal)} is {has} m from {other}; two robots need {needs} m";
    }

    /// <summary>Two distances, with enough digits to tell them apart.</summary>
    private static (string Has, string Needs) Shortfall(double has, double needs) =>
        needs - has >= 0.01 ? ($"{has:F2}", $"{needs:F2}") : ($"{has:0.00####}", $"{needs:0.00####}");

    private static string Describe(Pose pose) => $"({Describe(pose.X)}, {Describe(pose.Y)}, {Describe(pose.Yaw)})";

    private static string Describe(double value) => Math.Abs(value) < 1e9 ? $"{value:F2}" : $"{value:G3}";
}

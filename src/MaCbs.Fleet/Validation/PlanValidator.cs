using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Validation;

/// <summary>Checks all that a plan promises, from the tasks, the blocked cells and the waypoints alone.</summary>
/// <remarks>Released parts are facts and not the plan's doing, so they are not checked against the walls or against each other.</remarks>
internal sealed class PlanValidator(FreeSpace freeSpace, FleetOptions options, Site site)
{
    /// <summary>Metres, seconds and radians that are put down to rounding.</summary>
    public const double Slack = 1e-4;

    // A steered vehicle that stands this near to its goal's heading does not drive off to mend it.
    private const double SteeredYawSlack = 0.1;

    private readonly BlockedCells cells = freeSpace.Cells;

    /// <summary>The first broken promise, or null.</summary>
    public string? FindFault(IReadOnlyList<RobotTask> tasks, IReadOnlyList<RobotPlan> plans)
    {
        if (!tasks.Select(task => task.Name).SequenceEqual(plans.Select(plan => plan.Name)))
            return "the plan's robots are not those of the tasks";
        List<RobotType> types = [.. tasks.Select(task => site.TypeOf(task.Name, options))];
        foreach (var (robot, (task, plan)) in tasks.Zip(plans).Index())
        {
            var type = types[robot];
            var fault = EndFault(task, plan, type) ?? WallFault(task, plan.Waypoints, type) ?? MotionFault(task, plan, type);
            if (fault is not null)
                return $"{task.Name} {fault}";
        }
        return new OrderCheck(tasks, plans, types).FindFault();
    }

    private static string? EndFault(RobotTask task, RobotPlan plan, RobotType type)
    {
        var (route, given) = (plan.Waypoints, task.Released.Count + 1);
        if (route.Count == 0 || !route[0].Pose.Position.Equals(task.Start.Position) || route[0].Arrival != 0)
            return "is not at its start at time 0";
        var released = task.Released.Select(move => move.To.Position);
        if (!route.Skip(1).Take(given - 1).Select(waypoint => waypoint.Pose.Position).SequenceEqual(released)
            || route.Take(given - 1).Any(waypoint => waypoint.After.Count > 0))
            return "does not keep its released part";
        if ((plan.Rejection is not null || task.IsHeld) && route.Count > given)
            return "must stay put";
        var end = route[^1].Pose;
        var (metres, radians) = (type.DrivesArcs ? type.Tolerance : Slack, type.IsSteered ? SteeredYawSlack : Slack);
        var isAtGoal = end.Position.DistanceTo(task.Goal.Position) <= metres && !(Math.Abs(Pose.Turn(end.Yaw, task.Goal.Yaw)) > radians);
        return isAtGoal || plan.Rejection is not null ? null : $"ends at {Screening.Describe(end.Position)} and misses its goal pose";
    }

    private string? WallFault(RobotTask task, IReadOnlyList<Waypoint> route, RobotType type)
    {
        var first = task.Released.Count;
        if (first == route.Count - 1)
            return null;
        if (type.Outline is not null)
            return ShapeFault(route, first, type);
        var clear = first;
        while (clear < route.Count && cells.Clearance(PointOf(route, clear), type.Footprint) < type.Footprint - Slack)
            clear++;
        if (clear == route.Count)
            return "never gets clear of the obstacles";
        return LeavingFault(route, first, clear, type.Footprint)
            ?? ClearanceFault(route, clear, route.Count - 1, cells, type.Footprint);
    }

    /// <summary>
    /// A disc that starts too close to an obstacle comes no closer until it is clear. One that starts in a keep-out
    /// zone is clear of it within <see cref="Ramps.LongestEscape"/>, and comes no closer to the real walls.
    /// </summary>
    private string? LeavingFault(IReadOnlyList<Waypoint> route, int first, int clear, double footprint)
    {
        var start = PointOf(route, first);
        var obstacles = cells;
        if (cells.Clearance(start, footprint) < FreeSpace.Tolerance && freeSpace.WithoutKeepOut is { } walls)
        {
            var metres = Enumerable.Range(first, clear - first).Sum(move => MoveOf(route, move).Length);
            if (metres > Ramps.LongestEscape + Slack)
                return $"drives {metres:F2} m to get clear of a keep-out zone";
            obstacles = walls.Cells;
        }
        return ClearanceFault(route, first, clear, obstacles, obstacles.Clearance(start, footprint));
    }

    private static string? ClearanceFault(
        IReadOnlyList<Waypoint> route, int first, int last, BlockedCells obstacles, double needed)
    {
        for (var move = first; move < last; move++)
        {
            var clearance = obstacles.Clearance(MoveOf(route, move), needed);
            if (clearance < needed - Slack || clearance == 0)
                return $"is {clearance:F3} m from an obstacle after waypoint {move}";
        }
        return null;
    }

    private static Segment PointOf(IReadOnlyList<Waypoint> route, int waypoint) => new(route[waypoint].Pose.Position);

    private static Segment MoveOf(IReadOnlyList<Waypoint> route, int move) =>
        new(route[move].Pose.Position, route[move + 1].Pose.Position);

    /// <summary>A robot that starts within its margin may come closer, but never touches.</summary>
    private string? ShapeFault(IReadOnlyList<Waypoint> route, int first, RobotType type)
    {
        var margin = Math.Max(type.SafetyMargin, 2 * Slack);
        for (var i = first; i < route.Count - 1; i++)
        {
            var isTight = cells.Clearance(type.Outline!.At(route[i].Pose), margin) < margin - Slack;
            var clearance = type.Outline.SweepInParts(new Curve(route[i].Pose, route[i + 1].Pose, default)).Min(part => cells.Clearance(part, margin));
            if (clearance == 0 || (!isTight && clearance < margin - Slack - (type.LeastCorner * type.Radius)))
                return $"is {clearance:F3} m from an obstacle after waypoint {i}";
        }
        return null;
    }

    private static string? MotionFault(RobotTask task, RobotPlan plan, RobotType type)
    {
        if (plan.Rejection is not null)
            return null;
        var (route, (speed, acceleration, turnRate)) = (plan.Waypoints, type.Motion);
        var (heading, runLength, runTime) = (task.Start.Yaw, 0.0, 0.0);
        for (var i = 0; i < route.Count; i++)
        {
            var (here, isLast) = (route[i], i == route.Count - 1);
            var move = isLast ? default : route[i + 1].Pose.Position - here.Pose.Position;
            var (gear, limit, bend) = i < plan.Manners.Count ? plan.Manners[i] : Manner.Plain;
            var onward = isLast ? here.Pose.Yaw : move.Length > 1e-3 ? (move * (gear == Gear.Reverse ? -1 : 1)).Heading - (bend / 2) : heading;
            var dwell = here.Departure - here.Arrival;
            if (type.Outline is not null && Math.Abs(Pose.Turn(heading, onward)) <= 2 * type.LeastCorner)
                heading = onward;
            var chord = 2 * type.MinTurningRadius * Math.Sin(Math.Abs(bend) / 2);
            if (type.IsSteered && (heading != onward || gear == Gear.Turn || move.Length < chord - Slack))
                return $"turns more tightly than {type.MinTurningRadius} m at waypoint {i}";
            if (!(dwell >= -Slack) || dwell * turnRate < Math.Abs(Pose.Turn(heading, onward)) - Slack)
                return $"turns too fast at waypoint {i}";
            if (dwell > 0 || isLast)
            {
                var least = runLength > speed * speed / acceleration ? (runLength / speed) + (speed / acceleration) : 2 * Math.Sqrt(runLength / acceleration);
                if (runTime < least - Slack)
                    return $"cannot speed up and brake in time for waypoint {i}";
                (runLength, runTime) = (0, 0);
            }
            var duration = isLast ? 0 : route[i + 1].Arrival - here.Departure;
            var top = Math.Min(limit, gear == Gear.Reverse ? type.MaxReverseSpeed : speed);
            if (!(duration >= (move.Length / top) - Slack))
                return $"drives too fast after waypoint {i}";
            onward = gear == Gear.Turn ? route[i + 1].Pose.Yaw : onward + bend;
            if (gear == Gear.Turn && duration * turnRate < Math.Abs(Pose.Turn(heading, onward)) - Slack)
                return $"turns too fast after waypoint {i}";
            (heading, runLength, runTime) = (onward, runLength + move.Length, runTime + duration);
        }
        return null;
    }
}

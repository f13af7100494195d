using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Execution;

/// <summary>How far a robot is from its goal.</summary>
/// <param name="Metres">Along its route, and then straight on if that ends short of the goal.</param>
/// <param name="Seconds">Null while no route leads there. For a goal on another floor the rest is about the way to the lift.</param>
internal sealed record GoalForecast(double Metres, double? Seconds)
{
    public static GoalForecast Of(TrackedRobot robot, double now)
    {
        if (robot is not { Leg: { IsLive: true } goal, IsBooked: true, Monitor.Pose: { } pose })
            return new GoalForecast(0, robot.Goal is { WasReached: true } ? 0 : null);
        var last = robot.PlaceAhead ?? robot.Route.Last;
        var end = robot.Route[last];

        // Only the released moves have rounded corners, and the robot on one of them.
        var firstPlain = Math.Min(last, robot.LastReleased + 1);
        var near = WayTo(firstPlain, robot, pose);
        var metres = near.Zip(near.Skip(1), (from, to) => from.DistanceTo(to)).Sum();
        for (var move = firstPlain; move < last; move++)
            metres += robot.Route.MotionOf(move).Curve.Length;
        metres += (firstPlain < last ? end.Position : near[^1]).DistanceTo(goal.Pose.Position);

        var beyond = robot.Route.Stage?.Beyond ?? robot.Model.Settle(end.Heading, goal.Pose);
        var seconds = Math.Max(0, end.Arrival + beyond - now);
        return new GoalForecast(metres, !robot.IsOnCourse || robot.MustChangeFloor ? null : seconds);
    }

    /// <summary>From a robot to the end of the route for its goal. Empty if it has none.</summary>
    public static List<Point> WayOf(TrackedRobot robot) => robot is { Leg.IsLive: true, IsBooked: true, Monitor.Pose: { } pose }
        ? WayTo(robot.PlaceAhead ?? robot.Route.Last, robot, pose)
        : [];

    private static List<Point> WayTo(int waypoint, TrackedRobot robot, Pose pose)
    {
        var moves = Enumerable.Range(robot.Reached, waypoint - robot.Reached)
            .Select(move => (robot.Route.MotionOf(move).Curve, robot.CornerAfter(move)?.Corner));
        return RouteLine.From(pose.Position, moves);
    }
}

using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Execution;

/// <summary>How far a robot is from its goal.</summary>
/// <param name="Metres">Along its route, and then straight on if that ends short of the goal.</param>
/// <param name="Seconds">Null while no route leads there. For a goal on another floor the rest is about the way to the lift.</param>
/// <param name="Way">From the robot to the end of that route.</param>
internal sealed record GoalForecast(double Metres, double? Seconds, IReadOnlyList<Point> Way)
{
    public static GoalForecast Of(TrackedRobot robot, double now)
    {
        if (robot is not { Leg: { IsLive: true } goal, IsBooked: true, Monitor.Pose: { } pose })
            return new GoalForecast(0, robot.Goal is { WasReached: true } ? 0 : null, []);
        var last = robot.PlaceAhead ?? robot.Route.Last;
        var moves = Enumerable.Range(robot.Reached, last - robot.Reached)
            .Select(move => (robot.Route.MotionOf(move).Curve, robot.CornerAfter(move)?.Corner));
        var way = RouteLine.From(pose.Position, moves);
        var metres = way.Zip(way.Skip(1).Append(goal.Pose.Position), (from, to) => from.DistanceTo(to)).Sum();
        var end = robot.Route[last];
        return new GoalForecast(metres, robot.PlaceAhead is null || robot.MustChangeFloor ? null : Math.Max(0, end.Arrival + robot.Model.Settle(end.Heading, goal.Pose) - now), way);
    }
}

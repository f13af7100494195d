namespace MaCbs.Fleet.Execution;

/// <summary>
/// A waypoint counts as reached a little early. Where the route turns back there, a robot that has stalled short of it looks like
/// one that has been there and returned. So the waypoint stays the robot's until it is seen at it, or well away from it.
/// </summary>
/// <param name="Pose">The robot's at the waypoint.</param>
/// <param name="From">Where the robot comes to it from.</param>
internal sealed record UnvisitedWaypoint(Pose Pose, Point From)
{
    /// <summary>Null for a robot that has got there.</summary>
    public static UnvisitedWaypoint? Of(Point from, Pose waypoint, Point robot, double tolerance)
    {
        var unvisited = new UnvisitedWaypoint(waypoint, from);
        return unvisited.IsStillAhead(robot, tolerance) ? unvisited : null;
    }

    public bool IsStillAhead(Point robot, double tolerance)
    {
        var move = Pose.Position - From;
        var left = Pose.Position - robot;
        return left.Length <= tolerance && move.Dot(left) > 2 * RobotOrder.CloseEnough * move.Length;
    }
}

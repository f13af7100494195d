using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Sees whether a vehicle keeps within its base, and its base within the released part.</summary>
internal static class BaseCheck
{
    // A node's id gives its heading in whole degrees.
    private const double SameHeading = 0.01;
    private const double SamePlace = 0.001;

    /// <summary>Whether the planner has taken back some of what a vehicle at this pose would still drive.</summary>
    /// <param name="end">Of its base. Null if that is not known, so that nothing can be said for it.</param>
    public static bool IsTakenBack(Pose? end, Pose pose, RobotOrder plan, RobotType type)
    {
        if (end is not { } last)
            return true;

        // The planner counts a waypoint as reached a little early, and may then drop it.
        return !IsAt(pose, 2 * type.Tolerance, type.HeadingTolerance)
            && !plan.Waypoints.Take(plan.Released).Any(waypoint => IsAt(waypoint.Pose, SamePlace, SameHeading));

        bool IsAt(Pose other, double metres, double radians) => other.Position.DistanceTo(last.Position) <= metres
            && (type.Outline is null || Math.Abs(Pose.Turn(other.Yaw, last.Yaw)) <= radians);
    }

    public static bool HasPassedHorizonNode(Order order, VehicleState state) =>
        (state.OrderId, state.UpdateId) == (order.Id, order.UpdateId)
        && order.Horizon.Any(node => node.Id == state.LastNodeId && node.Sequence == state.LastSequence);

    public static bool IsOnHorizon(Order order, Pose pose, RobotType type) => order.Nodes.Zip(order.Nodes.Skip(1))
        .Where(edge => !edge.Second.IsReleased)
        .Any(edge => new Segment(edge.First.Pose.Position,
            edge.Second.Pose.Position).DistanceTo(pose.Position) <= type.Tolerance);
}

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

    /// <summary>Whether the planner has taken back some of what a vehicle at this pose would still drive.</summary>
    /// <param name="end">Of its base. Null if that is not known, so that nothing can be said for it.</param>
    public static bool IsTakenBack(Pose? end, Pose pose, RobotOrder plan, RobotType type)
    {
        if (end is not { } last)
            return true;

        // The planner counts a waypoint as reached a little early, and may then drop it.
        var isThere = pose.Position.DistanceTo(last.Position) <= 2 * type.Tolerance
            && Math.Abs(Pose.Turn(pose.Yaw, last.Yaw)) <= type.HeadingTolerance;
        return !isThere && !IsOn(plan) && !IsOn(RoundedOrder.Of(plan, type));

        bool IsOn(RobotOrder way) => Course.Find(last, way, 0, type, SameHeading) is not null;
    }

    public static bool HasPassedHorizonNode(Order order, VehicleState state) =>
        (state.OrderId, state.UpdateId) == (order.Id, order.UpdateId)
        && order.Horizon.Any(node => node.Id == state.LastNodeId && node.Sequence == state.LastSequence);

    public static bool IsOnHorizon(Order order, Pose pose, RobotType type) => order.Nodes.Zip(order.Nodes.Skip(1))
        .Where(edge => !edge.Second.IsReleased)
        .SelectMany(edge => edge.Second.Edge?.Way ?? [edge.Second.EdgeFrom(edge.First)])
        .Any(curve => curve.DistanceTo(pose.Position) <= type.Tolerance);
}

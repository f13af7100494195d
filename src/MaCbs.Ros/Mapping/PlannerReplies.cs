using macbs_ros.msg;
using MaCbs.Fleet.Coordination;

namespace MaCbs.Ros.Mapping;

/// <summary>What the planner publishes, back in the fleet's types, for the nodes that listen to it.</summary>
internal static class PlannerReplies
{
    public static RobotReport ToReport(this RobotStatus status) => new(
        status.Robot,
        Enum.TryParse<RobotState>(status.State, ignoreCase: true, out var state) ? state : RobotState.Pending,
        status.Reason,
        status.WaitingFor,
        status.HasGoal ? status.Goal.ToPose() : null,
        status.HasPose ? status.Pose.ToPose() : null);
}

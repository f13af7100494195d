using action_msgs.msg;
using action_msgs.srv;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using nav2_msgs.action;

namespace MaCbs.Ros.Tests;

/// <summary>
/// A stand-in for Nav2's controller server: pure pursuit, with the look-ahead and tolerances of config/nav2.yaml.
/// </summary>
internal sealed class PursuitServer
{
    private const string Action = "follow_path/_action";
    private const double LookAhead = 0.25;
    private const double Tolerance = 0.05;

    private readonly MemoryTransport ros;
    private FollowPath_SendGoal_Request goal;
    private List<Pose> path = [];
    private bool isNearEnd;

    public PursuitServer(MemoryTransport ros)
    {
        this.ros = ros;
        ros.Subscribe<FollowPath_SendGoal_Request>($"{Action}/send_goal", Qos.Default, Take);
        ros.Subscribe<CancelGoal_Request>($"{Action}/cancel_goal", Qos.Default, request =>
        {
            if (goal?.GoalId.Uuid.SequenceEqual(request.GoalInfo.GoalId.Uuid) == true)
                End(GoalStatus.STATUS_CANCELED);
        });
        ros.Subscribe<nav2_msgs.msg.SpeedLimit>("speed_limit", Qos.Default, message => Hear(message.SpeedLimit_));
    }

    public List<List<Pose>> Paths { get; } = [];

    /// <summary>Each change of the limit. 0 is none.</summary>
    public List<double> Limits { get; } = [0];

    public Velocity Steer(Pose pose, double topSpeed, bool rotates)
    {
        if (goal is null)
            return default;
        var left = pose.Position.DistanceTo(path[^1].Position);
        var turn = Pose.Turn(pose.Yaw, path[^1].Yaw);
        while (path.Count > 1
            && pose.Position.DistanceTo(path[1].Position) <= pose.Position.DistanceTo(path[0].Position))
            path.RemoveAt(0);
        isNearEnd |= left < Tolerance && path.Count < 4;
        if (isNearEnd && Math.Abs(turn) < Tolerance)
        {
            End(GoalStatus.STATUS_SUCCEEDED);
            return default;
        }
        if (isNearEnd && rotates)
            return new Velocity(0, Math.Sign(turn));
        var carrot = path.FirstOrDefault(each => each.Position.DistanceTo(pose.Position) >= LookAhead, path[^1]);
        var ahead = pose.Inverse().Compose(carrot).Position;
        var sign = goal.Goal.ControllerId == "Reverse" ? -1 : 1;
        if (rotates && sign > 0 && Math.Abs(ahead.Heading) > 0.4)
            return new Velocity(0, Math.Sign(ahead.Heading));
        var speed = sign * Math.Min(Limits[^1] > 0 ? Limits[^1] : topSpeed,
            Math.Max(0.05, topSpeed * Math.Min(1, left / 0.4)));
        return new Velocity(speed, ahead.Length < 0.03 ? 0 : speed * 2 * ahead.Y / ahead.Dot(ahead));
    }

    private void Take(FollowPath_SendGoal_Request request)
    {
        goal = request;
        path = request.Goal.Path.Poses.ConvertAll(each => each.Pose.ToPose());
        isNearEnd = false;
        Paths.Add([.. path]);
        Tell(GoalStatus.STATUS_EXECUTING);
    }

    private void Hear(double limit)
    {
        if (limit != Limits[^1])
            Limits.Add(limit);
    }

    private void End(sbyte status)
    {
        Tell(status);
        goal = null;
    }

    private void Tell(sbyte status) => ros.Send(
        $"{Action}/status",
        new GoalStatusArray { StatusList = [new GoalStatus { GoalInfo = { GoalId = goal.GoalId }, Status = status }] },
        Qos.Latched);
}

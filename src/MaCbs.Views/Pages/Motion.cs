using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Formats.Missions;

namespace MaCbs.Views.Pages;

/// <summary>Where a robot is, some seconds after the start.</summary>
internal readonly record struct Keyframe(double Time, Pose Pose, string Floor = "");

/// <summary>What it means that a robot stands. motion.js knows these by their names in snake case.</summary>
internal enum Stance
{
    Waiting,
    Riding,
    AtStop,
    Charging,
    Idle,
    Rejected,
}

/// <summary>Why a robot is not done at the end: its goal was rejected, or else it has not got there.</summary>
internal sealed record Failure(bool IsRejected, string Reason);

/// <summary>One robot's motion. Between keyframes it moves evenly.</summary>
/// <param name="Name">The robot's.</param>
/// <param name="Frames">At least one, in order of time.</param>
/// <param name="Stances">In order of time. Each holds until the next, at those times at which the robot stands.</param>
internal sealed record Motion(string Name, IReadOnlyList<Keyframe> Frames, IReadOnlyList<(double Time, Stance Stance)> Stances)
{
    public Failure? Failure { get; init; }

    /// <summary>The motion of a robot that waits wherever it stands before its last frame.</summary>
    public static Motion Planned(string name, IReadOnlyList<Keyframe> frames, Failure? failure)
    {
        var last = failure is null ? Stance.Idle : failure.IsRejected ? Stance.Rejected : Stance.Waiting;
        return new Motion(name, frames, [(0, Stance.Waiting), (frames[^1].Time, last)]) { Failure = failure };
    }

    /// <summary>The forecast of a plan. At each waypoint the robot turns first, and then waits.</summary>
    public static Motion Of(RobotPlan plan, MissionRobot robot, MotionLimits limits)
    {
        var (frames, heading) = (new List<Keyframe>(), robot.Start.Yaw);
        foreach (var (index, (pose, arrival, departure, _)) in plan.Waypoints.Index())
        {
            if (index > 0 && plan.MoveFrom(index - 1) is var move && (move.Gear == Gear.Turn || move.Bend != 0))
            {
                var from = plan.Waypoints[index - 1];
                var inside = RouteLine.Inside(new Curve(from.Pose, pose, move.Gear));
                frames.AddRange(inside.Select(each =>
                    new Keyframe(double.Lerp(from.Departure, arrival, each.Share), each.Pose)));
                heading = pose.Yaw;
            }
            frames.Add(new Keyframe(arrival, pose with { Yaw = heading }));
            var turned = Math.Min(departure, arrival + (Math.Abs(Pose.Turn(heading, pose.Yaw)) / limits.MaxTurnRate));
            if (turned > arrival)
                frames.Add(new Keyframe(turned, pose));
            if (departure > turned)
                frames.Add(new Keyframe(departure, pose));
            heading = pose.Yaw;
        }
        var failure = plan.Rejection is { } reason ? new Failure(IsRejected: true, reason) : null;
        return Planned(plan.Name, frames.ConvertAll(frame => frame with { Floor = robot.Floor }), failure);
    }
}

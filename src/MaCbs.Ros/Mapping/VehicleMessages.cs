using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using macbs_ros.msg;

namespace MaCbs.Ros.Mapping;

/// <summary>A bridge's word on a vehicle, to and from <c>VehicleReport</c>.</summary>
internal static class VehicleMessages
{
    /// <summary>As another node in the planner's namespace writes it.</summary>
    public const string Topic = $"{PlannerParameters.NodeName}/vehicle_reports";

    /// <summary>The planner's site, as such a node writes it.</summary>
    public const string SiteTopic = $"{PlannerParameters.NodeName}/site";

    public static VehicleReport ToMessage(this VehicleWord word, string robot, string? remark, string? floor = null) => new()
    {
        Robot = robot,
        HasPose = word.Pose is not null,
        Pose = word.Pose.GetValueOrDefault().ToMessage(),
        Busy = word.IsBusy,
        Committed = word.IsCommitted,
        Fault = word.Fault ?? "",
        Remark = remark ?? "",
        Floor = floor ?? "",
    };

    public static VehicleWord ToWord(this VehicleReport report)
    {
        var pose = report.Pose.ToPose();
        var fault = report.Fault is "" ? null : Wording.Printable(report.Fault);
        return report.HasPose && !pose.IsFinite
            ? new VehicleWord(null, IsBusy: false, IsCommitted: true, "its bridge gives a pose that is not finite")
            : new VehicleWord(report.HasPose ? pose : null, report.Busy, report.Committed, fault);
    }
}

using MaCbs.Fleet.Execution;
using MaCbs.Ros.Poses;

namespace MaCbs.Ros.Planner;

/// <summary>Notices that the node's thread has been kept from its poses, as by a slow disk, so that no robot is blamed.</summary>
/// <param name="machineTime">It tells a late node from a simulator's clock that takes long strides.</param>
internal sealed class Lateness(Coordinator coordinator, PoseRules rules, TimeProvider machineTime)
{
    /// <summary>A step that comes later than this share of <c>pose_timeout</c> after the one before is late.</summary>
    private const double LateShare = 0.25;

    // Less than this is no more than a few steps.
    private const double LeastSeconds = 0.1;

    private long attendedAt = machineTime.GetTimestamp();
    private double attendedOnClock = rules.Now;

    /// <summary>Call it before a pose is judged.</summary>
    public void Check()
    {
        var seconds = machineTime.GetElapsedTime(attendedAt).TotalSeconds;
        if (seconds <= Math.Max(LeastSeconds, LateShare * Math.Min(1, coordinator.Timeouts.Pose)))
            return;
        coordinator.PardonRobots(seconds);
        rules.NoteAbsence(since: attendedOnClock);
        Attend();
    }

    /// <summary>Call it once the clock has been read for a step, and before that judges the robots.</summary>
    public void NoteStep()
    {
        Check();
        Attend();
    }

    private void Attend()
    {
        attendedAt = machineTime.GetTimestamp();
        attendedOnClock = rules.Now;
    }
}

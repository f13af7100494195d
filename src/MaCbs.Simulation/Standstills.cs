using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>Tells why a simulated robot stands, from no more than a planner publishes.</summary>
internal sealed class Standstills(Site site)
{
    // A stop's goal is its place, or a node of the layout that is no farther from it than this.
    private const double MetresFromStop = 0.25;

    /// <summary>Whether it has a goal that it is still to reach.</summary>
    public static bool IsOnTrip(RobotReport report) =>
        report is { Goal: not null, State: not (RobotState.Arrived or RobotState.Rejected) };

    public Activity CauseOf(RobotReport report, ISimulatedFleet fleet)
    {
        if (IsOnTrip(report))
            return OnTrip(report);
        var job = fleet.JobOf(report.Robot);
        if (job is not null && report.State == RobotState.Arrived && IsAtStop(report, job))
            return Activity.AtStop;
        if (fleet.IsCharging(report.Robot))
            return Activity.Charging;
        if (report.State == RobotState.Rejected)
            return Activity.Rejected;
        return job is null ? Activity.Idle : WaitFor(job.Obstacle?.ClosedZone) ?? Activity.Queueing;
    }

    private Activity OnTrip(RobotReport report) => report.State switch
    {
        not RobotState.Paused when report.Wait is { IsRiding: true } => Activity.Riding,
        not (RobotState.Paused or RobotState.Held) when report.Wait is { } wait =>
            wait.Door is null ? Activity.WaitingForLifts : Activity.WaitingForDoors,
        RobotState.Pending =>
            WaitFor(report.ClosedZone) ?? (report.WaitingFor.Count > 0 ? Activity.Queueing : Activity.AwaitingPlan),
        RobotState.Waiting => Activity.GivingWay,
        RobotState.Held => Activity.Held,
        RobotState.Paused => Activity.Paused,
        _ => Activity.SpeedingUpAndBraking,
    };

    private Activity? WaitFor(string? closedZone) => closedZone is null ? null
        : site.Doors.Any(door => door.ZoneName == closedZone) ? Activity.WaitingForDoors
        : Activity.WaitingForZones;

    private bool IsAtStop(RobotReport report, JobRecord job)
    {
        if (job.StopsDone >= job.Job.Stops.Count || report.Goal is not { } goal)
            return false;
        var stop = job.StopOn(site, job.StopsDone);
        var here = new Location(report.GoalFloor, goal.Position);
        return stop.GroupOn(site).Append(stop.On(site)).Any(place => place?.Location.DistanceTo(here) <= MetresFromStop);
    }
}

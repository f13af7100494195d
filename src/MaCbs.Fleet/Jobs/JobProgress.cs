using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Takes one robot at a time through its duty: it gives the goals, times the stops, and deals with failures.</summary>
internal sealed class JobProgress(Coordinator coordinator, JobBoard board)
{
    /// <summary>A robot that is held for so many seconds has failed.</summary>
    public const double SecondsToFail = 30;

    // A goal counts as reached a little before the robot has come to rest.
    private const double SecondsToSettle = 0.5;

    /// <summary>Set when a robot or a job has come free, so that the work should be shared out again.</summary>
    public bool HasNews { get; set; } = true;

    public JobRecord? JobOf(FleetMember member) => member.Duty is JobDuty duty ? board.FindOpen(duty.Job) : null;

    public bool HasFailed(FleetMember member) => coordinator.Now - member.HeldSince > SecondsToFail;

    /// <summary>Replaces a robot's duty. Its old job must have been ended or given back.</summary>
    public void Give(FleetMember member, Duty? duty)
    {
        member.Duty = duty;
        member.Next = null;
        DropErrand(member);
        if (JobOf(member) is { } record)
            board.Note(record with { State = JobState.Running, Robot = member.Name, Reason = "" }, "assigned");
    }

    /// <summary>Takes a robot off its duty. A job whose load it has stays with it, and waits for a person's word.</summary>
    public void Interrupt(FleetMember member, string why)
    {
        var record = JobOf(member);
        if (record?.Started is not null)
        {
            if (record.Awaits != Awaited.Decision)
                board.Note(record with { Awaits = Awaited.Decision, Reason = $"{member.Name} has the load, and {why}" }, $"interrupted: {why}");
            DropErrand(member);
            return;
        }
        if (record is not null)
            board.Note(record.Requeued(), $"given back by {member.Name}: {why}");
        HasNews |= member.Duty is not null;
        Give(member, null);
    }

    /// <param name="member">The robot's part in the jobs.</param>
    /// <param name="robot">Null if it is not in the fleet.</param>
    public void Advance(FleetMember member, TrackedRobot? robot)
    {
        var isHeld = robot is not { IsBooked: true, HoldReason: null };
        HasNews |= member.HeldSince is not null && !isHeld;
        member.HeldSince = isHeld ? member.HeldSince ?? coordinator.Now : null;
        if (robot?.Goal is { Errand: null } own && own != member.OwnGoal)
        {
            member.OwnGoal = own;
            Interrupt(member, "it was given a goal of its own");
        }
        if (member.Errand is { Rejection: { } rejection } errand)
        {
            member.Barred = new Dictionary<Point, string>(member.Barred) { [errand.Pose.Position] = rejection };
            Interrupt(member, $"its goal was rejected: {rejection}");
        }
        if (JobOf(member) is { } record)
            Advance(member, robot, record);
        else if (member.Duty is RestDuty rest && robot?.Terrain is not null)
            Send(member, robot, rest.Place, dwell: null);
    }

    private void Advance(FleetMember member, TrackedRobot? robot, JobRecord record)
    {
        if (record.Awaits == Awaited.Decision)
            return;
        if (HasFailed(member) && (record.Started is null || !member.Switches.IsPaused))
        {
            NoteFailure(member, record, robot?.HoldReason ?? "it has not been seen");
        }
        else if (record.Awaits == Awaited.Recovery && member.HeldSince is null)
        {
            member.HasArrived = false;
            board.Note(record with { Awaits = Awaited.Nothing, Reason = "" }, "the robot has recovered");
        }
        if (JobOf(member) is { } going && robot is { Terrain: not null, IsBooked: true })
            GoOn(member, robot, going);
    }

    private void NoteFailure(FleetMember member, JobRecord record, string why)
    {
        if (record.Started is null)
            Interrupt(member, why);
        else if (record.Awaits != Awaited.Recovery)
            board.Note(record with { Awaits = Awaited.Recovery, Reason = $"{member.Name} has the load, and is held: {why}" }, $"held: {why}");
    }

    private void GoOn(FleetMember member, TrackedRobot robot, JobRecord record)
    {
        var stop = record.Job.Stops[record.StopsDone];
        if (stop.On(coordinator.Planner!.Site) is not { } place)
        {
            Interrupt(member, $"the site no longer has the place '{stop.Place}'");
            return;
        }
        var isOpenEnded = stop.NeedsConfirmation || stop.Actions is not [];
        Send(member, robot, place, isOpenEnded ? double.PositiveInfinity : stop.Dwell);
        if (member.Errand!.ReachedAt is not { } reachedAt || record.Awaits == Awaited.Recovery)
            return;
        var awaits = stop.NeedsConfirmation && !member.IsConfirmed ? Awaited.Confirmation : Awaited.Nothing;
        if (!member.HasArrived)
            board.Note(record with { Started = record.Started ?? board.Time, Awaits = awaits }, $"reached stop {record.StopsDone + 1}");
        member.HasArrived = true;
        var isDone = awaits == Awaited.Nothing && (stop.Actions is [] || member.HasDoneActions);
        if (isDone && coordinator.Now >= reachedAt + SecondsToSettle + stop.Dwell)
            EndStop(member, robot, JobOf(member)!);
    }

    private void EndStop(FleetMember member, TrackedRobot robot, JobRecord record)
    {
        var further = record with { StopsDone = record.StopsDone + 1, Awaits = Awaited.Nothing };
        if (further.StopsDone < record.Job.Stops.Count)
        {
            board.Note(further, $"left stop {further.StopsDone}");
            DropErrand(member);
        }
        else
        {
            board.Note(further with { State = JobState.Done, Finished = board.Time }, "done");
            var isTaken = member.Next is JobDuty next && board.FindOpen(next.Job) is not { State: JobState.Queued };
            Give(member, isTaken ? null : member.Next);
            HasNews = true;
        }
        Advance(member, robot);
    }

    /// <summary>Gives the goal for a place, unless the robot has it. One that is pushed off its place loses its goal, and gets it again.</summary>
    private void Send(FleetMember member, TrackedRobot robot, SitePlace place, double? dwell)
    {
        if (member.Errand is not null && member.Errand == robot.Goal && member.Errand.Pose.Position == place.Pose.Position)
            return;
        coordinator.SetGoal(member.Name, robot.Terrain!.PoseFor(place), new Errand(place.HasYaw, dwell));
        member.Errand = robot.Goal;
        member.OwnGoal = null;
        member.HasArrived = false;
    }

    private void DropErrand(FleetMember member)
    {
        coordinator.EndErrand(member.Name);
        member.Errand = null;
        member.HasArrived = false;
        member.IsConfirmed = false;
        member.HasDoneActions = false;
    }
}

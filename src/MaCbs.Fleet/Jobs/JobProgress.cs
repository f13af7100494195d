using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Jobs;

/// <summary>Takes one robot at a time through its duty: it gives the goals, times the stops, and deals with failures.</summary>
internal sealed class JobProgress(Coordinator coordinator, JobBoard board)
{
    /// <summary>A robot that is held for so many seconds has failed.</summary>
    public const double SecondsToFail = 30;

    // A goal counts as reached a little before the robot has come to rest.
    private const double SecondsToSettle = 0.5;
    private const double SecondsShutOut = 15;

    // Two robots whose places shut each other out must not take turns for ever.
    private const int MostReturns = 2;

    /// <summary>Set when a robot or a job has come free, so that the work should be shared out again.</summary>
    public bool HasNews { get; set; } = true;

    public JobRecord? JobOf(FleetMember member) => member.Duty is JobDuty duty ? board.FindOpen(duty.Job) : null;

    public bool HasFailed(FleetMember member) => coordinator.Now - member.HeldSince > SecondsToFail;

    /// <summary>Replaces a robot's duty. Its old job must have been ended or given back.</summary>
    public void Give(FleetMember member, Duty? duty)
    {
        member.Duty = duty;
        member.Next = null;
        member.Obstacle = null;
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
            var undecided = record with { Awaits = Awaited.Decision, Reason = $"{Keeper(record)}, and {why}" };
            if (record.Awaits != Awaited.Decision)
                board.Note(undecided, $"interrupted: {why}");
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
    /// <param name="elapsed">The seconds since the last call for it.</param>
    public void Advance(FleetMember member, TrackedRobot? robot, double elapsed = 0)
    {
        if (member.HasArrived && robot is not null && !IsAlive(robot))
            member.SecondsLost += elapsed;
        var isHeld = robot is not { IsBooked: true, Hold: null };
        HasNews |= member.HeldSince is not null && !isHeld;
        member.HeldSince = isHeld ? member.HeldSince ?? coordinator.Now : null;
        if (robot?.Goal is { Errand: null } own && own != member.NoticedGoal)
        {
            member.NoticedGoal = own;
            Interrupt(member, "it was given a goal of its own");
        }
        if (member.Errand is { Rejection: { } rejection } errand)
        {
            member.Bar(errand.Location, rejection);
            if (member.Detour is null)
                Interrupt(member, $"its goal was rejected: {rejection}");
            else
                DropErrand(member);
        }
        if (member.RestPlace is { } place && robot?.Terrain is not null)
            Send(member, robot, place, dwell: null);
        if (JobOf(member) is { } record)
            Advance(member, robot, record);
    }

    /// <summary>Sends a robot that has a load to rest, or with null back to its job.</summary>
    public void Divert(FleetMember member, RestDuty? detour)
    {
        if (member.Detour?.Place != detour?.Place)
            DropErrand(member);
        member.Detour = detour;
    }

    /// <summary>Takes a round's choice of a place, unless the robot has since got to the one that it had.</summary>
    public void Take(FleetMember member, PlaceChoice choice)
    {
        if (JobOf(member) is not { } record || record.Id != choice.Job || choice.Stop < record.StopsDone)
            return;
        var hasPlace = record.StopOn(coordinator.Building!.Site, choice.Stop).GroupOn(coordinator.Building.Site) is [];
        var hasBeenThere = choice.Stop == record.StopsDone && (member.HasArrived || record.IsConfirmed
            || record.HasDoneActions || record.Awaits == Awaited.Confirmation || record is { StopsDone: 0, Started: not null });
        if ((hasPlace && hasBeenThere) || record.Chosen.GetValueOrDefault(choice.Stop) == choice.Place)
            return;
        var chosen = record with { Chosen = record.Chosen.SetItem(choice.Stop, choice.Place) };
        board.Note(chosen, $"takes '{choice.Place}' for stop {choice.Stop + 1}");
    }

    private static string Keeper(JobRecord record) =>
        record.HasLoad ? $"{record.Robot} has the load" : $"{record.Robot} has begun it";

    private bool IsAlive(TrackedRobot robot) => robot.Monitor.Fault(coordinator.Now, coordinator.Timeouts) is null;

    /// <summary>Silence is noticed only after a while, so a stop is over only on a pose from after its end.</summary>
    private bool HasOutlived(TrackedRobot robot, double end)
    {
        var since = coordinator.Now - end;
        var isHeard = robot.Monitor.IsStated || robot.Monitor.IsHeard(coordinator.Now, new Timeouts(Pose: since));
        return since >= 0 && isHeard && IsAlive(robot);
    }

    private void Advance(FleetMember member, TrackedRobot? robot, JobRecord record)
    {
        if (record.Awaits == Awaited.Decision)
            return;
        if (HasFailed(member) && (record.Started is null || !member.Switches.IsPaused))
        {
            NoteFailure(member, record, robot?.Hold?.Words ?? "it has not been seen");
        }
        else if (record.Awaits == Awaited.Recovery && member.HeldSince is null)
        {
            member.HasArrived = false;
            board.Note(record with { Awaits = Awaited.Nothing, Reason = "" }, "the robot has recovered");
        }
        if (JobOf(member) is { } going && member.Detour is null && robot is { Terrain: not null, IsBooked: true })
            GoOn(member, robot, going);
    }

    private void NoteFailure(FleetMember member, JobRecord record, string why)
    {
        if (record.Started is null)
            Interrupt(member, why);
        else if (record.Awaits != Awaited.Recovery)
            board.Note(record with { Awaits = Awaited.Recovery, Reason = $"{Keeper(record)}, and is held: {why}" },
                $"held: {why}");
    }

    private void GoOn(FleetMember member, TrackedRobot robot, JobRecord record)
    {
        var site = coordinator.Building!.Site;
        var stop = record.StopOn(site, record.StopsDone);
        if (stop.GroupOn(site) is not [] && member.HasArrived)
        {
            Interrupt(member, (stop with { Place = record.Chosen.GetValueOrDefault(record.StopsDone, stop.Place!) }).MissingWords);
            return;
        }
        if (stop.GroupOn(site) is not [])
        {
            // The next round chooses its place.
            HasNews = true;
            return;
        }
        if (stop.On(site) is not { } place)
        {
            Interrupt(member, stop.MissingWords);
            return;
        }
        var isOpenEnded = stop.NeedsConfirmation || stop.Actions is not [];
        Send(member, robot, place, isOpenEnded ? double.PositiveInfinity : stop.Dwell);
        if (member.Errand!.ReachedAt is not { } reachedAt || record.Awaits == Awaited.Recovery)
            return;
        var awaits = stop.NeedsConfirmation && !record.IsConfirmed ? Awaited.Confirmation : Awaited.Nothing;
        if (!member.HasArrived)
        {
            var arrived = record with { Started = record.Started ?? board.Time, Awaits = awaits, Reason = "" };
            board.Note(arrived, $"reached stop {record.StopsDone + 1}");
        }
        member.HasArrived = true;
        var isDone = awaits == Awaited.Nothing && (stop.Actions is [] || record.HasDoneActions);
        if (isDone && HasOutlived(robot, reachedAt + SecondsToSettle + stop.Dwell + member.SecondsLost))
            EndStop(member, robot, JobOf(member)!);
    }

    private void EndStop(FleetMember member, TrackedRobot robot, JobRecord record)
    {
        var further = record with
        {
            StopsDone = record.StopsDone + 1,
            Awaits = Awaited.Nothing,
            IsConfirmed = false,
            HasDoneActions = false,
            Reason = "",
        };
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
        var hasGoal = member.Errand is not null && member.Errand == robot.Goal && member.Errand.Location == place.Location;
        var asksAgain = hasGoal && dwell is null && member.ReturnsAsked < MostReturns && IsShutOut(robot);
        if (hasGoal && !asksAgain)
            return;
        member.ReturnsAsked = asksAgain ? member.ReturnsAsked + 1 : 0;
        var pose = coordinator.Building!.Find(place.Floor)?.Terrains.Of(member.Name).PoseFor(place) ?? place.Pose;
        coordinator.SetGoal(member.Name, pose, new Errand(place.HasYaw, dwell), place.Floor);
        member.Errand = robot.Goal;
        member.HasArrived = false;
        member.SecondsLost = 0;
    }

    /// <summary>Whether it has made way, and others have closed the way back. They move for a goal, but not for a return.</summary>
    private bool IsShutOut(TrackedRobot robot) =>
        robot is { Goal.WasReached: true, IsAtEndOfRoute: true, IsAtPlace: false, Refusal.Hindrance: Hindrance.Blocked }
        && coordinator.Now - robot.ProgressedAt > SecondsShutOut;

    private void DropErrand(FleetMember member)
    {
        coordinator.EndErrand(member.Name);
        member.Errand = null;
        member.HasArrived = false;
        member.Detour = null;
        member.BlockedSince = null;
    }
}

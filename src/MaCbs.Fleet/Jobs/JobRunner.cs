using MaCbs.Fleet.Execution;

namespace MaCbs.Fleet.Jobs;

/// <summary>Gives a coordinator's robots their work: jobs, parking and charging. It only gives goals and reads progress.</summary>
/// <remarks>Its owner calls <see cref="Step"/> before it takes the coordinator's orders, and runs whatever <see cref="TakeRequest"/> returns.</remarks>
internal sealed class JobRunner
{
    private const double SecondsBetweenRounds = 1;
    private const double ShortestGap = 0.1;

    // A robot that has reached a user's goal is given this long to get the next.
    private const double SecondsOfGrace = 5;

    private readonly Dictionary<string, FleetMember> members = [];
    private readonly Coordinator coordinator;
    private readonly JobProgress progress;
    private readonly Seniority seniority = new();
    private FleetPlanner? planner;
    private TravelTimes travel = new();
    private double roundAt = double.NegativeInfinity;
    private bool isAllocating;

    /// <inheritdoc cref="JobBoard(IJobStore, Func{double})"/>
    public JobRunner(Coordinator coordinator, IJobStore store, Func<double> clock)
    {
        this.coordinator = coordinator;
        Board = new JobBoard(store, clock);
        Board.Changed += Notice;
        progress = new JobProgress(coordinator, Board);
        foreach (var record in Board.Open.Where(record => record.Robot is not null))
            Member(record.Robot!).Duty = new JobDuty(record.Id);
    }

    public JobBoard Board { get; }

    public AssignmentRule Rule { get; set; }

    public bool IsFleetPaused => Board.SwitchesOf("").IsPaused;

    /// <summary>Whether no job is open, and the work has been shared out since the last ended.</summary>
    public bool IsSettled => Board.Open.Count == 0 && (!IsNeeded || (!progress.HasNews && !isAllocating));

    private bool IsNeeded => planner is not null
        && (Board.Open.Count > 0 || planner.Site.RestPlaces.Count > 0 || members.Values.Any(member => member.Duty is not null));

    public FleetMember Member(string robot)
    {
        if (members.TryGetValue(robot, out var member))
            return member;
        member = new FleetMember(robot, Board);
        members[robot] = member;
        return member;
    }

    public JobRecord? JobOf(string robot) => progress.JobOf(Member(robot));

    /// <summary>Adds to a robot's reason why it gets no work.</summary>
    public RobotReport Annotate(RobotReport report)
    {
        var member = members.GetValueOrDefault(report.Robot);
        var remark = member?.Switches.IsOutOfService == true ? "it is out of service" : member?.Remark;
        return remark is null ? report : report with { Reason = report.Reason == "" ? remark : $"{report.Reason}; {remark}" };
    }

    public void Step()
    {
        if (planner != coordinator.Planner)
            UsePlanner();
        Board.Flush();

        // No job moves on from progress that is not stored.
        if (Board.StoreFault is null)
        {
            ImposeHolds();
            Advance();
            Board.Flush();
        }
        ImposeHolds();
    }

    public Answer Command(string id, JobCommand command)
    {
        if (Board.FindOpen(id) is not { } record)
            return OfEnded(id, command);
        var member = record.Robot is null ? null : Member(record.Robot);
        var answer = command switch
        {
            JobCommand.Cancel => Board.Decide(Ended(record, JobState.Cancelled), "cancelled"),
            JobCommand.Fail => Board.Decide(Ended(record, JobState.Failed), "declared failed"),
            JobCommand.Requeue when record.Started is null => new Answer(Verdict.Repeated, "", record),
            JobCommand.Requeue => Board.Decide(record.Requeued(), "queued again"),
            JobCommand.Confirm when record.Awaits != Awaited.Confirmation => new Answer(Verdict.Conflict, "no robot waits at a stop of this job", record),
            JobCommand.Confirm => Board.Decide(record with { Awaits = Awaited.Nothing }, "confirmed"),
            _ when record.Awaits != Awaited.Decision => new Answer(Verdict.Conflict, "this job waits for no decision", record),
            _ when member!.Switches.IsOutOfService => new Answer(Verdict.Conflict, $"{member.Name} is out of service", record),
            _ => Board.Decide(record with { Awaits = Awaited.Nothing, Reason = "" }, "resumed"),
        };
        if (answer.Verdict != Verdict.Accepted || member is null)
            return answer;
        if (command == JobCommand.Confirm)
            member.IsConfirmed = true;
        else if (command != JobCommand.Resume)
            progress.Give(member, null);
        return answer;
    }

    /// <inheritdoc cref="JobBoard.Set"/>
    public Answer Set(RobotSwitches switches)
    {
        var wasOutOfService = Board.SwitchesOf(switches.Robot).IsOutOfService;
        var answer = Board.Set(switches);
        progress.HasNews = true;
        if (!wasOutOfService && Board.SwitchesOf(switches.Robot).IsOutOfService)
            progress.Interrupt(Member(switches.Robot), "it was taken out of service");
        return answer;
    }

    /// <summary>Takes a robot that has left the fleet off its duty.</summary>
    public void Remove(string robot)
    {
        var member = Member(robot);
        progress.Interrupt(member, "it was removed from the fleet");
        member.Charge = null;
        progress.HasNews = true;
    }

    /// <summary>Takes a robot's word on the actions of the stop at which it stands. Word on an earlier goal is ignored.</summary>
    /// <param name="robot">Its name.</param>
    /// <param name="goal">The number of the goal that led to the stop.</param>
    /// <param name="failure">Null if all are done.</param>
    public void EndActions(string robot, long goal, string? failure)
    {
        var member = Member(robot);
        if (member.Errand?.Wish.Number != goal || !member.HasArrived)
            return;
        if (failure is null)
            member.HasDoneActions = true;
        else
            progress.Interrupt(member, $"its action failed: {failure}");
    }

    /// <summary>The round of sharing out work that is due, or null. No other is asked for until it is completed.</summary>
    public Allocator? TakeRequest()
    {
        var gap = coordinator.Now - roundAt;
        if (isAllocating || gap < (progress.HasNews ? ShortestGap : SecondsBetweenRounds) || !IsNeeded || IsFleetPaused || Board.StoreFault is not null)
            return null;
        roundAt = coordinator.Now;
        progress.HasNews = false;
        isAllocating = true;
        List<JobRecord> waiting = [.. Board.Open.Where(record => record.Started is null)];
        var robots = coordinator.Robots.Values.Where(robot => robot.IsBooked).Select(CandidateOf);
        return new Allocator(new WorkSnapshot(planner!.Site, [.. robots], waiting, Board.Time, seniority.Favourite(waiting, Board.Time), Rule), travel);
    }

    /// <summary>Takes the result of the running round, or null if it failed. What the fleet has overtaken is left out.</summary>
    public void Complete(Allocation? allocation)
    {
        isAllocating = false;
        if (allocation is null || Board.StoreFault is not null)
            return;
        List<(FleetMember Member, Duty? Duty)> changes = [];
        foreach (var (name, duty) in allocation.Duties)
        {
            var member = Member(name);
            member.Remark = allocation.Remarks.GetValueOrDefault(name);
            if (progress.JobOf(member)?.Started is not null)
                member.Next = duty;
            else if (member.Duty != duty && coordinator.Robots.GetValueOrDefault(name) is { } robot && IsAvailable(member, robot))
                changes.Add((member, duty));
        }
        foreach (var record in changes.Select(change => progress.JobOf(change.Member)).OfType<JobRecord>())
            Board.Note(record.Requeued(), $"taken from {record.Robot}, for a better plan");
        foreach (var (member, duty) in changes)
            progress.Give(member, duty is JobDuty job && Board.FindOpen(job.Job) is not { State: JobState.Queued } ? null : duty);
        foreach (var record in Board.Open.Where(record => record.State == JobState.Queued).ToList())
            Board.Explain(record, allocation.Obstacles.GetValueOrDefault(record.Id, ""));
    }

    private void Advance()
    {
        var isFleetPaused = IsFleetPaused;
        foreach (var member in members.Values)
        {
            member.HeldSince = isFleetPaused ? null : member.HeldSince;
            progress.Advance(member, coordinator.Robots.GetValueOrDefault(member.Name));
        }
    }

    private void ImposeHolds()
    {
        var isFleetPaused = IsFleetPaused;
        foreach (var robot in coordinator.Robots.Keys)
        {
            var cause = Member(robot).Switches.IsPaused ? HoldCause.Paused
                : isFleetPaused ? HoldCause.FleetPaused
                : Board.HasUnstoredProgress(robot) ? HoldCause.ProgressNotStored
                : HoldCause.None;
            coordinator.Hold(robot, cause);
        }
    }

    private JobRecord Ended(JobRecord record, JobState state) => record with
    {
        State = state,
        Finished = Board.Time,
        Awaits = Awaited.Nothing,
        Robot = record.Started is null ? null : record.Robot,
        Reason = record.Started is null ? "" : $"{record.Robot} may still have the load",
    };

    private Answer OfEnded(string id, JobCommand command)
    {
        try
        {
            return (Board.Find(id), command) switch
            {
                (null, _) => new Answer(Verdict.Unknown, "there is no such job"),
                ({ State: JobState.Cancelled } record, JobCommand.Cancel) => new Answer(Verdict.Repeated, "", record),
                ({ } record, _) => new Answer(Verdict.Conflict, $"the job is already {record.State.ToString().ToLowerInvariant()}", record),
            };
        }
        catch (JobStoreException fault)
        {
            return new Answer(Verdict.Unavailable, fault.Message);
        }
    }

    private void Notice(JobEvent change)
    {
        seniority.Notice(change.Record);
        progress.HasNews |= change.Text != "" && change.Record.State != JobState.Running;
    }

    private void UsePlanner()
    {
        planner = coordinator.Planner;
        travel = new TravelTimes();
        progress.HasNews = true;
        foreach (var member in members.Values)
            member.Barred = new Dictionary<Point, string>();
    }

    private bool IsAvailable(FleetMember member, TrackedRobot robot)
    {
        var isBusy = robot.Goal is { Errand: null } own && (own.IsLive || coordinator.Now - own.ReachedAt < SecondsOfGrace);
        return !isBusy && !member.Switches.IsOutOfService && !progress.HasFailed(member) && (member.HeldSince is null || member.Duty is not null);
    }

    private Candidate CandidateOf(TrackedRobot robot)
    {
        var member = Member(robot.Name);
        var loaded = progress.JobOf(member) is { Started: not null } record ? record : null;
        var position = robot.Monitor.Pose?.Position ?? robot.Route.End;
        return new Candidate(robot.Name, robot.Terrain!, position, member.Duty, member.Barred)
        {
            IsAvailable = IsAvailable(member, robot) && loaded?.Awaits is null or Awaited.Nothing,
            Charge = member.Charge,
            Delay = 2 * (coordinator.Now - member.HeldSince ?? 0),
            StopsAhead = loaded is null ? [] : [.. loaded.Job.Stops.Skip(loaded.StopsDone)],
            Dwelt = robot.IsAtStop ? coordinator.Now - robot.Goal!.ReachedAt!.Value : null,
            Next = member.Next,
            Destination = robot.Wish.Place?.Position ?? robot.Route.End,
            StaysPut = member.OwnGoal is not null,
        };
    }
}

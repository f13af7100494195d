using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.MetaAgents;

namespace MaCbs.Fleet.Jobs;

/// <summary>Gives a coordinator's robots their work: jobs, parking and charging. It only gives goals and reads progress.</summary>
internal sealed class JobRunner
{
    private const double SecondsBetweenRounds = 1;
    private const double ShortestGap = 0.1;

    // A large fleet always has news, and its rounds take long.
    private const double GapPerRobot = 0.001;

    // At the start, robots are heard one by one. The first must not get the job that is next to the second.
    private const double SecondsToMuster = 5;

    private readonly Dictionary<string, FleetMember> members = [];
    private readonly Coordinator coordinator;
    private readonly JobProgress progress;
    private readonly Seniority seniority = new();
    private readonly FleetSurvey survey;
    private readonly JobWaits waits;
    private Building? building;
    private TravelTimes? travel;
    private double? firstHeardAt;
    private double steppedAt;
    private double explainedAt = double.NegativeInfinity;
    private double roundAt = double.NegativeInfinity;
    private bool isAllocating;
    private bool mustReviewPredecessors = true;

    /// <inheritdoc cref="JobBoard(IJobStore, Func{double})"/>
    public JobRunner(Coordinator coordinator, IJobStore store, Func<double> clock)
    {
        this.coordinator = coordinator;
        Board = new JobBoard(store, clock);
        Board.Changed += Notice;
        progress = new JobProgress(coordinator, Board);
        survey = new FleetSurvey(coordinator, progress, Member);
        waits = new JobWaits(coordinator, Board, progress);
        foreach (var record in Board.Open.Where(record => record.Robot is not null))
            Member(record.Robot!).Duty = new JobDuty(record.Id);
    }

    public JobBoard Board { get; }

    public AssignmentRule Rule { get; set; }

    public bool IsFleetPaused => Board.SwitchesOf("").IsPaused;

    /// <summary>Whether no job is open, and the work has been shared out since the last ended.</summary>
    public bool IsSettled => Board.Open.Count == 0 && (!IsNeeded || (!progress.HasNews && !isAllocating));

    private bool IsNeeded => building is not null
        && (Board.Open.Count > 0 || building.Site.RestPlaces.Count > 0 || members.Values.Any(member => member.Duty is not null));

    /// <summary>Why no work is shared out, or null.</summary>
    private string? Halt => IsFleetPaused ? new Hold(HoldCause.FleetPaused).Words
        : Board.StoreFault is { } fault ? $"progress cannot be stored: {fault}"
        : building is null ? "there is no map yet"
        : coordinator.Now - firstHeardAt < SecondsToMuster && !survey.HasHeardAll ? "not all robots have been heard yet"
        : null;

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
        var remark = members.GetValueOrDefault(report.Robot) is { } member ? RemarkOn(member) : null;
        return remark is null ? report : report with { Reason = report.Reason == "" ? remark : $"{report.Reason}; {remark}" };
    }

    public void Step()
    {
        if (building != coordinator.Building)
            UseBuilding();
        Board.Flush();

        // No job moves on from progress that is not stored.
        if (Board.StoreFault is null)
        {
            ImposeHolds();
            Advance();
            Board.Flush();
            ReviewPredecessors();
        }
        ImposeHolds();
        if (coordinator.Now - explainedAt < SecondsBetweenRounds)
            return;
        explainedAt = coordinator.Now;
        waits.Explain(members.Values, Halt is { } halt ? new Obstacle(halt, IsFleetPaused ? TimeUse.Paused : null) : null);
    }

    /// <summary>Gives an open job a new priority or due time.</summary>
    /// <param name="by">Who asks.</param>
    public Answer Amend(string id, Amendment amendment, string? by = null)
    {
        if (Board.FindOpen(id) is not { } record)
            return OfEnded(id, null);
        var amended = amendment.Of(record);
        if (amended.Due < record.Job.NotBefore)
            return new Answer(Verdict.Invalid, "due must not lie before the job's not_before", record);
        if (amended == record)
            return new Answer(Verdict.Repeated, "", record);
        progress.HasNews = true;
        return Board.Decide(amended, Amendment.Words(record, amended), by);
    }

    /// <param name="by">Who asks.</param>
    public Answer Command(string id, JobCommand command, string? by = null)
    {
        if (Board.FindOpen(id) is not { } record)
            return OfEnded(id, command);
        var member = record.Robot is null ? null : Member(record.Robot);
        var answer = command switch
        {
            JobCommand.Cancel => Board.Decide(Ended(record, JobState.Cancelled), "cancelled", by, LoadOf(record)),
            JobCommand.Fail => Board.Decide(Ended(record, JobState.Failed), "declared failed", by, LoadOf(record)),
            JobCommand.Requeue when record is { Started: null, Awaits: Awaited.Decision } =>
                Board.Decide(Resumed(record), "queued again", by),
            JobCommand.Requeue when record.Started is null => new Answer(Verdict.Repeated, "", record),
            JobCommand.Requeue => Board.Decide(record.Requeued(), "queued again", by, LoadOf(record)),
            JobCommand.Confirm when record.Awaits != Awaited.Confirmation => new Answer(Verdict.Conflict, "no robot waits at a stop of this job", record),
            JobCommand.Confirm =>
                Board.Decide(record with { Awaits = Awaited.Nothing, IsConfirmed = true }, "confirmed", by),
            _ when record.Awaits != Awaited.Decision => new Answer(Verdict.Conflict, "this job waits for no decision", record),
            _ when member is { Switches.IsOutOfService: true } => new Answer(Verdict.Conflict, $"{member.Name} is out of service", record),
            _ => Board.Decide(Resumed(record), "resumed", by),
        };
        if (answer.Verdict != Verdict.Accepted || member is null)
            return answer;
        if (command is not (JobCommand.Confirm or JobCommand.Resume))
            progress.Give(member, null);
        return answer;
    }

    /// <inheritdoc cref="JobBoard.Set"/>
    public Answer Set(RobotSwitches switches)
    {
        var inService = members.Values.Where(member => !member.Switches.IsOutOfService).ToList();
        var answer = Board.Set(switches);
        progress.HasNews = true;
        foreach (var member in inService.Where(member => member.Switches.IsOutOfService))
            progress.Interrupt(member, "it was taken out of service");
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
        if (member.Errand?.Target.Number != goal || !member.HasArrived)
            return;
        if (progress.JobOf(member) is not { HasDoneActions: false } record)
            return;
        if (failure is not null)
            progress.Interrupt(member, $"its action failed: {failure}");
        else if (record.Job.Stops[record.StopsDone].Actions is not [])
            Board.Note(record with { HasDoneActions = true }, $"did the actions of stop {record.StopsDone + 1}");
    }

    /// <summary>The round of sharing out work that is due, or null. No other is asked for until it is completed.</summary>
    public Allocator? TakeRequest()
    {
        var gap = coordinator.Now - roundAt;
        var least = Math.Max(progress.HasNews ? ShortestGap : SecondsBetweenRounds, GapPerRobot * coordinator.Robots.Count);
        if (isAllocating || gap < least || !IsNeeded || Halt is not null)
            return null;
        roundAt = coordinator.Now;
        progress.HasNews = false;
        isAllocating = true;
        var time = Board.Time;
        List<JobRecord> waiting = [.. Board.Open.Where(record => record.Started is null && record.GateAt(time) is null)];
        var (robots, barriers) = survey.Take();
        var work = new WorkSnapshot(building!.Site, robots, waiting, time, Rule)
        {
            Barriers = barriers,
            IsTurnOfOldest = seniority.IsTurnOfOldest,
        };
        return new Allocator(work, travel!);
    }

    /// <summary>Takes the result of the running round, or null if it failed. What the fleet has overtaken is left out.</summary>
    public void Complete(Allocation? allocation)
    {
        isAllocating = false;
        if (allocation is null || Board.StoreFault is not null)
            return;
        seniority.Favourite = allocation.Favourite;
        List<(FleetMember Member, Duty? Duty)> changes = [];
        foreach (var (name, duty) in allocation.Duties)
        {
            var member = Member(name);
            member.Remark = allocation.Remarks.GetValueOrDefault(name);
            member.Obstacle = allocation.Barred.GetValueOrDefault(name);
            if (coordinator.Robots.GetValueOrDefault(name) is not { } robot || !survey.IsAvailable(member, robot))
                continue;
            if (progress.JobOf(member)?.Started is not null)
                PlanAhead(member, robot, duty, allocation.Sidelined.Contains(name));
            else if (member.Duty != duty && !(duty is JobDuty && member.Switches.IsLoaded))
                changes.Add((member, duty));
        }
        foreach (var record in changes.Select(change => progress.JobOf(change.Member)).OfType<JobRecord>())
            Board.Note(record.Requeued(), $"taken from {record.Robot}, for a better plan");
        foreach (var (member, duty) in changes)
            progress.Give(member, duty is JobDuty job && Board.FindOpen(job.Job) is not { State: JobState.Queued } ? null : duty);
        foreach (var choice in allocation.Choices)
            progress.Take(Member(choice.Robot), choice);
        waits.ExplainQueue(allocation);
    }

    private void PlanAhead(FleetMember member, TrackedRobot robot, Duty? duty, bool isSidelined)
    {
        member.Next = isSidelined ? null : duty;
        if (!robot.IsAtStop)
            progress.Divert(member, isSidelined ? duty as RestDuty : null);
    }

    private string? RemarkOn(FleetMember member)
    {
        if (member.Switches.IsOutOfService)
            return "it is out of service";
        if (member.Switches.IsLoaded)
            return "it carries a load, and takes no job until it is said to be unloaded";
        var isSilent = coordinator.Robots.GetValueOrDefault(member.Name) is { IsBooked: true } robot
            && FleetSurvey.LacksCharge(member, robot);
        return isSilent && IsNeeded ? "it takes no job until it reports its charge on battery_state" : member.Remark;
    }

    private void ReviewPredecessors()
    {
        if (!mustReviewPredecessors)
            return;
        try
        {
            Predecessors.Review(Board);
            Board.Flush();
            mustReviewPredecessors = false;
        }
        catch (JobStoreException)
        {
            // The jobs wait on, and the next step tries again.
        }
    }

    /// <summary>It no longer waits for the jobs before it that have ended.</summary>
    private JobRecord Resumed(JobRecord record) => record with
    {
        Awaits = Awaited.Nothing,
        Reason = "",
        Predecessors = [.. record.Predecessors.Where(id => Board.FindOpen(id) is not null)],
    };

    private RobotSwitches? LoadOf(JobRecord record) =>
        record is { HasLoad: true, Robot: { } robot } ? Board.SwitchesOf(robot) with { IsLoaded = true } : null;

    private void Advance()
    {
        var elapsed = coordinator.Now - steppedAt;
        steppedAt = coordinator.Now;
        if (firstHeardAt is null && coordinator.Robots.Values.Any(robot => robot.Monitor.Pose is not null))
            firstHeardAt = coordinator.Now;
        var isFleetPaused = IsFleetPaused;
        foreach (var member in members.Values)
        {
            member.HeldSince = isFleetPaused ? null : member.HeldSince;
            var robot = coordinator.Robots.GetValueOrDefault(member.Name);
            progress.Advance(member, robot, elapsed);
            if (progress.JobOf(member) is { } record)
                Board.Book(record, Delays.OfRunning(record, member, robot));
        }
    }

    private void ImposeHolds()
    {
        var isFleetPaused = IsFleetPaused;
        foreach (var (name, robot) in coordinator.Robots)
        {
            var cause = Member(name).IsPaused ? HoldCause.Paused
                : isFleetPaused ? HoldCause.FleetPaused
                : Board.HasUnstoredProgress(name) ? HoldCause.ProgressNotStored
                : HoldCause.None;
            if (cause != HoldCause.None || robot.ImposedHold is not null)
                coordinator.Hold(name, cause);
        }
    }

    private JobRecord Ended(JobRecord record, JobState state) => record with
    {
        State = state,
        Finished = Board.Time,
        Awaits = Awaited.Nothing,
        Robot = record.Started is null ? null : record.Robot,
        Reason = record.HasLoad ? $"{record.Robot} still has the load"
            : record is { Started: not null, Awaits: not Awaited.Decision } ? $"{record.Robot} may still have the load"
            : "",
    };

    private Answer OfEnded(string id, JobCommand? command)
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
        mustReviewPredecessors |= change.Text != "" && (!change.Record.IsOpen || change.Record.Predecessors is not []);
        progress.HasNews |= change.Text != "" && change.Record.State != JobState.Running;
    }

    private void UseBuilding()
    {
        building = coordinator.Building;
        travel = building is null ? null : new TravelTimes(building);
        progress.HasNews = true;
        foreach (var member in members.Values)
            member.LiftBars();
    }
}

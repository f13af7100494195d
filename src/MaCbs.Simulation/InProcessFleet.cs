using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.MetaAgents;
using MaCbs.Fleet.Planning;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>The node's planner and simulated robots, on a simulated clock and a simulated network.</summary>
internal sealed class InProcessFleet : ISimulatedFleet
{
    public const double Frame = ControlStepsPerFrame * SimulatedRobot.ControlPeriod;

    private const int ControlStepsPerFrame = 2;

    // The planner's topics are reliable and latched, so a lost order comes again.
    private const double SecondsToResend = 0.4;
    private const double SecondsToRestart = 5;

    // The planner hears its robots, and ends a round, once in a frame for so many of them.
    private const int RobotsPerFrame = 2500;

    // In a large fleet, a round that no goal waits for outlasts a frame. The loop goes on meanwhile, as the node's does.
    private const double SecondsOfLongRound = 1.5 * Frame;

    // Handing a shorter round to another thread takes longer than it saves.
    private const double SecondsWorthThread = 0.001;

    private readonly OrderedDictionary<string, Member> members = [];
    private readonly Dictionary<string, (double Time, Task<double> Searched)> unplanned = [];
    private readonly Dictionary<string, JobRecord> jobs = [];
    private readonly List<SimulatedRobot> heldByMission = [];
    private readonly Mishaps mishaps;
    private readonly Random random;
    private readonly bool isFlawless;
    private readonly int framesPerStep;
    private Pose[]? poses;
    private string[]? floors;
    private double downUntil;
    private long frames;

    public InProcessFleet(Mission mission, Building building, SearchOptions search, Mishaps? mishaps = null, string? jobStore = null)
    {
        this.mishaps = mishaps ?? new Mishaps();
        isFlawless = this.mishaps.AreNone;
        framesPerStep = Math.Max(1, mission.Robots.Count / RobotsPerFrame);
        random = new Random(this.mishaps.Seed);
        Planner = new SimulatedPlanner(building, search, () => Time, jobStore);
        Equipment = new SimulatedEquipment(building.Site, this.mishaps, random);
        Planner.PlanningWorker.Delay = SecondsOfRound;
        Planner.PlanningWorker.SecondsWorthThread = search.Threads == 1 ? double.PositiveInfinity : SecondsWorthThread;
        Planner.RoundEnded += NotePlannedGoals;
        var asked = mission.Jobs.Select(arrival => arrival.Job.Id).ToHashSet();
        Planner.JobChanged += change =>
        {
            if (asked.Contains(change.Record.Id))
                jobs[change.Record.Id] = change.Record;
        };
        foreach (var robot in mission.Robots)
        {
            var body = new SimulatedRobot(robot.Start, building.Options, building.Site.FindFloor(robot.Floor) ?? "")
            {
                Battery = SimulatedBattery.Of(robot.Name, building.Site, robot.Charge),
            };
            members[robot.Name] = new Member(body, new(this.mishaps, random), new(this.mishaps, random));
            Coordinator.Observe(robot.Name, robot.Start, floor: body.Floor);
        }
    }

    /// <summary>Hears of each order that the planner sends to a simulated robot.</summary>
    public event Action<RobotOrder>? OrderSent;

    public SimulatedPlanner Planner { get; }

    public SimulatedEquipment Equipment { get; }

    /// <summary>Whether the robots say with each pose which floor's map it is on.</summary>
    public bool NamesFloors { get; init; } = true;

    public QueueOrder QueueOrder
    {
        get => Coordinator.QueueOrder;
        init => Coordinator.QueueOrder = value;
    }

    public LiveTechniques Techniques
    {
        get => Coordinator.Techniques;
        init => Coordinator.Techniques = value;
    }

    public Horizon Horizon
    {
        get => Coordinator.Horizon;
        init => Coordinator.Horizon = value;
    }

    /// <summary>The robots that stop and turn at every corner, whatever they may round, as a follower of timed_plan does.</summary>
    public IReadOnlyCollection<string> KeepingCorners { get; init; } = [];

    /// <summary>Whether each stop that waits for a person's word gets it at once.</summary>
    public bool ConfirmsStops { get; init; } = true;

    /// <summary>Whether each stop's actions are reported done at once.</summary>
    public bool DoesActions { get; set; } = true;

    public double Time => frames * Frame;

    public IReadOnlyList<Pose> Poses => poses ??= TruePoses();

    public IReadOnlyList<string> Floors => floors ??= [.. members.Values.Select(member => member.Robot.Floor)];

    public IEnumerable<RobotReport> Reports => Planner.Reports;

    public IReadOnlyCollection<JobRecord> Jobs => jobs.Values;

    public double? LowestCharge => members.Values.Min(member => member.Robot.Battery?.Lowest);

    public int Restarts { get; private set; }

    public SearchReport? LastSearch => Coordinator.LastSearch;

    public GoalsServed GoalsServed => Coordinator.GoalsServed;

    public bool IsSettled => Coordinator.IsSettled && Planner.Jobs.IsSettled && Equipment.IsAtRest;

    public bool HasStalledRobot => Time < downUntil || heldByMission.Count > 0;

    /// <summary>For each goal, the seconds until it had a route: the real time of the updates, and the simulated time between them.</summary>
    public List<double> SecondsToPlan { get; } = [];

    private Coordinator Coordinator => Planner.Coordinator;

    /// <summary>A robot stands, and is neither heard nor reached, for some seconds.</summary>
    public void SwitchOff(string robot, double seconds)
    {
        members[robot].Robot.Stall(seconds);
        members[robot].CutOffUntil = Time + seconds;
    }

    public SimulatedBattery? BatteryOf(string robot) => members[robot].Robot.Battery;

    public JobRecord? JobOf(string robot) => Planner.Jobs.JobOf(robot);

    public bool IsCharging(string robot) => BatteryOf(robot) is { IsCharging: true } battery && battery.Charge < battery.Ceiling;

    public void Apply(MissionEvent happening)
    {
        switch (happening)
        {
            case GoalEvent goal:
                Coordinator.SetGoal(goal.Robot, goal.Goal, floor: goal.Floor);
                unplanned[goal.Robot] = (Time, Planner.PlanningWorker.SecondsWorked);
                break;
            case StallEvent stall:
                members[stall.Robot].Robot.Stall(stall.Seconds);
                heldByMission.Add(members[stall.Robot].Robot);
                break;
            case ZoneEvent zone:
                Planner.SetZone(zone.Zone, zone.IsClosed);
                break;
            case LiftEvent lift:
                Equipment.Lifts[lift.Lift].Mode = lift.IsInService ? LiftMode.InService : LiftMode.OutOfService;
                break;
            case JobArrival arrival:
                Planner.Jobs.Board.Submit(arrival.Job, _ => null);
                break;
        }
    }

    /// <summary>Kills the planner. Another starts some seconds later.</summary>
    public void Restart()
    {
        Planner.Restart();
        Restarts++;
        downUntil = Time + SecondsToRestart;
    }

    public void Advance()
    {
        if (mishaps.RestartsPerSecond > 0 && random.NextDouble() < mishaps.RestartsPerSecond * Frame)
            Restart();
        if (Time >= downUntil && frames % framesPerStep == 0)
        {
            Planner.Step(Report, Send);
            Equipment.TakeRequests(Coordinator.Equipment, Time);
        }
        foreach (var member in members.Values)
            Drive(member);
        heldByMission.RemoveAll(robot => robot is not { IsStalled: true, Battery: not { Charge: 0 } });
        if (!Equipment.IsEmpty)
        {
            Equipment.Pass(Frame, Time, members.Values.Select(member => member.Robot));
            floors = null;
        }

        poses = null;
        frames++;
    }

    /// <summary>
    /// Lets a frame pass in which the planner hears, and is heard by, the caller in place of the robots.
    /// </summary>
    public void StepPlanner(Action observe, Action<RobotOrder> send)
    {
        Planner.Step(observe, send);
        frames++;
    }

    private double SecondsOfRound()
    {
        var usual = Math.Max(mishaps.SearchSeconds, (framesPerStep - 1) * Frame);
        var isLong = members.Count >= Horizon.LeastRobots && unplanned.Count == 0;
        return isLong ? Math.Max(usual, SecondsOfLongRound) : usual;
    }

    private Pose[] TruePoses()
    {
        var taken = new Pose[members.Count];
        for (var index = 0; index < taken.Length; index++)
            taken[index] = members.GetAt(index).Value.Robot.Pose;
        return taken;
    }

    private void Report()
    {
        Equipment.Report(Coordinator.Equipment, Time);
        foreach (var (name, member) in members)
            Report(name, member);
    }

    private void Send(RobotOrder order)
    {
        if (!members.TryGetValue(order.Robot, out var member))
            return;
        OrderSent?.Invoke(order);
        member.Order = KeepingCorners.Contains(order.Robot) ? order with { Roundings = [] } : order;
        member.ResendAt = Time;
    }

    private void Report(string name, Member member)
    {
        if (isFlawless && Time >= member.CutOffUntil)
        {
            ReportWork(name, member.Robot);
            Coordinator.Observe(name, member.Robot.MapPose, floor: NamesFloors ? member.Robot.MapFloor : null);
            return;
        }

        if (Time >= member.CutOffUntil)
        {
            member.Poses.Send((Time, mishaps.Blurred(member.Robot.MapPose, random), member.Robot.MapFloor), Time);
            ReportWork(name, member.Robot);
        }

        // As in the node, a pose that is older than the last is dropped.
        while (member.Poses.TryReceive(Time, out var pose))
        {
            if (pose.Stamp >= member.LastStamp)
                Coordinator.Observe(name, pose.Pose, floor: NamesFloors ? pose.Floor : null);
            member.LastStamp = Math.Max(member.LastStamp, pose.Stamp);
        }
    }

    private void ReportWork(string name, SimulatedRobot robot)
    {
        var member = Planner.Jobs.Member(name);
        member.Charge = robot.Battery?.Charge;
        if (!member.HasArrived)
            return;
        if (DoesActions)
            Planner.Jobs.EndActions(name, member.Errand!.Target.Number, failure: null);
        if (ConfirmsStops && Planner.Jobs.JobOf(name) is { Awaits: Awaited.Confirmation } record)
            Planner.Jobs.Command(record.Id, JobCommand.Confirm);
    }

    private void NotePlannedGoals()
    {
        if (unplanned.Count == 0)
            return;
        var worker = Planner.PlanningWorker;
        foreach (var (robot, asked) in unplanned.Where(goal => Coordinator.HasRoute(goal.Key)).ToList())
        {
            SecondsToPlan.Add(Math.Max(0, worker.EndsAt - asked.Time) + worker.SecondsWorked.Result - asked.Searched.Result);
            unplanned.Remove(robot);
        }
    }

    private void Drive(Member member)
    {
        if (!isFlawless)
            DrawMishaps(member);
        if (member.Order is { } latest && Time >= member.ResendAt && Time >= member.CutOffUntil)
        {
            member.Orders.Send(latest, Time);
            member.ResendAt = isFlawless ? double.PositiveInfinity : Time + SecondsToResend;
        }

        while (member.Orders.TryReceive(Time, out var order))
            member.Robot.Receive(order);
        for (var step = 0; step < ControlStepsPerFrame; step++)
            member.Robot.Step(mishaps.Blurred(member.Robot.MapPose, random));
    }

    private void DrawMishaps(Member member)
    {
        if (random.NextDouble() < mishaps.StallsPerSecond * Frame)
            member.Robot.Stall(random.NextDouble() * mishaps.LongestSpell);
        if (random.NextDouble() < mishaps.OutagesPerSecond * Frame)
            member.CutOffUntil = Math.Max(member.CutOffUntil, Time + (random.NextDouble() * mishaps.LongestSpell));
    }

    private sealed record Member(
        SimulatedRobot Robot, RadioLink<(double Stamp, Pose Pose, string Floor)> Poses, RadioLink<RobotOrder> Orders)
    {
        public RobotOrder? Order { get; set; }

        public double ResendAt { get; set; }

        public double LastStamp { get; set; }

        public double CutOffUntil { get; set; }
    }
}

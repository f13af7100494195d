using System.Diagnostics;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Planning;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>The node's coordinator and simulated robots, on a simulated clock and a simulated network.</summary>
internal sealed class InProcessFleet : ISimulatedFleet
{
    private const int ControlStepsPerFrame = 2;
    private const double Frame = ControlStepsPerFrame * SimulatedRobot.ControlPeriod;

    // The planner's topics are reliable and latched, so a lost order comes again.
    private const double SecondsToResend = 0.4;

    private readonly OrderedDictionary<string, Member> members = [];
    private readonly Dictionary<string, (double Time, double Searched)> unplanned = [];
    private readonly Coordinator coordinator = new();
    private readonly SearchOptions search;
    private readonly Mishaps mishaps;
    private readonly Random random;
    private (FleetUpdate Update, double Due)? running;
    private long frames;
    private double searched;

    public InProcessFleet(Mission mission, FleetPlanner planner, SearchOptions search, Mishaps? mishaps = null)
    {
        (this.search, this.mishaps) = (search, mishaps ?? new Mishaps());
        random = new Random(this.mishaps.Seed);
        coordinator.UsePlanner(planner);
        foreach (var robot in mission.Robots)
        {
            members[robot.Name] = new Member(new SimulatedRobot(robot.Start, planner.Options), new(this.mishaps, random), new(this.mishaps, random));
            coordinator.Observe(robot.Name, robot.Start);
        }
    }

    public QueueOrder QueueOrder
    {
        get => coordinator.QueueOrder;
        init => coordinator.QueueOrder = value;
    }

    public LiveTechniques Techniques
    {
        get => coordinator.Techniques;
        init => coordinator.Techniques = value;
    }

    public double Time => frames * Frame;

    public IReadOnlyList<Pose> Poses => [.. members.Values.Select(member => member.Robot.Pose)];

    public IEnumerable<RobotReport> Reports => coordinator.Reports;

    public SearchReport? LastSearch => coordinator.LastSearch;

    public bool IsSettled => coordinator.IsSettled;

    public bool HasStalledRobot => members.Values.Any(member => member.IsHeldByMission && member.Robot.IsStalled);

    /// <summary>For each goal, the seconds until it had a route: the real time of the updates, and the simulated time between them.</summary>
    public List<double> SecondsToPlan { get; } = [];

    public void Apply(MissionEvent happening)
    {
        if (happening is GoalEvent goal)
        {
            coordinator.SetGoal(goal.Robot, goal.Goal);
            unplanned[goal.Robot] = (Time, searched);
        }
        else if (happening is StallEvent stall)
        {
            members[stall.Robot].Robot.Stall(stall.Seconds);
            members[stall.Robot].IsHeldByMission = true;
        }
        else if (happening is ZoneEvent zone)
        {
            coordinator.SetZone(zone.Zone, zone.IsClosed);
        }
    }

    public void Advance()
    {
        coordinator.Tick(Time);
        foreach (var (name, member) in members)
            Report(name, member);
        Plan();
        foreach (var order in coordinator.TakeChangedOrders())
            (members[order.Robot].Order, members[order.Robot].ResendAt) = (order, Time);
        foreach (var member in members.Values)
            Drive(member);
        frames++;
    }

    private void Report(string name, Member member)
    {
        if (Time >= member.CutOffUntil)
            member.Poses.Send((Time, mishaps.Blurred(member.Robot.Pose, random)), Time);
        // As in the node, a pose that is older than the last is dropped.
        while (member.Poses.TryReceive(Time, out var pose))
        {
            if (pose.Stamp >= member.LastStamp)
                coordinator.Observe(name, pose.Pose);
            member.LastStamp = Math.Max(member.LastStamp, pose.Stamp);
        }
    }

    private void Plan()
    {
        if (coordinator.TakeRequest() is { } request)
        {
            var started = Stopwatch.GetTimestamp();
            running = (request.Run(search), Time + mishaps.SearchSeconds);
            searched += Stopwatch.GetElapsedTime(started).TotalSeconds;
        }
        if (running is not var (update, due) || due > Time)
            return;
        coordinator.Complete(update);
        running = null;
        foreach (var (robot, asked) in unplanned.Where(goal => coordinator.HasRoute(goal.Key)).ToList())
        {
            SecondsToPlan.Add(Time - asked.Time + searched - asked.Searched);
            unplanned.Remove(robot);
        }
    }

    private void Drive(Member member)
    {
        if (random.NextDouble() < mishaps.StallsPerSecond * Frame)
            member.Robot.Stall(random.NextDouble() * mishaps.LongestSpell);
        if (random.NextDouble() < mishaps.OutagesPerSecond * Frame)
            member.CutOffUntil = Time + (random.NextDouble() * mishaps.LongestSpell);
        member.IsHeldByMission &= member.Robot.IsStalled;
        if (member.Order is { } latest && Time >= Math.Max(member.ResendAt, member.CutOffUntil))
        {
            member.Orders.Send(latest, Time);
            member.ResendAt = Time + SecondsToResend;
        }
        while (member.Orders.TryReceive(Time, out var order))
            member.Robot.Receive(order);
        for (var step = 0; step < ControlStepsPerFrame; step++)
            member.Robot.Step(mishaps.Blurred(member.Robot.Pose, random));
    }

    private sealed record Member(SimulatedRobot Robot, RadioLink<(double Stamp, Pose Pose)> Poses, RadioLink<RobotOrder> Orders)
    {
        public RobotOrder? Order { get; set; }

        public double ResendAt { get; set; }

        public double LastStamp { get; set; }

        public double CutOffUntil { get; set; }

        public bool IsHeldByMission { get; set; }
    }
}

using builtin_interfaces.msg;
using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using nav_msgs.msg;
using sensor_msgs.msg;

namespace MaCbs.Simulation.Network.Robots;

/// <summary>A planner node and simulated robot nodes, seen through their topics. It gives them the map and the goals.</summary>
internal sealed class NetworkedFleet : ISimulatedFleet
{
    private const double SecondsToSendParking = 2;

    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(40);

    private readonly ITransport transport;
    private readonly TimeProvider clock;
    private readonly PlannerLink planner;
    private readonly JobLink jobs;
    private readonly Dictionary<string, IPublisher<Duration>> stalls = [];
    private readonly Dictionary<string, (float Charge, bool IsRising)> batteries = [];
    private readonly HashSet<string> unheard = [];
    private readonly Pose[] poses;
    private readonly string[] floors;
    private readonly string[] names;
    private readonly (string Name, string Words)[] closables;
    private readonly EquipmentNode equipment;
    private double lastStallEnd;
    private double lastJobEnd = double.NegativeInfinity;
    private long started;

    /// <param name="maps">Those to publish. The planner reads the maps of a site's floors itself.</param>
    public NetworkedFleet(ITransport transport, Mission mission, Site site, FloorMaps maps, TimeProvider clock)
    {
        this.transport = transport;
        this.clock = clock;
        poses = [.. mission.Robots.Select(robot => robot.Start)];
        floors = [.. mission.Robots.Select(robot => site.FindFloor(robot.Floor) ?? "")];
        names = [.. mission.Robots.Select(robot => robot.Name)];
        closables = [.. site.Closables.Select(zone => (zone.Name, zone.ClosedWords))];
        planner = new PlannerLink(transport, clock);
        jobs = new JobLink(transport, clock, confirmsStops: true);
        jobs.Ended += _ => lastJobEnd = Time;
        equipment = new EquipmentNode(transport, site, clock);
        equipment.Travelled += Carry;
        PlannerLink.PublishFloor(transport, maps.Map, maps.KeepOut, clock, maps.SpeedMask?.Grid);
        foreach (var (index, name) in names.Index())
        {
            unheard.Add(name);
            stalls[name] = transport.CreatePublisher<Duration>($"{name}/{SimulatedRobotNode.StallTopic}", Qos.Default);
            transport.Subscribe<BatteryState>($"{name}/battery_state", Qos.SensorData, battery => NoteCharge(name, battery));
            Watch(index, isInBuilding: site.Floors.Count > 1);
        }
    }

    public IOtherRobots? Others { get; init; }

    /// <summary>Whether every robot has been heard, both here and by the planner.</summary>
    public bool IsConnected => unheard.Count == 0 && names.Zip(floors).All(robot =>
        planner.Reports.Exists(report => report.Pose is not null && (report.Robot, report.Floor) == robot));

    public double Time { get; private set; }

    public IReadOnlyList<Pose> Poses => [.. poses];

    public IReadOnlyList<string> Floors => [.. floors];

    public SimulatedEquipment Equipment => equipment.Equipment;

    public IEnumerable<RobotReport> Reports =>
        planner.Reports.Select(report => report with { ClosedZone = ClosedZoneIn(report.Reason) });

    public GoalsServed GoalsServed => planner.GoalsServed;

    public IReadOnlyCollection<JobRecord> Jobs => jobs.Records;

    public double? LowestCharge { get; private set; }

    public bool IsSettled => planner.HasEveryGoal && Time - lastJobEnd > SecondsToSendParking
        && !Jobs.Any(record => record.IsOpen) && Equipment.IsAtRest
        && planner.Reports.TrueForAll(report => report.State is RobotState.Idle or RobotState.Arrived or RobotState.Rejected);

    public bool HasStalledRobot => Time < lastStallEnd;

    /// <summary>Makes this moment time 0.</summary>
    public void StartClock() => (started, Time) = (clock.GetTimestamp(), 0);

    public JobRecord? JobOf(string robot) =>
        Jobs.FirstOrDefault(record => record.State == JobState.Running && record.Robot == robot) is { } job
            ? job with { Obstacle = new Obstacle(job.Reason) { ClosedZone = ClosedZoneIn(job.Reason) } }
            : null;

    public bool IsCharging(string robot) => batteries.GetValueOrDefault(robot).IsRising;

    public void Apply(MissionEvent happening)
    {
        if (happening is GoalEvent goal)
        {
            planner.SetGoal(goal.Robot, goal.Goal, goal.Floor);
        }
        else if (happening is StallEvent stall)
        {
            stalls[stall.Robot].Publish(StandardMessages.ToDuration(stall.Seconds));
            Others?.Stall(stall.Robot, stall.Seconds);
            lastStallEnd = Math.Max(lastStallEnd, Time + stall.Seconds);
        }
        else if (happening is ZoneEvent zone)
        {
            planner.SetZone(zone.Zone, zone.IsClosed);
        }
        else if (happening is LiftEvent lift)
        {
            Equipment.Lifts[lift.Lift].Mode = lift.IsInService ? LiftMode.InService : LiftMode.OutOfService;
        }
        else if (happening is JobArrival arrival)
        {
            jobs.Give(arrival);
        }
    }

    public void Advance()
    {
        planner.SendGoals();
        jobs.Send();
        var began = clock.GetTimestamp();
        for (var left = Frame; left > TimeSpan.Zero; left = Frame - clock.GetElapsedTime(began))
            transport.SpinOnce(left);
        Time = clock.GetElapsedTime(started).TotalSeconds;
        if (Others is not null)
            Step(Others);
        equipment.Step();
    }

    /// <summary>The messages give a closed zone only in the words of a reason.</summary>
    private string? ClosedZoneIn(string reason) =>
        Array.Find(closables, zone => reason.Contains(zone.Words, StringComparison.Ordinal)).Name;

    private void NoteCharge(string robot, BatteryState battery)
    {
        var charge = battery.Percentage;
        LowestCharge = Math.Min(LowestCharge ?? 1, charge);
        var last = batteries.GetValueOrDefault(robot, (Charge: charge, IsRising: false));
        batteries[robot] = (charge, charge < 1 && (charge == last.Charge ? last.IsRising : charge > last.Charge));
    }

    private void Watch(int robot, bool isInBuilding)
    {
        var name = names[robot];
        if (!isInBuilding)
        {
            transport.Subscribe<Odometry>($"{name}/odom", Qos.SensorData, odometry => See(robot, odometry.Pose.Pose));
            return;
        }
        transport.Subscribe<geometry_msgs.msg.PoseStamped>($"{name}/{LiftRider.TruthTopic}", Qos.SensorData, truth =>
        {
            // A robot hears of its ride a little after it has happened here.
            if (truth.Header.FrameId == floors[robot])
                See(robot, truth.Pose);
        });
    }

    private void See(int robot, geometry_msgs.msg.Pose pose)
    {
        poses[robot] = pose.ToPose();
        unheard.Remove(names[robot]);
    }

    private void Carry(Lift lift, string from, string to)
    {
        var cabin = new Polygon(lift.CornersOn(from));
        for (var robot = 0; robot < names.Length; robot++)
        {
            if (floors[robot] != from || !cabin.Contains(poses[robot].Position))
                continue;
            poses[robot] = lift.Carry(poses[robot], from, to);
            floors[robot] = to;
            Others?.Ride(names[robot], lift, to);
        }
    }

    private void Step(IOtherRobots others)
    {
        others.Step();
        foreach (var (index, name) in names.Index())
        {
            if (others.PoseOf(name) is not { } pose)
                continue;
            poses[index] = pose;
            unheard.Remove(name);
        }
    }
}

using builtin_interfaces.msg;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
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
    private readonly HashSet<string> unheard = [];
    private readonly Pose[] poses;
    private readonly string[] names;
    private double lastStallEnd;
    private double lastJobEnd = double.NegativeInfinity;
    private long started;

    public NetworkedFleet(ITransport transport, Mission mission, OccupancyMap? map, OccupancyMap? keepOut,
        TimeProvider clock, OccupancyMap? speedMask = null)
    {
        (this.transport, this.clock, poses) = (transport, clock, [.. mission.Robots.Select(robot => robot.Start)]);
        names = [.. mission.Robots.Select(robot => robot.Name)];
        planner = new PlannerLink(transport, clock);
        jobs = new JobLink(transport, clock, confirmsStops: true);
        jobs.Ended += _ => lastJobEnd = Time;
        PlannerLink.PublishFloor(transport, map, keepOut, clock, speedMask);
        foreach (var (index, robot) in mission.Robots.Index())
        {
            unheard.Add(robot.Name);
            stalls[robot.Name] = transport.CreatePublisher<Duration>($"{robot.Name}/{SimulatedRobotNode.StallTopic}", Qos.Default);
            transport.Subscribe<BatteryState>(
                $"{robot.Name}/battery_state", Qos.SensorData, battery => LowestCharge = Math.Min(LowestCharge ?? 1, battery.Percentage));
            transport.Subscribe<Odometry>($"{robot.Name}/odom", Qos.SensorData, odometry =>
            {
                poses[index] = odometry.Pose.Pose.ToPose();
                unheard.Remove(robot.Name);
            });
        }
    }

    public IOtherRobots? Others { get; init; }

    /// <summary>Whether every robot has been heard, both here and by the planner.</summary>
    public bool IsConnected => unheard.Count == 0 && planner.Reports.Count(report => report.Pose is not null) == poses.Length;

    public double Time { get; private set; }

    public IReadOnlyList<Pose> Poses => poses;

    public IEnumerable<RobotReport> Reports => planner.Reports;

    public GoalsServed GoalsServed => planner.GoalsServed;

    public IReadOnlyCollection<JobRecord> Jobs => jobs.Records;

    public double? LowestCharge { get; private set; }

    public bool IsSettled => planner.HasEveryGoal && Time - lastJobEnd > SecondsToSendParking && !Jobs.Any(record => record.IsOpen)
        && planner.Reports.TrueForAll(report => report.State is RobotState.Idle or RobotState.Arrived or RobotState.Rejected);

    public bool HasStalledRobot => Time < lastStallEnd;

    /// <summary>Makes this moment time 0.</summary>
    public void StartClock() => (started, Time) = (clock.GetTimestamp(), 0);

    public void Apply(MissionEvent happening)
    {
        if (happening is GoalEvent goal)
        {
            planner.SetGoal(goal.Robot, goal.Goal);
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

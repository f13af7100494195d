using System.Diagnostics;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Sites;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Nodes;
using MaCbs.Ros.Transport;
using MaCbs.Simulation;
using MaCbs.Simulation.Network.Robots;
using macbs_ros.srv;
using Microsoft.Extensions.Time.Testing;

namespace MaCbs.Ros.Tests;

/// <summary>
/// A planner node and simulated lifts and doors, on topics in memory. Each floor is 8 m by 5 m, with a wall at x = 5.
/// Each step checks that no body touches another, a shaft without an open cabin, or a door that is not open.
/// </summary>
internal sealed class Tower : IDisposable
{
    public const double Tick = SimulatedRobot.ControlPeriod;

    public const string ThreeFloors = """
        floors:
          ground: {map: floor.yaml}
          first: {map: floor.yaml}
          second: {map: floor.yaml}
        doors:
          ward: {endpoints: [[5.125, 1.75], [5.125, 3.25]], floor: first, seconds: 1}

        """;

    /// <summary>
    /// Its cabin has the same pose on the lowest and the highest floor, and faces the other way between.
    /// </summary>
    public const string LiftA = """
        lifts:
          A:
            size: [1.6, 1.6]
            stops: {ground: [1.2, 4.0, -1.571], first: [1.2, 1.0, 1.571], second: [1.2, 4.0, -1.571]}
            seconds_per_floor: 2
            door_seconds: 1

        """;

    public const string LiftB = """
          B:
            size: [1.6, 1.6]
            stops: {ground: [3.6, 4.0, -1.571], first: [3.6, 4.0, -1.571], second: [3.6, 4.0, -1.571]}
            seconds_per_floor: 2
            door_seconds: 1

        """;

    public static readonly Pose Lobby = new(2.2, 2.2), Ward = new(7, 2.5), Corner = new(7, 1);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("macbs-tower-");
    private readonly EquipmentNode equipment;
    private readonly double radius = new FleetOptions().RobotRadius;

    public Tower(string site = ThreeFloors + LiftA)
    {
        var cells = Map.Cells.ToArray().Select(cell => cell == 0 ? (byte)254 : (byte)0);
        File.WriteAllBytes(PathOf("floor.pgm"), [.. "P5 32 20 255\n"u8, .. cells]);
        File.WriteAllText(PathOf("floor.yaml"), "{image: floor.pgm, resolution: 0.25, origin: [0, 0, 0], negate: 0, "
            + "occupied_thresh: 0.65, free_thresh: 0.196}");
        File.WriteAllText(PathOf("site.yaml"), site);
        Site = SiteFile.Read(PathOf("site.yaml"));
        Ros = new MemoryTransport(new NodeNames("test"));
        equipment = new EquipmentNode(Ros, Site, Time);
        equipment.Travelled += (lift, from, to) => Travelled?.Invoke(lift, from, to);
        StartPlanner();
    }

    /// <summary>Raised once a <see cref="Tick"/>.</summary>
    public event Action Stepping;

    public event Action<Lift, string, string> Travelled;

    public static OccupancyMap Map { get; } = new(32, 20, 0.25, default, Enumerable.Range(0, 32 * 20)
        .Select(cell => (sbyte)(cell % 32 == 20 && cell / 32 is < 7 or > 12 ? 100 : 0)).ToArray());

    public FakeTimeProvider Time { get; } = new(new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero));

    public RecordedLog Log { get; } = new();

    public Site Site { get; }

    public MemoryTransport Ros { get; }

    public MemoryTransport PlannerRos { get; private set; }

    /// <summary>Null while it is down.</summary>
    public PlannerNode Planner { get; private set; }

    public SimulatedEquipment Equipment => equipment.Equipment;

    public SimulatedLift Lift => Equipment.Lifts["A"];

    /// <summary>Where each robot really is.</summary>
    public List<Func<Location>> Bodies { get; } = [];

    public string PathOf(string file) => Path.Join(folder.FullName, file);

    public RobotReport ReportOf(string robot) => Planner.Reports.Single(report => report.Robot == robot);

    public SimulatedRobot Add(string name, Pose start, string floor = "ground")
    {
        var body = new SimulatedRobot(start, new FleetOptions(), floor);
        var transport = new MemoryTransport(new NodeNames(SimulatedRobotNode.Name, $"__ns:=/{name}"), Ros);
        Stepping += new SimulatedRobotNode(transport, body, Site, "/", Time, Log.Logger).Step;
        // The robot's node rides by what the lift says, and a silent one carries it all the same.
        Travelled += (lift, from, to) =>
        {
            if (Equipment.Silent.Contains(lift.Name) && body.Floor == from)
                body.RideIfIn(lift, to);
        };
        Bodies.Add(() => new Location(body.Floor, body.Pose.Position));
        return body;
    }

    /// <param name="frame">A floor, a place or a frame.</param>
    public void Send(string robot, Pose goal, string frame) => Ros.Send(
        "macbs_planner/goals",
        new macbs_ros.msg.FleetGoal
        {
            Header = { FrameId = frame },
            Goals = [new() { Robot = robot, Goal = goal.ToMessage() }],
        },
        Qos.Default);

    public void Arrive(string robot, string floor, double seconds = 150) => RunUntil(
        () => Planner.Reports.Any(report =>
            (report.Robot, report.State, report.Floor, report.GoalFloor) == (robot, RobotState.Arrived, floor, floor)),
        seconds);

    public void AwaitReason(string robot, string words) => RunUntil(() =>
        Planner.Reports.Any(each => each.Robot == robot && each.Reason.Contains(words, StringComparison.Ordinal)));

    public ReloadSite_Response Reload(string site)
    {
        File.WriteAllText(PathOf("site.yaml"), site);
        return Call<ReloadSite_Request, ReloadSite_Response>("~/reload_site", new());
    }

    public TResponse Call<TRequest, TResponse>(string service, TRequest request)
    {
        var reply = PlannerRos.Call<TRequest, TResponse>(service, request);
        RunUntil(() => reply.IsCompleted);
        return reply.Result;
    }

    /// <summary>Ends the planner with no last word, and starts another some seconds later.</summary>
    public void Kill(double seconds)
    {
        Ros.SpinOnce(TimeSpan.Zero);
        Planner.Dispose();
        PlannerRos.Dispose();
        Planner = null;
        Pass(seconds);
        StartPlanner();
    }

    public void Pass(double seconds)
    {
        var end = Time.GetUtcNow().AddSeconds(seconds);
        RunUntil(() => Time.GetUtcNow() >= end, seconds + 1);
    }

    public void RunUntil(Func<bool> condition, double seconds = 150)
    {
        var end = Time.GetUtcNow().AddSeconds(seconds);
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            if (Time.GetUtcNow() > end || waited.Elapsed > TimeSpan.FromMinutes(5))
                Fail("Gave up waiting.");
            Step();
        }
    }

    public void Dispose()
    {
        Planner?.Dispose();
        folder.Delete(recursive: true);
    }

    private void StartPlanner()
    {
        string[] settings =
            [$"site_file:={PathOf("site.yaml")}", $"state_file:={PathOf("state.json")}", "time_limit:=60"];
        var arguments = new RosArguments("macbs_planner", [.. settings.SelectMany(each => new[] { "-p", each })]);
        PlannerRos = new MemoryTransport(arguments.Names, Ros);
        Planner = new PlannerNode(PlannerRos, arguments.ReadParameters(Assert.Fail), Time, Log.Logger);
    }

    private void Step()
    {
        // Work takes no time on this clock, so that a slow machine gives the same run.
        SpinWait.SpinUntil(() => Planner?.IsWorking != true, TimeSpan.FromMinutes(1));
        Time.Advance(TimeSpan.FromSeconds(Tick));
        equipment.Step();
        Ros.SpinOnce(TimeSpan.Zero);
        Stepping?.Invoke();
        if (Planner is not null)
        {
            PlannerRos.Wake();
            Planner.SpinOnce();
        }
        var bodies = Bodies.ConvertAll(body => body());
        foreach (var (index, body) in bodies.Index())
            Check(body, bodies.Take(index));
    }

    private void Check(Location body, IEnumerable<Location> others)
    {
        if (others.Any(other => other.DistanceTo(body) < 2 * radius))
            Fail("Two robots touch.");
        foreach (var lift in Equipment.Lifts.Values)
        {
            var shaft = lift.Lift.CornersOn(body.Floor);
            var pose = new Pose(body.Position.X, body.Position.Y);
            var isInside = lift.Lift.RoomRound(pose, body.Floor, RobotType.Of(new())) >= 0;
            var isSafe = lift.Floor == body.Floor && (isInside || lift.State.Doors == DoorState.Open);
            if (!isSafe && Convex.Distance(shaft, [body.Position]) < radius)
                Fail($"A robot at {body} is in the shaft of {lift.Lift.Name}.");
        }
        foreach (var door in Equipment.Doors.Values.Where(door => door.State != DoorState.Open))
        {
            if (door.Door.Floor == body.Floor && door.Door.Line.DistanceTo(body.Position) < radius)
                Fail($"A robot at {body} is in the door {door.Door.Name}.");
        }
    }

    private void Fail(string why) => Assert.Fail(string.Join('\n', [
        why,
        .. Planner?.Reports.Select(report => $"{report.Robot} {report.State} {report.Floor}: {report.Reason}") ?? [],
        .. Bodies.Select(body => $"{body()}"),
        .. Equipment.Lifts.Values.Select(lift => $"{lift.State}"),
        .. Log.Lines.TakeLast(12)]));
}

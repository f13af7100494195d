using System.Text;
using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Search;
using MaCbs.Simulation;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Simulation.Tests;
using MaCbs.Vda5050.Driving;
using Microsoft.Extensions.Time.Testing;

namespace MaCbs.Vda5050.Tests;

internal sealed record Spec(Pose Start, string Version = "2.1.0", Reporting Reporting = Reporting.AtNodes,
    TypeSettings Type = null, int Horizon = 10)
{
    /// <summary>The software that the simulated vehicle runs.</summary>
    public VehicleProfile Stack { get; init; }

    /// <summary>Whether the site file names that as its profile.</summary>
    public bool IsNamed { get; init; } = true;

    /// <summary>Whether the simulated vehicle drives trajectories.</summary>
    public bool TakesTrajectories { get; init; }

    /// <summary>The key <c>trajectories</c> of its site entry.</summary>
    public bool? Trajectories { get; init; }

    public VehicleSettings Settings(int index) =>
        new("acme", $"{index}", System.Version.Parse(Version), IsNamed ? Stack : VehicleProfile.Standard)
        {
            Horizon = Horizon,
            TakesTrajectories = Trajectories,
        };
}

/// <summary>A planner, the bridge's drivers and simulated vehicles on one simulated clock. The vehicles are named agv0, agv1 and so on.</summary>
internal sealed class Yard
{
    private const double Frame = 0.04;

    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero));
    private readonly FleetPlanner floor;
    private readonly ContactWatch watch;
    private long lives;

    public Yard(string drawing, Spec[] specs, Mishaps mishaps = null, SitePlace[] places = null, Zone[] zones = null)
    {
        mishaps ??= new Mishaps();
        var random = new Random(mishaps.Seed);
        SiteRobot[] robots = [.. specs.Select((spec, index) =>
            new SiteRobot($"agv{index}", spec.Type, spec.Settings(index)))];
        floor = Sites.Planner(drawing, new Site([.. specs.Select(spec => spec.Type).OfType<TypeSettings>().Distinct()], robots, places ?? [], zones ?? []));
        Planner = new SimulatedPlanner(floor, new SearchOptions { Threads = 1 }, () => Time);
        Planner.PlanningWorker.Delay = () => 0.1;
        Members = [.. robots.Zip(specs, (robot, spec) => new Member(robot, spec, new(mishaps, random), new(mishaps, random)))];
        foreach (var member in Members)
        {
            Planner.Coordinator.Join(member.Name);
            RestartVehicle(member, member.Spec.Start);
        }
        watch = new ContactWatch([.. robots.Select(robot => floor.Terrains.Of(robot.Name).Type)], floor);
        RestartBridge();
    }

    public SimulatedPlanner Planner { get; }

    public List<Member> Members { get; }

    public double Time { get; private set; }

    public double BridgeDownUntil { get; set; }

    /// <summary>Every message in either direction, by its topic's last level.</summary>
    public List<(Member Member, string Topic, JsonNode Body)> Traffic { get; } = [];

    public Member First => Members[0];

    public IEnumerable<JsonNode> Orders => Traffic.Where(message => message.Topic == "order").Select(message => message.Body);

    public IEnumerable<JsonNode> Edges => Orders.SelectMany(order => order["edges"].AsArray());

    /// <summary>The released edges that have a curved trajectory.</summary>
    public IEnumerable<JsonNode> Arcs =>
        Edges.Where(edge => (bool)edge["released"] && (int?)edge["trajectory"]?["degree"] == 2);

    public IEnumerable<string> InstantActions =>
        Traffic.Where(message => message.Topic == "instantActions").Select(message => TypeOf(message.Body));

    public static string TypeOf(JsonNode instant) =>
        (string)(instant["actions"] ?? instant["instantActions"])[0]["actionType"];

    public RobotReport ReportOf(int index = 0) => Planner.Coordinator.ReportOf($"agv{index}");

    public void Send(int index, double x, double y, double yaw = 0) => Planner.Coordinator.SetGoal($"agv{index}", new Pose(x, y, yaw));

    public void Arrive(double seconds = 200) => RunUntil(() => Planner.Reports.All(report => report is { Goal: null } or { State: RobotState.Arrived }), seconds);

    public void RestartBridge()
    {
        foreach (var member in Members)
        {
            member.Driver = new VehicleDriver(member.Robot, floor.Site, floor.Options, clock, (topic, payload) => Carry(member, member.Down, topic, payload));
            member.Driver.Watch.NoteBroker(null);
            if (member.Plan is not null)
                member.Driver.Receive(member.Plan);
        }
    }

    public void RestartBroker()
    {
        foreach (var member in Members)
        {
            member.CutOffUntil = Time + 3;
            member.Driver.Watch.NoteBroker("the broker is down");
        }
        Pass(3);
        foreach (var member in Members)
        {
            member.Driver.Watch.NoteBroker(null);
            member.Vehicle.Greet();
        }
    }

    /// <summary>
    /// Lets hours pass in long steps for the bridge and the vehicles, which must stand. States are not kept.
    /// </summary>
    public void Sleep(double hours)
    {
        const double Step = 10;
        for (var end = Time + (3600 * hours); Time < end; Time += Step)
        {
            var kept = Traffic.Count;
            clock.Advance(TimeSpan.FromSeconds(Step));
            Members.ForEach(member => Exchange(member, Step));
            Members.ForEach(member => member.Word = member.Driver.Step(Time));
            var sent = Traffic.Skip(kept).Where(message => message.Topic is "order" or "instantActions").ToList();
            Traffic.RemoveRange(kept, Traffic.Count - kept);
            Traffic.AddRange(sent);
        }
    }

    public void RestartPlanner()
    {
        Planner.Restart();
        lives++;
    }

    public void RestartVehicle(Member member, Pose pose)
    {
        member.Vehicle = new SimulatedVehicle(
            member.Robot.Vehicle with { Profile = member.Spec.Stack },
            floor.Terrains.Of(member.Name).Type,
            pose,
            clock,
            (topic, payload, _) => Carry(member, member.Up, topic, payload))
        {
            Reporting = member.Spec.Reporting,
            TakesTrajectories = member.Spec.TakesTrajectories,
        };
        member.Vehicle.Greet();
    }

    public void Pass(double seconds)
    {
        var end = Time + seconds;
        RunUntil(() => Time >= end, seconds + 1);
    }

    public void RunUntil(Func<bool> condition, double seconds = 200, Action eachFrame = null)
    {
        var end = Time + seconds;
        while (!condition())
        {
            if (Time > end || watch.Contacts > 0)
            {
                var states = Planner.Reports.Zip(Members, (report, member) =>
                    $"{report.Robot} {report.State} {report.Reason} at {member.Vehicle.Motion.Pose}, {member.Word}");
                Assert.Fail($"{watch.Contacts} contacts at {Time:0.0} s: {string.Join("; ", states)}");
            }
            Assert.Null(Members.Select(member => member.Vehicle.Breakdown).FirstOrDefault(cause => cause is not null));
            eachFrame?.Invoke();
            Advance();
        }
    }

    private void Advance()
    {
        Time += Frame;
        clock.Advance(TimeSpan.FromSeconds(Frame));
        Planner.Step(Observe, Send);
        watch.Look([.. Members.Select(member => member.Vehicle.Motion.Pose)]);

        void Observe()
        {
            foreach (var member in Members)
            {
                Exchange(member, Frame);
                if (Time >= BridgeDownUntil)
                    Bridge(member);
            }
        }

        void Send(RobotOrder plan)
        {
            var member = Members.Find(each => each.Name == plan.Robot);
            member.Plan = plan;
            if (!member.LosesPlans)
                member.Driver.Receive(plan);
        }
    }

    private void Exchange(Member member, double seconds)
    {
        while (member.Down.TryReceive(Time, out var message))
            member.Vehicle.Receive(message.Topic, message.Payload);
        member.Vehicle.Step(seconds);
        while (member.Up.TryReceive(Time, out var message))
            _ = Time < BridgeDownUntil
                ? null
                : member.Driver.Watch.Hear(message.Topic, message.Payload, isRetained: false, Time);
    }

    private void Bridge(Member member)
    {
        var work = Planner.Jobs.Member(member.Name);
        var job = Planner.Jobs.JobOf(member.Name);
        var goal = Planner.Coordinator.Robots[member.Name].Goal;
        var firstGoalId = 1_000_000 * lives;
        member.Driver.Assignment = new Assignment(
            (ulong)(firstGoalId + goal?.Target.Number ?? 0),
            job?.Id ?? "",
            job?.StopsDone ?? 0,
            work.HasArrived && job is not null ? job.Job.Stops[job.StopsDone].Actions : [],
            work.Duty is RestDuty { Place.Kind: PlaceKind.Charger } && goal is { WasReached: true },
            work.Switches.IsPaused);
        member.Word = member.Driver.Step(Time);
        if (member.Word.Pose is { } pose)
            Planner.Coordinator.Observe(member.Name, pose, member.Word);
        if (member.Driver.Outcome is { } outcome)
            Planner.Jobs.EndActions(member.Name, (long)outcome.GoalId - firstGoalId, outcome.Failure);
        work.Charge = member.Driver.Watch.State?.Charge ?? work.Charge;
    }

    private void Carry(Member member, RadioLink<(string Topic, byte[] Payload)> link, string topic, byte[] payload)
    {
        var level = topic.Split('/')[^1];
        var body = JsonNode.Parse(payload);
        member.Tamper?.Invoke(level, body);
        Traffic.Add((member, level, body));
        if (Time >= member.CutOffUntil)
            link.Send((level, Encoding.UTF8.GetBytes(body.ToJsonString())), Time);
    }

    internal sealed record Member(SiteRobot Robot, Spec Spec, RadioLink<(string Topic, byte[] Payload)> Up, RadioLink<(string Topic, byte[] Payload)> Down)
    {
        public string Name => Robot.Name;

        public SimulatedVehicle Vehicle { get; set; }

        public VehicleDriver Driver { get; set; }

        public RobotOrder Plan { get; set; }

        /// <summary>Whether the planner's orders do not reach the bridge.</summary>
        public bool LosesPlans { get; set; }

        public VehicleWord Word { get; set; }

        public double CutOffUntil { get; set; }

        /// <summary>Changes each message on its way.</summary>
        public Action<string, JsonNode> Tamper { get; set; }

        public double X => Vehicle.Motion.Pose.X;
    }
}

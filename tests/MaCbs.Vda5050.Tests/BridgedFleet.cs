using System.Diagnostics;
using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Ros;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Nodes;
using MaCbs.Ros.Tests;
using MaCbs.Ros.Transport;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Vda5050.Bridge;
using MaCbs.Vda5050.Mqtt;
using macbs_ros.srv;
using Microsoft.Extensions.Time.Testing;

namespace MaCbs.Vda5050.Tests;

/// <summary>The planner node, the bridge node and simulated vehicles, on topics and a broker in memory.</summary>
internal sealed class BridgedFleet : IDisposable
{
    public const string Address = "mqtt://broker:1883";

    private const double Tick = 0.05;
    private const double Radius = 0.3;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("macbs-bridge-");
    private readonly FakeTimeProvider time = new(new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero));
    private readonly BridgeNode bridge;
    private MemoryTransport plannerRos;

    /// <param name="starts">Of the vehicles with the serial numbers 0, 1 and so on.</param>
    public BridgedFleet(string site, params Pose[] starts)
    {
        File.WriteAllText(SitePath, site);
        var arguments = new RosArguments(BridgeNode.Name, ["-p", $"mqtt_broker:={Address}"]);
        Ros = new MemoryTransport(arguments.Names);
        bridge = new BridgeNode(Ros, arguments.ReadParameters(Assert.Fail), Address, _ => Broker, time, Log.Logger);
        var type = RobotType.Of(new FleetOptions()) with { Radius = Radius };
        foreach (var (serial, start) in starts.Index())
        {
            var settings = new VehicleSettings("acme", $"{serial}", new Version(2, 1, 0));
            Vehicles.Add(new SimulatedVehicle(settings, type, start, time, Broker.Deliver));
            Broker.Clients[settings.Topic] = Vehicles[^1];
        }
        var map = new OccupancyMap(18, 14, 0.5, default, new sbyte[18 * 14]);
        Ros.Send("map", map.ToMessage(new() { FrameId = "map" }), Qos.Latched);
        StartPlanner();
        Broker.Connect(null);
    }

    /// <summary>The bridge's.</summary>
    public MemoryTransport Ros { get; }

    public MemoryBroker Broker { get; } = new();

    public RecordedLog Log { get; } = new();

    public PlannerNode Planner { get; private set; }

    public List<SimulatedVehicle> Vehicles { get; } = [];

    private string SitePath => Path.Join(folder.FullName, "site.yaml");

    public string ReasonOf(string robot) => Planner.Reports.Single(report => report.Robot == robot).Reason;

    public bool Reload(string site)
    {
        File.WriteAllText(SitePath, site);
        var reply = plannerRos.Call<ReloadSite_Request, ReloadSite_Response>("~/reload_site", new());
        RunUntil(() => reply.IsCompleted);
        return reply.Result.Success;
    }

    public void RestartPlanner()
    {
        Ros.SpinOnce(TimeSpan.Zero);
        Planner.Dispose();
        plannerRos.Dispose();
        StartPlanner();
    }

    public void Pass(double seconds)
    {
        var end = time.GetUtcNow().AddSeconds(seconds);
        RunUntil(() => time.GetUtcNow() >= end);
    }

    public void RunUntil(Func<bool> condition)
    {
        var end = time.GetUtcNow().AddSeconds(200);
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            if (time.GetUtcNow() > end || waited.Elapsed > TimeSpan.FromMinutes(2))
                Assert.Fail($"Gave up waiting.\n{string.Join('\n', Planner.Reports)}\n{string.Join('\n', Log.Lines)}");
            Step();
        }
    }

    public void Dispose()
    {
        bridge.Dispose();
        Planner.Dispose();
        folder.Delete(recursive: true);
    }

    private void StartPlanner()
    {
        var state = Path.Join(folder.FullName, "state.json");
        var arguments = new RosArguments(
            "macbs_planner", ["-p", $"site_file:={SitePath}", "-p", $"state_file:={state}", "-p", "time_limit:=60"]);
        plannerRos = new MemoryTransport(arguments.Names, Ros);
        Planner = new PlannerNode(plannerRos, arguments.ReadParameters(Assert.Fail), time, Log.Logger);
    }

    private void Step()
    {
        // Work takes no time on this clock, so that a slow machine gives the same run.
        SpinWait.SpinUntil(() => !Planner.IsWorking, TimeSpan.FromMinutes(1));
        time.Advance(TimeSpan.FromSeconds(Tick));
        Vehicles.ForEach(vehicle => vehicle.Step(Tick));
        Ros.Wake();
        bridge.SpinOnce();
        Planner.SpinOnce();
        var places = Vehicles.ConvertAll(vehicle => vehicle.Motion.Pose.Position);
        var gaps = places.SelectMany((place, index) => places.Take(index).Select(other => place.DistanceTo(other)));
        Assert.True(gaps.All(gap => gap > 2 * Radius), "two vehicles touch");
    }
}

/// <summary>A broker between a bridge and simulated vehicles, which delivers at once.</summary>
internal sealed class MemoryBroker : IBrokerLink
{
    private readonly Inbox inbox = new(int.MaxValue);
    private bool isUp;

    public Dictionary<string, SimulatedVehicle> Clients { get; } = [];

    public HashSet<string> Topics { get; } = [];

    /// <summary>A topic on which publishing throws, as a fault in one vehicle's driver would.</summary>
    public string Poisoned { get; set; }

    public void Connect(string fault)
    {
        isUp = fault is null;
        Tell(new ConnectionChange(fault));
    }

    public void Tell(BrokerEvent news) => inbox.Add(news);

    public void Deliver(string topic, byte[] payload, bool retain)
    {
        if (isUp && Topics.Contains(topic))
            Tell(new Delivery(topic, payload, IsRetained: false, At: 0));
    }

    public IReadOnlyList<BrokerEvent> Take() => inbox.Take();

    public void Publish(string topic, byte[] payload, bool retain = false)
    {
        if (topic == Poisoned)
            throw new InvalidOperationException("poisoned");
        var cut = topic.LastIndexOf('/');
        if (isUp)
            Clients.GetValueOrDefault(topic[..cut])?.Receive(topic[(cut + 1)..], payload);
    }

    public void Subscribe(string topic) => Topics.Add(topic);

    public void Unsubscribe(string topic) => Topics.Remove(topic);

    public void Dispose() => Topics.Clear();
}

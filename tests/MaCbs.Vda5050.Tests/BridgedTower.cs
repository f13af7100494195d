using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Ros;
using MaCbs.Ros.Tests;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Vda5050.Bridge;

namespace MaCbs.Vda5050.Tests;

/// <summary>A building's planner node, the bridge node and simulated vehicles, with a broker in memory.</summary>
internal sealed class BridgedTower : IDisposable
{
    private readonly Dictionary<string, SimulatedVehicle> vehicles = [];
    private MemoryBroker broker;
    private MemoryTransport ros;
    private BridgeNode bridge;

    public BridgedTower(string site)
    {
        Tower = new Tower(site);
        Tower.Stepping += Step;
        Tower.Travelled += Carry;
        StartBridge();
    }

    public Tower Tower { get; }

    public SimulatedVehicle Add(string name, Pose start, string floor, Reporting reporting = Reporting.AtNodes)
    {
        var settings = Tower.Site.VehicleOf(name);
        var here = VehicleFloor.Of(Tower.Site, floor, name, new FleetOptions());
        var vehicle = new SimulatedVehicle(settings, here.Type, start, Tower.Time, Deliver)
        {
            Floor = here,
            Reporting = reporting,
        };
        vehicles[name] = vehicle;
        broker.Clients[settings.Topic] = vehicle;
        Tower.Bodies.Add(() => new Location(vehicle.Floor.Name, vehicle.Pose.Position));
        return vehicle;
    }

    public void RestartBridge(double seconds)
    {
        Tower.Ros.SpinOnce(TimeSpan.Zero);
        bridge.Dispose();
        ros.Dispose();
        bridge = null;
        Tower.Pass(seconds);
        StartBridge();
    }

    public void Dispose()
    {
        bridge?.Dispose();
        Tower.Dispose();
    }

    private void StartBridge()
    {
        var arguments = new RosArguments(BridgeNode.Name, []);
        var parameters = arguments.ReadParameters(Assert.Fail);
        broker = new MemoryBroker();
        foreach (var (name, vehicle) in vehicles)
            broker.Clients[Tower.Site.VehicleOf(name).Topic] = vehicle;
        ros = new MemoryTransport(arguments.Names, Tower.Ros);
        bridge = new BridgeNode(ros, parameters, BridgedFleet.Address, _ => broker, Tower.Time, Tower.Log.Logger);
        broker.Connect(null);
    }

    private void Deliver(string topic, byte[] payload, bool retain) => broker.Deliver(topic, payload, retain);

    private void Step()
    {
        foreach (var vehicle in vehicles.Values)
        {
            vehicle.Step(Tower.Tick);
            Assert.Null(vehicle.Breakdown);
        }
        if (bridge is null)
            return;
        ros.Wake();
        bridge.SpinOnce();
    }

    private void Carry(Lift lift, string from, string to)
    {
        var cabin = new Polygon(lift.CornersOn(from));
        foreach (var (name, vehicle) in vehicles)
        {
            if (vehicle.Floor.Name == from && cabin.Contains(vehicle.Pose.Position))
                vehicle.Ride(lift, VehicleFloor.Of(Tower.Site, to, name, new FleetOptions()));
        }
    }
}

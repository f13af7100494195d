using System.Diagnostics;
using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Simulation.Network.Robots;
using MaCbs.Vda5050.Driving;
using MaCbs.Vda5050.Mqtt;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>Those of a mission's robots that speak VDA 5050, as simulated vehicles in real time, each a client of a broker.</summary>
/// <remarks>Every other one reports its position only at nodes.</remarks>
internal sealed class VehicleYard : IOtherRobots, IDisposable
{
    private const double LongestStep = 0.1;

    private readonly Dictionary<string, Member> members = [];
    private readonly Building building;
    private long steppedAt = Stopwatch.GetTimestamp();

    public VehicleYard(IEnumerable<MissionRobot> robots, Building building, Uri broker)
    {
        this.building = building;
        foreach (var (index, robot) in robots.Index())
            members[robot.Name] = new Member(robot, building, index, new BrokerSettings(broker), Delays);
    }

    /// <summary>The seconds from each state that told of a passed node, to the update that lengthened the base before the next.</summary>
    public List<double> Delays { get; } = [];

    public SimulatedVehicle this[string robot] => members[robot].Vehicle;

    public Pose? PoseOf(string robot) => members.GetValueOrDefault(robot)?.Vehicle.Pose;

    public void Stall(string robot, double seconds) => members.GetValueOrDefault(robot)?.Vehicle.Stall(seconds);

    public void Ride(string robot, Lift lift, string reached) => members.GetValueOrDefault(robot)?.Vehicle
        .Ride(lift, VehicleFloor.Of(building.Site, reached, robot, building.Options));

    public void Step()
    {
        var seconds = Math.Min(Stopwatch.GetElapsedTime(steppedAt).TotalSeconds, LongestStep);
        steppedAt = Stopwatch.GetTimestamp();
        foreach (var member in members.Values)
            member.Step(seconds);
    }

    public void Dispose()
    {
        foreach (var member in members.Values)
            member.Dispose();
    }

    private sealed class Member : IDisposable
    {
        private readonly BrokerLink link;
        private readonly SimulatedBattery? battery;
        private readonly string floor;
        private long? passedAt;
        private long deliveredAt;

        public Member(MissionRobot robot, Building building, int index, BrokerSettings broker, List<double> delays)
        {
            var site = building.Site;
            var settings = site.VehicleOf(robot.Name)!;
            floor = site.FindFloor(robot.Floor)!;
            var type = building[floor].Terrains.Of(robot.Name).Type;
            battery = SimulatedBattery.Of(robot.Name, site, robot.Charge);
            Vehicle = new SimulatedVehicle(settings, type, robot.Start, TimeProvider.System, Publish)
            {
                Floor = site.Floors.Count > 1 ? VehicleFloor.Of(site, floor, robot.Name, building.Options) : null,
                Reporting = index % 2 == 0 ? Reporting.AtNodes : Reporting.Always,
                TakesTrajectories = settings.TakesTrajectories ?? settings.Profile == VehicleProfile.Standard,
            };
            Vehicle.PassedNode += () => passedAt = Vehicle.Reporting == Reporting.AtNodes ? Stopwatch.GetTimestamp() : null;
            Vehicle.BaseGrew += () =>
            {
                if (passedAt is { } then && deliveredAt > then)
                    delays.Add(Stopwatch.GetElapsedTime(then, deliveredAt).TotalSeconds);
                passedAt = null;
            };
            var options = broker.OptionsFor($"vehicle{index}").WithWillTopic($"{settings.Topic}/connection").WithWillPayload(Vehicle.Farewell()).WithWillRetain();
            link = new BrokerLink(options.Build(), [$"{settings.Topic}/order", $"{settings.Topic}/instantActions"], VehicleWatch.MostBytes, () => { });
        }

        public SimulatedVehicle Vehicle { get; }

        public void Step(double seconds)
        {
            foreach (var news in link.Take())
            {
                if (news is Delivery delivery)
                    Receive(delivery);
                else if (news is ConnectionChange { Fault: null })
                    Vehicle.Greet();
            }
            battery?.Pass(seconds, new(Vehicle.Floor?.Name ?? floor, Vehicle.Pose.Position));
            Vehicle.Charge = battery?.Charge ?? 1;
            Vehicle.Step(seconds);
        }

        public void Dispose() => link.Dispose();

        private void Receive(Delivery delivery)
        {
            deliveredAt = delivery.At;
            Vehicle.Receive(delivery.Topic[(delivery.Topic.LastIndexOf('/') + 1)..], delivery.Payload);
        }

        private void Publish(string topic, byte[] payload, bool retain) => link.Publish(topic, payload, retain);
    }
}

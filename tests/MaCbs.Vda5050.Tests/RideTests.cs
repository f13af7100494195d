using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Sites;
using MaCbs.Ros.Tests;
using MaCbs.Simulation.Network.Vehicles;
using static MaCbs.Ros.Tests.Tower;

namespace MaCbs.Vda5050.Tests;

public class RideTests
{
    private static readonly string[] Software =
    [
        "version: 2.1.0", "version: 3.0.0", "version: 2.1.0, profile: vda-5050-lib",
        "version: 2.0.0, profile: libvda5050pp", "version: 2.0.0, profile: inorbit", "version: 2.0.0, profile: isaac",
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(
        0, int.TryParse(Environment.GetEnvironmentVariable("MACBS_BUILDING_SEEDS"), out var given) ? given : 3)];

    [Theory]
    [InlineData(0, "Always", "first")]
    [InlineData(0, "Never", "first")]
    [InlineData(1, "Never", "second")]
    [InlineData(1, "AtNodes", "first")]
    [InlineData(2, "AtNodes", "second")]
    [InlineData(3, "Always", "second")]
    [InlineData(4, "Always", "first")]
    [InlineData(5, "Always", "first")]
    public void A_vehicle_is_put_on_each_floors_map_in_the_cabin(int software, string reporting, string floor)
    {
        using var fleet = new BridgedTower(ThreeFloors + LiftA + Robots(Software[software]));
        var vehicle = fleet.Add("agv0", Lobby, "ground", Enum.Parse<Reporting>(reporting));

        foreach (var goal in (string[])[floor, "ground"])
        {
            fleet.Tower.Send("agv0", Ward, goal);
            fleet.Tower.Arrive("agv0", goal, 300);

            Assert.Equal((goal, goal), (vehicle.Floor.Name, vehicle.Map.MapId));
            Assert.InRange(vehicle.Pose.Position.DistanceTo(Ward.Position), 0, 0.1);
        }
    }

    [Fact]
    public void A_floors_map_id_tells_where_a_vehicle_starts_whatever_the_site_says()
    {
        var floors = ThreeFloors.Replace("second: {", "second: {map_id: OG2, ", StringComparison.Ordinal);
        using var fleet = new BridgedTower(floors + LiftA + Robots(Software[0]));
        var vehicle = fleet.Add("agv0", Lobby, "second");

        fleet.Tower.Send("agv0", Ward, "second");
        fleet.Tower.Arrive("agv0", "second");

        Assert.Equal(("OG2", "ground"), (vehicle.Map.MapId, fleet.Tower.Lift.Floor));
    }

    [Fact]
    public void A_vehicle_that_fails_to_change_its_map_is_held_even_where_its_pose_fits()
    {
        using var fleet = new BridgedTower(ThreeFloors + LiftA + Robots(Software[3]));
        var vehicle = fleet.Add("agv0", Lobby, "ground");
        vehicle.Inability = "initPosition";

        fleet.Tower.Send("agv0", Ward, "second");
        fleet.Tower.AwaitReason("agv0", "it has refused initPosition on the map 'second'");
        fleet.RestartBridge(1);
        fleet.Tower.Pass(10);

        Assert.Equal(RobotState.Held, fleet.Tower.ReportOf("agv0").State);
        vehicle.Inability = null;
        fleet.Tower.Arrive("agv0", "second");
    }

    [Fact]
    public void A_vehicle_that_takes_no_init_position_goes_on_once_it_has_changed_its_map_itself()
    {
        using var fleet = new BridgedTower(ThreeFloors + LiftA + Robots("version: 2.1.0, omit: [initPosition]"));
        var vehicle = fleet.Add("agv0", Lobby, "ground");

        fleet.Tower.Send("agv0", Ward, "first");
        fleet.Tower.AwaitReason("agv0", "it must change to the map 'first' by itself");
        Assert.Equal("ground", vehicle.Map.MapId);
        vehicle.Localize("first", vehicle.Pose, "");

        fleet.Tower.Arrive("agv0", "first");
    }

    [Theory]
    [InlineData("Always")]
    [InlineData("Never")]
    public void A_line_guided_vehicle_gets_the_nodes_and_the_map_of_each_floors_layout(string reporting)
    {
        var path = Path.Join(Path.GetTempPath(), $"macbs-{Guid.NewGuid():N}.json");
        File.WriteAllText(path, $$"""{"layouts": [{{Level("ground", 4)}}, {{Level("first", 1)}}]}""");
        try
        {
            using var fleet = new BridgedTower($$$"""
                types: {tug: {robot_radius: 0.25, layout: '{{{path}}}', line_guided: true}}
                lifts:
                  A: {size: [1.6, 1.6], stops: {ground: [1.2, 4.0, -1.571], first: [1.2, 1.0, 1.571]}}
                robots:
                  agv0: {type: tug, vda5050: {manufacturer: acme, serial_number: a, version: 2.1.0}}
                """);
            var vehicle = fleet.Add("agv0", new Pose(4, 2.5), "ground", Enum.Parse<Reporting>(reporting));

            fleet.Tower.Send("agv0", new Pose(4, 2.5), "first");
            fleet.Tower.Arrive("agv0", "first");
            fleet.Tower.Pass(2);

            Assert.Equal(("first_end", "first_map"), (vehicle.LastNode.Id, vehicle.Map.MapId));
            Assert.Empty(vehicle.Errors);
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public void One_map_id_for_a_vehicle_is_refused_on_several_floors()
    {
        var fault = Assert.Throws<InputException>(() =>
            SiteFile.ReadText(ThreeFloors + Robots("version: 2.1.0, map_id: hall"), "site.yaml"));

        Assert.Contains("put it under each floor", fault.Message, StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Vehicles_and_a_robot_change_floors_while_the_bridge_and_the_planner_are_killed(int seed)
    {
        var random = new Random(seed);
        int[] software = [seed % 6, (seed + 3) % 6];
        using var fleet = new BridgedTower(ThreeFloors + LiftA + Robots(Software[software[0]], Software[software[1]]));
        var tower = fleet.Tower;
        var vehicles = software.Select(kind => (Reporting)random.Next(kind < 2 ? 3 : 2))
            .Select((reporting, index) => fleet.Add($"agv{index}", new Pose(7, 1 + (3 * index)), "ground", reporting))
            .ToList();
        tower.Add("robot", Corner, "second");
        tower.Pass(5);
        (string Robot, string Floor)[] goals = [("agv0", "first"), ("agv1", "second"), ("robot", "ground")];
        foreach (var (robot, floor) in goals)
            tower.Send(robot, Ward, floor);

        foreach (var _ in Enumerable.Range(0, 10))
        {
            tower.Pass(2 + (8 * random.NextDouble()));
            Disturb(fleet, random);
        }

        foreach (var (robot, floor) in goals)
            tower.Arrive(robot, floor, 400);
        Assert.Equal(["first", "second"], vehicles.Select(vehicle => vehicle.Floor.Name));
        tower.RunUntil(() => tower.Equipment.IsAtRest, 10);
    }

    private static void Disturb(BridgedTower fleet, Random random)
    {
        var seconds = 5 * random.NextDouble();
        var paused = $"agv{random.Next(2)}";
        switch (random.Next(3))
        {
            case 0:
                fleet.RestartBridge(seconds);
                break;
            case 1:
                fleet.Tower.Kill(seconds);
                break;
            default:
                fleet.Tower.Planner.Jobs.Set(new RobotSwitches(paused) { IsPaused = true });
                fleet.Tower.Pass(seconds);
                fleet.Tower.Planner.Jobs.Set(new RobotSwitches(paused));
                break;
        }
    }

    private static string Robots(params string[] entries) => "robots:\n" + string.Concat(entries.Select((keys, i) =>
        $"  agv{i}: {{floor: ground, vda5050: {{manufacturer: acme, serial_number: s{i}, {keys}}}}}\n"));

    /// <summary>A LIF layout that leads from the cabin through the lobby to one end, and back.</summary>
    private static string Level(string name, double cabinY)
    {
        (string Id, double X, double Y)[] nodes = [("cabin", 1.2, cabinY), ("lobby", 1.2, 2.5), ("end", 4, 2.5)];
        (string From, string To)[] edges = [("cabin", "lobby"), ("lobby", "cabin"), ("lobby", "end"), ("end", "lobby")];
        var nodeTexts = nodes.Select(node => FormattableString.Invariant($$"""
            {"nodeId": "{{name}}_{{node.Id}}", "mapId": "{{name}}_map",
             "nodePosition": {"x": {{node.X}}, "y": {{node.Y}} },
             "vehicleTypeNodeProperties": [{"vehicleTypeId": "tug"}]}
            """));
        var edgeTexts = edges.Select(edge => $$"""
            {"edgeId": "{{name}}_{{edge.From}}_{{edge.To}}", "startNodeId": "{{name}}_{{edge.From}}",
             "endNodeId": "{{name}}_{{edge.To}}",
             "vehicleTypeEdgeProperties": [{"vehicleTypeId": "tug", "rotationAllowed": false}]}
            """);
        return $$"""
            {"layoutId": "{{name}}", "layoutVersion": "1", "layoutLevelId": "{{name}}",
             "nodes": [{{string.Join(", ", nodeTexts)}}], "edges": [{{string.Join(", ", edgeTexts)}}], "stations": []}
            """;
    }
}

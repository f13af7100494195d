using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Simulation.Tests;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Tests;

public class DrivingTests
{
    [Theory]
    [InlineData(nameof(Reporting.AtNodes))]
    [InlineData(nameof(Reporting.Never))]
    public void A_quiet_vehicle_is_never_held_and_takes_its_goals_heading(string reporting)
    {
        var slow = Sites.Zone("slow", 4, 0, 7, 6) with { MaxSpeed = 0.08 };
        var yard = new Yard(Sites.Hall, [new(new(1, 1), Reporting: Enum.Parse<Reporting>(reporting))], zones: [slow]);
        var fastest = 0.0;
        yard.Send(0, 10, 1, yaw: 2);

        yard.RunUntil(() => yard.Time > 170, eachFrame: () =>
        {
            Assert.NotEqual(RobotState.Held, yard.ReportOf().State);
            fastest = yard.First.X is > 4.05 and < 7 ? Math.Max(fastest, yard.First.Vehicle.Motion.Speed) : fastest;
        });

        Assert.Equal((RobotState.Arrived, 0.08), (yard.ReportOf().State, fastest));
        Assert.Equal(2, yard.First.Vehicle.Motion.Pose.Yaw, 0.01);
        Assert.Empty(yard.First.Vehicle.Errors);
        Assert.All(yard.Orders.SelectMany(order => order["nodes"].AsArray()), node => Assert.Equal(0.025, (double)node["nodePosition"]["allowedDeviationXY"]));
    }

    [Fact]
    public void A_goal_that_differs_only_in_heading_turns_it()
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        yard.Send(0, 1, 1, yaw: -3);

        yard.Arrive();

        Assert.Equal(-3, yard.First.Vehicle.Motion.Pose.Yaw, 0.01);
    }

    [Fact]
    public void A_tug_backs_out_of_its_bay()
    {
        var yard = new Yard(Sites.Bays, [new(new(2.5, 5.2, Math.PI / 2), "3.0.0", Type: Sites.Tug)]);
        yard.Send(0, 8, 1.5);

        yard.Arrive();

        var edge = yard.Orders.First()["edges"][0];
        Assert.Equal((3.141592, 0.3), ((double)edge["orientation"], (double)edge["maximumSpeed"]));
    }

    [Fact]
    public void Space_is_freed_only_on_the_vehicles_word()
    {
        var yard = new Yard(Sites.Aisle, [new(new(3, 2.5)), new(new(1, 2.5))]);
        yard.Send(0, 12, 1);
        yard.Send(1, 12, 4);
        yard.RunUntil(() => yard.First.X > 5.5);
        yard.First.CutOffUntil = yard.Time + 60;
        var lastWord = yard.First.Word.Pose.Value.X;

        yard.Pass(59);

        Assert.True(yard.First.X > lastWord + 0.5 && yard.Members[1].X < lastWord - 0.5);
        Assert.Equal("it has sent no state for over 35 s", yard.ReportOf().Reason);
        yard.Arrive();
    }

    [Fact]
    public void A_vehicle_off_its_route_keeps_its_space_until_it_has_cancelled()
    {
        var yard = UnderWay(Reporting.Always);
        yard.First.Vehicle.Motion.Pose = new Pose(yard.First.X, 1.4);
        yard.First.Vehicle.Stall(20);
        yard.First.Tamper = (topic, body) => (topic == "instantActions" ? body["actions"][0] : new JsonObject())["actionType"] = "stateRequest";

        yard.Pass(10);

        Assert.False(yard.Planner.Coordinator.Robots["agv0"].IsAtEndOfReleasedPart);
        yard.First.Tamper = null;
        yard.Arrive();
        Assert.Contains("cancelOrder", yard.InstantActions);
    }

    [Fact]
    public void A_vehicle_that_is_driven_off_by_hand_goes_on_from_there()
    {
        var yard = UnderWay(Reporting.Always);
        yard.First.Vehicle.Switch("MANUAL");
        yard.First.Vehicle.Motion.Pose = new Pose(3, 4);
        yard.Pass(1);
        var sent = yard.Orders.Count() + yard.InstantActions.Count();

        yard.Pass(40);

        Assert.Equal((RobotState.Held, "its operating mode is 'MANUAL'"), (yard.ReportOf().State, yard.ReportOf().Reason));
        Assert.Equal(sent, yard.Orders.Count() + yard.InstantActions.Count());
        yard.First.Vehicle.Switch("AUTOMATIC");
        yard.Arrive();
    }

    [Theory]
    [InlineData("stop", "its emergency stop is active ('MANUAL')")]
    [InlineData("fatal", "it reports a fatal error: motorFault: left wheel\\x0ahot")]
    [InlineData("will", "its connection to the broker is 'CONNECTIONBROKEN'")]
    [InlineData("rejection", "it rejected its order: VALIDATION_FAILURE")]
    [InlineData("button", "it was paused at the vehicle; resume it there")]
    [InlineData("map", "it is on the map 'upstairs', and its map_id in the site file is 'map'")]
    public void A_fault_holds_the_robot_in_the_vehicles_words_until_it_is_mended(string fault, string reason)
    {
        var yard = UnderWay(Reporting.Always);
        var (member, vehicle) = (yard.First, yard.First.Vehicle);
        Action harm = fault switch
        {
            "stop" => () => vehicle.IsStopped = true,
            "fatal" => () => vehicle.Report(new VehicleError("motorFault", "FATAL", "left wheel\nhot", null, null, null)),
            "button" => () => vehicle.IsPaused = true,
            "map" => () => member.Tamper = (_, body) => (body["agvPosition"] ?? new JsonObject())["mapId"] = "upstairs",
            "rejection" => () => member.Tamper = (topic, body) => (topic == "order" ? body["nodes"][0] : new JsonObject())["sequenceId"] = 1000,
            _ => () => member.Driver.Watch.Hear("connection", vehicle.Farewell(), isRetained: false, yard.Time),
        };
        harm();
        member.CutOffUntil = fault == "will" ? yard.Time + 3 : 0;

        yard.RunUntil(() => yard.ReportOf() is { State: RobotState.Held } report && report.Reason == reason, 3);

        member.Tamper = null;
        vehicle.IsStopped = vehicle.IsPaused = false;
        vehicle.Errors.Clear();
        yard.Arrive();
    }

    [Fact]
    public void A_vehicle_that_says_that_it_drives_and_only_jitters_is_held()
    {
        var yard = UnderWay(Reporting.Always);
        var random = new Random(1);
        yard.First.Vehicle.Stall(100);
        yard.First.Tamper = (topic, body) =>
        {
            body["driving"] = true;
            (body["agvPosition"] ?? new JsonObject())["y"] = 1 + (0.01 * random.NextDouble());
        };

        yard.Pass(40);

        Assert.StartsWith("it has not moved", yard.ReportOf().Reason);
    }

    [Fact]
    public void A_cancelled_goal_leaves_the_vehicle_with_no_horizon()
    {
        var yard = UnderWay(Reporting.AtNodes);
        yard.Planner.Coordinator.Cancel("agv0");

        yard.Pass(15);

        Assert.Equal((RobotState.Idle, 0), (yard.ReportOf().State, yard.First.Vehicle.Ahead.Count));
        Assert.InRange(yard.First.X, 3, 7);
    }

    [Fact]
    public void The_factsheet_sets_the_fields_the_lengths_and_the_rate()
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        yard.First.Tamper = OnFactsheet(sheet =>
        {
            sheet["protocolFeatures"]["optionalParameters"] = JsonNode.Parse(
                """[{"parameter": "order.nodes.nodePosition.theta", "support": "SUPPORTED"}, {"parameter": "order.edges.length", "support": "REQUIRED"}]""");
            sheet["protocolLimits"] = JsonNode.Parse("""{"maxStringLens": {"idLen": 6}, "maxArrayLens": {"order.edges": 3}, "timing": {"minOrderInterval": 2.5}}""");
        });
        yard.Send(0, 10, 1);

        yard.Arrive();

        var times = yard.Orders.Select(order => (DateTime)order["timestamp"]).ToList();
        Assert.InRange(times.Zip(times.Skip(1), (before, after) => (after - before).TotalSeconds).Min(), 2.5, 4);
        Assert.Equal(3, yard.Orders.Max(order => order["edges"].AsArray().Count));
        Assert.All(yard.Orders, order => Assert.DoesNotMatch("allowedDeviation|maxSpeed|Id\":\"[0-9]{7}", order.ToJsonString()));
        Assert.All(yard.Orders.SelectMany(order => order["edges"].AsArray()), edge => Assert.NotNull(edge["length"]));
    }

    [Theory]
    [InlineData("physicalParameters", """{"length": 0.9, "width": 0.4}""", "its factsheet gives 0.9 m by 0.4 m, but it is planned for as 0.5 m by 0.5 m")]
    [InlineData("agvGeometry", """{"envelopes2d": [{"polygonPoints": [{"x": 0.24, "y": 0.32}]}]}""", "an envelope in its factsheet reaches 0.15 m beyond")]
    [InlineData("protocolFeatures", """{"optionalParameters": [{"parameter": "order.edges.corridor", "support": "REQUIRED"}]}""", "its factsheet requires 'corridor'")]
    public void A_vehicle_that_does_not_fit_its_type_gets_no_order(string part, string value, string reason)
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        yard.First.Tamper = OnFactsheet(sheet => sheet[part] = JsonNode.Parse(value));
        yard.Send(0, 10, 1);

        yard.Pass(10);

        Assert.StartsWith(reason, yard.ReportOf().Reason);
        Assert.Empty(yard.Orders);
    }

    [Fact]
    public void A_vehicle_that_ignores_orders_is_named()
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        yard.First.Tamper = (topic, body) => (topic == "state" ? body : new JsonObject())["orderId"] = "";
        yard.Send(0, 10, 1);

        yard.Pass(10);

        Assert.StartsWith("its state does not show the order", yard.ReportOf().Reason);
    }

    [Fact]
    public void A_vehicle_with_no_position_starts_from_the_place_that_it_names()
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1), Reporting: Reporting.Never, Horizon: 0)], places: [new("bay", new Pose(1, 1), true, PlaceKind.Station)]);
        yard.First.Tamper = (topic, body) => (topic == "state" && (string)body["orderId"] == "" ? body : new JsonObject())["lastNodeId"] = "bay";
        yard.Send(0, 10, 4);

        yard.Arrive();

        Assert.All(yard.Orders.SelectMany(order => order["nodes"].AsArray()), node => Assert.True((bool)node["released"]));
    }

    internal static Action<string, JsonNode> OnFactsheet(Action<JsonNode> change) => (topic, body) =>
    {
        if (topic == "factsheet")
            change(body);
    };

    private static Yard UnderWay(Reporting reporting)
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1), Reporting: reporting)]);
        yard.Send(0, 10, 1);
        yard.RunUntil(() => yard.First.X > 3);
        return yard;
    }
}

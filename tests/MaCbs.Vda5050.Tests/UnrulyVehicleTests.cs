using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Simulation.Tests;
using MaCbs.Vda5050.Protocol;
using static MaCbs.Vda5050.Tests.ProfileTests;

namespace MaCbs.Vda5050.Tests;

/// <summary>Vehicles that refuse, never finish, go too far, or are in a person's hands.</summary>
public class UnrulyVehicleTests
{
    [Fact]
    public void A_vehicle_in_manual_mode_is_sent_nothing()
    {
        var yard = UnderWay();
        yard.First.Tamper = OnTopic("state", state => state["operatingMode"] = "MANUAL");
        yard.First.Vehicle.Stall(100);
        yard.Pass(1);
        var sent = yard.InstantActions.Count();

        Pause(yard, true);
        yard.Pass(20);

        Assert.Equal(sent, yard.InstantActions.Count());
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void A_persons_pause_from_before_the_bridge_outlasts_a_pause_and_a_resume(bool followsOurs)
    {
        var yard = UnderWay();
        PauseAndResume(followsOurs);
        yard.First.Vehicle.IsPaused = true;
        yard.RestartBridge();

        PauseAndResume(true);

        Assert.True(yard.First.Vehicle.IsPaused);
        Assert.StartsWith("it was paused before the bridge started", yard.First.Word.Fault);
        yard.First.Vehicle.IsPaused = false;
        yard.Arrive();

        void PauseAndResume(bool pauses)
        {
            Pause(yard, pauses);
            yard.Pass(3);
            Pause(yard, false);
            yard.Pass(3);
        }
    }

    [Fact]
    public void A_refused_pause_is_told_and_the_order_is_cancelled()
    {
        var yard = UnderWay();
        yard.First.Vehicle.Inability = "startPause";

        Pause(yard, true);
        yard.Pass(10);

        Assert.InRange(yard.First.X, 3, 3.2);
        Assert.StartsWith("it refused startPause", yard.First.Driver.Remark);
        Pause(yard, false);
        yard.Arrive();
    }

    [Fact]
    public void A_warning_is_told_and_holds_nothing()
    {
        var yard = UnderWay();
        yard.First.Vehicle.Report(new VehicleError("lidar", "WARNING", "dirty lens", null, null, null));

        yard.Arrive();

        Assert.Equal("it reports lidar: dirty lens", yard.First.Driver.Remark);
    }

    [Theory]
    [InlineData("stateRequest", null)]
    [InlineData("beep", "it can take no order while its action 'beep' is 'WAITING'; end that at the vehicle")]
    public void An_endless_action_is_named_unless_it_is_only_a_request(string type, string? fault)
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        var endless = new JsonObject { ["actionId"] = "1", ["actionType"] = type, ["actionStatus"] = "WAITING" };
        yard.First.Tamper = OnTopic("state", state => state["actionStates"].AsArray().Add(endless.DeepClone()));
        yard.Send(0, 10, 1);

        yard.Pass(15);

        Assert.Equal((fault, fault is null), (yard.First.Word.Fault, yard.First.X > 2));
        yard.First.Tamper = null;
        yard.Arrive();
    }

    [Theory]
    [InlineData(nameof(Reporting.Always)), InlineData(nameof(Reporting.AtNodes))]
    public void A_vehicle_that_drives_its_horizon_is_stopped_and_gets_none_again(string reporting)
    {
        var yard = UnderWay(reporting: Enum.Parse<Reporting>(reporting));
        var ahead = yard.First.Vehicle.Ahead;
        var baseEnd = ahead.FindLast(node => node.IsReleased).Position.X;
        yard.First.Tamper = OnTopic("order", order => order["orderUpdateId"] = yard.First.Vehicle.Order.UpdateId);
        for (var index = 0; index < ahead.Count; index++)
            ahead[index] = ahead[index] with { IsReleased = true };

        yard.RunUntil(() => ahead is []);

        Assert.InRange(yard.First.X - baseEnd, 0, 1.1);
        Assert.Contains("cancelOrder", yard.InstantActions);
        Assert.Contains("it drove beyond its base", yard.First.Driver.Remark);
        var sent = yard.Orders.Count();
        yard.First.Tamper = null;
        yard.Arrive();
        var nodes = yard.Orders.Skip(sent).SelectMany(order => order["nodes"].AsArray());
        Assert.Equal([true], nodes.Select(node => (bool)node["released"]).Distinct());
    }

    [Theory]
    [InlineData(0, 230), InlineData(20, 20)]
    public void A_vehicle_whose_states_are_always_overdue_is_not_flooded(int limit, int most)
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        yard.First.Tamper = OnTopic("factsheet", sheet =>
        {
            sheet["protocolLimits"]["maxArrayLens"]["state.actionStates"] = limit;
            sheet["protocolLimits"]["timing"]["defaultStateInterval"] = 5;
        });
        yard.Pass(5);

        yard.Sleep(hours: 4);

        Assert.InRange(yard.InstantActions.Count(), 10, most);
    }

    [Fact]
    public void The_factsheet_sets_the_blocking_type_and_the_spelling()
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        yard.First.Tamper = OnTopic("factsheet", sheet => sheet["protocolFeatures"] = JsonNode.Parse("""
            {"agvActions": [{"actionType": "startPause", "blockingTypes": ["SOFT"]}],
             "optionalParameters": [{"parameter": "order.nodes.nodePosition.allowedDeviationXy",
                 "support": "SUPPORTED"}]}
            """));
        yard.Send(0, 10, 1);
        yard.Pass(5);

        Pause(yard, true);
        yard.Pass(1);

        var pause = yard.Traffic.Last(message => message.Topic == "instantActions").Body["actions"][0];
        Assert.Equal(("startPause", "SOFT"), ((string)pause["actionType"], (string)pause["blockingType"]));
        Assert.Equal(0.025, (double)yard.Orders.First()["nodes"][0]["nodePosition"]["allowedDeviationXy"]);
    }

    private static Action<string, JsonNode> OnTopic(string wanted, Action<JsonNode> change) => (topic, body) =>
    {
        if (topic == wanted)
            change(body);
    };
}

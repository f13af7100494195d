using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Simulation;
using MaCbs.Simulation.Tests;

namespace MaCbs.Vda5050.Tests;

public class WorkTests
{
    private static readonly Job Delivery = new("order-1",
    [
        new(null, new Pose(3, 1)) { Actions = [new("detectObject"), new("pick", """{"loadType": "EPAL", "height": 0.2}""")] },
        new(null, new Pose(6, 4)) { Actions = [new("drop")] },
    ]);

    internal static Yard PickAndDrop(string version, Action<Yard> whilePicking = null, Mishaps mishaps = null)
    {
        var yard = Picking(version, mishaps);
        whilePicking?.Invoke(yard);
        yard.RunUntil(() => JobOf(yard).State == JobState.Done);
        return yard;
    }

    [Theory]
    [InlineData("nothing")]
    [InlineData("bridge")]
    [InlineData("planner")]
    public void Each_action_is_done_once_whatever_restarts(string killed)
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var yard = PickAndDrop("3.0.0", Kill, Mishaps.Rough with { Seed = seed });

            Assert.Equal(["detectObject", "pick", "drop"], yard.First.Vehicle.Done);
            Assert.Contains(yard.Orders, order => order.ToJsonString().Contains("""[{"key":"loadType","value":"EPAL"},{"key":"height","value":0.2}]"""));
        }

        void Kill(Yard yard)
        {
            if (killed == "bridge")
                yard.RestartBridge();
            if (killed == "planner")
                yard.RestartPlanner();
        }
    }

    [Fact]
    public void An_action_that_fails_waits_for_a_person_and_only_it_is_tried_again()
    {
        var yard = Picking("2.1.0");
        yard.First.Vehicle.Inability = "pick";

        yard.Pass(20);

        Assert.Equal(Awaited.Decision, JobOf(yard).Awaits);
        Assert.Equal("agv0 has begun it, and its action failed: pick: no cause given", JobOf(yard).Reason);
        yard.First.Vehicle.Inability = null;
        yard.Planner.Jobs.Command("order-1", JobCommand.Resume);
        yard.RunUntil(() => JobOf(yard).State == JobState.Done);
        Assert.Equal(["detectObject", "pick", "drop"], yard.First.Vehicle.Done);
    }

    [Fact]
    public void Cancelling_a_job_cancels_its_action()
    {
        var yard = Picking("2.1.0");
        yard.Planner.Jobs.Command("order-1", JobCommand.Cancel);

        yard.Pass(10);

        Assert.Equal(["detectObject"], yard.First.Vehicle.Done);
        yard.Send(0, 1, 4);
        yard.Arrive();
    }

    [Fact]
    public void A_pause_stops_the_vehicle_at_once_and_resuming_lets_it_go_on()
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        yard.Send(0, 10, 1);
        yard.RunUntil(() => yard.First.X > 3);
        yard.Planner.Jobs.Set(new RobotSwitches("agv0") { IsPaused = true });

        yard.Pass(50);

        Assert.InRange(yard.First.X, 3, 3.1);
        yard.Planner.Jobs.Set(new RobotSwitches("agv0"));
        yard.Arrive();
    }

    [Fact]
    public void Resuming_leaves_alone_a_pause_that_a_person_began_at_the_vehicle()
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        yard.Send(0, 10, 1);
        yard.RunUntil(() => yard.First.X > 3);
        yard.First.Vehicle.IsPaused = true;
        yard.Pass(2);

        yard.Planner.Jobs.Set(new RobotSwitches("agv0") { IsPaused = true });
        yard.Pass(2);
        yard.Planner.Jobs.Set(new RobotSwitches("agv0"));
        yard.Pass(20);

        Assert.True(yard.First.Vehicle.IsPaused);
        yard.First.Vehicle.IsPaused = false;
        yard.Arrive();
    }

    [Fact]
    public void A_low_vehicle_starts_charging_at_the_charger_and_stops_before_it_leaves()
    {
        var type = new TypeSettings("cart") { Battery = new Battery(3600, 600) };
        var yard = new Yard(Sites.Hall, [new(new(1, 1), Type: type)], places: [new("plug", new Pose(5, 5), false, PlaceKind.Charger)]);
        var vehicle = yard.First.Vehicle;
        vehicle.Charge = 0.1;

        yard.RunUntil(() => vehicle.IsCharging);

        Assert.Equal(5, yard.First.X, 0.01);
        var unpluggedAt = yard.Time + 2;
        yard.First.Tamper = (topic, body) =>
        {
            if (topic == "instantActions" && yard.Time < unpluggedAt)
                body["actions"][0]["actionType"] = "stateRequest";
            if (topic == "state" && vehicle.IsCharging)
                body["actionStates"] = JsonNode.Parse("""[{"actionId": "1", "actionStatus": "RUNNING"}]""");
        };
        yard.Send(0, 1, 1);
        yard.Arrive();
        Assert.DoesNotContain(yard.Traffic, message => message.Topic == "state" && message.Body["errors"].AsArray().Count > 0);
    }

    [Fact]
    public void Charging_that_begins_late_is_ended_so_that_the_order_goes_on()
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1))]);
        yard.Send(0, 10, 1);
        yard.RunUntil(() => yard.First.X > 1.1);

        yard.First.Vehicle.Receive("instantActions", """{"actions": [{"actionType": "startCharging"}]}"""u8.ToArray());

        yard.Arrive(seconds: 30);
    }

    private static JobRecord JobOf(Yard yard) => yard.Planner.Jobs.Board.Find("order-1");

    private static Yard Picking(string version, Mishaps mishaps = null)
    {
        var yard = new Yard(Sites.Hall, [new(new(1, 1), version)], mishaps);
        yard.Planner.Submit(Delivery);
        yard.RunUntil(() => yard.First.Vehicle.Done is [_]);
        yard.Pass(0.5);
        return yard;
    }
}

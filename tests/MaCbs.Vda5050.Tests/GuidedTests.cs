using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Ros.Mapping;
using MaCbs.Simulation;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Simulation.Tests;
using static MaCbs.Vda5050.Tests.Plant;

namespace MaCbs.Vda5050.Tests;

/// <summary>Line-guided vehicles. The simulated one rejects whatever is not its layout's.</summary>
public class GuidedTests
{
    private static readonly LayoutAction Gate = new("openGate", "HARD", """{"gate": "north"}""");
    private static readonly LayoutAction Beep = new("beep", "NONE");

    private static readonly Job Delivery = new("order-1",
    [
        new(null, Spurs[1]) { Actions = [new("pick")] },
        new(null, Spurs[2]) { Actions = [new("drop")] },
    ]);

    /// <summary>A steered vehicle leaves a bay, drives round the oval past actions, and backs into another.</summary>
    internal static Yard Round(string version)
    {
        var layout = Oval().Drawn(
            node => node.Position == new Point(13, 5) ? node with { Actions = [Gate] } : node with { MapId = "hall" },
            edge => edge.Id == "e1" ? edge with { Actions = [Beep], MaxSpeed = 0.5 } : edge);
        var yard = new Yard(Floor, [Vehicle(Bays[0], Sites.Truck.On(layout), Reporting.AtNodes, version)]);
        Drive(yard, Bays[3]);
        return yard;
    }

    [Theory]
    [InlineData("2.0.0")]
    [InlineData("2.1.0")]
    [InlineData("3.0.0")]
    public void Orders_hold_the_layouts_edges_with_their_curves_gears_limits_and_actions(string version)
    {
        var yard = Round(version);

        var edges = Base(yard, "edges").ToDictionary(edge => (string)edge["edgeId"]);
        Assert.Equal(["e13", "e11", "e1", "e2", "e3", "e4", "e5", "e22", "e24"], edges.Keys);
        Assert.Equal(["e11", "e3", "e4", "e22"], edges.Keys.Where(id => edges[id]["trajectory"] is not null));
        Assert.Equal(["e22", "e24"], edges.Keys.Where(id => (double)edges[id]["orientation"] > 3));
        Assert.Equal(0.5, (double)edges["e1"][version == "3.0.0" ? "maximumSpeed" : "maxSpeed"]);
        Assert.Equal("hall", (string)Base(yard, "nodes").First()["nodePosition"]["mapId"]);
        Assert.Equal(["beep", "openGate"], yard.First.Vehicle.Done);
    }

    [Theory]
    [InlineData("nodes", "nodeId", "it has no node other")]
    [InlineData("edges", "edgeId", "it has no edge other")]
    public void The_simulated_vehicle_rejects_a_node_or_an_edge_that_is_not_its_layouts(
        string list, string key, string words)
    {
        var yard = Alone(Disc);
        yard.First.Tamper = (topic, body) => _ = topic == "order" ? body[list][0][key] = "other" : null;

        yard.Send(0, 7, 4);
        yard.RunUntil(() => yard.ReportOf().State == RobotState.Held);

        Assert.Contains(words, yard.ReportOf().Reason);
        Assert.Equal(Spurs[0], yard.First.Vehicle.Motion.Pose);
    }

    [Theory]
    [InlineData(5, 6, 0, "n0", "e0")]
    [InlineData(5, 6.02, Math.PI, "n1", "e1")]
    public void An_order_from_between_two_nodes_begins_at_the_one_behind_with_a_wide_deviation(
        double x, double y, double yaw, string node, string edge)
    {
        var yard = new Yard(Floor, [Vehicle(new Pose(x, y, yaw), Disc.On(Comb().Drawn()), Reporting.AtNodes)]);

        Drive(yard, Spurs[1]);

        var order = yard.Orders.First();
        Assert.Equal((node, edge), ((string)order["nodes"][0]["nodeId"], (string)order["edges"][0]["edgeId"]));
        Assert.InRange((double)order["nodes"][0]["nodePosition"]["allowedDeviationXY"], 2, 2.1);
        Assert.DoesNotContain("cancelOrder", yard.InstantActions);
    }

    [Fact]
    public void A_vehicle_that_is_cancelled_on_a_curve_goes_on_along_it()
    {
        var yard = Alone(Tote);
        yard.Send(0, 10, 8, Up);
        yard.RunUntil(() => yard.First.X > 8);

        yard.Planner.Coordinator.Brake("agv0", HazardCause.Obstacle);
        yard.Arrive();

        Assert.Contains("cancelOrder", yard.InstantActions);
        Assert.Contains(yard.Orders, order => (double)order["nodes"][0]["nodePosition"]["allowedDeviationXY"] > 1);
        AssertAt(yard, Spurs[2]);
    }

    [Theory]
    [InlineData(Reporting.Always)]
    [InlineData(Reporting.Never)]
    internal void A_goals_heading_comes_with_its_node_so_a_vehicle_with_a_footprint_may_leave_and_return(
        Reporting reporting)
    {
        var yard = Alone(Tote, reporting);

        Drive(yard, Spurs[1] with { Yaw = 0 });
        Drive(yard, Spurs[1] with { Yaw = 2 });

        Assert.DoesNotContain(yard.Orders, order => order["edges"].AsArray().Count == 0);
    }

    [Theory]
    [InlineData(Reporting.Always)]
    [InlineData(Reporting.Never)]
    internal void A_round_vehicle_is_turned_by_an_order_of_its_node_alone(Reporting reporting)
    {
        var yard = Alone(Disc, reporting);

        Drive(yard, Spurs[0] with { Yaw = 0 });

        Assert.Single(Assert.Single(yard.Orders)["nodes"].AsArray());
    }

    [Theory]
    [InlineData("ignores")]
    [InlineData("rejects")]
    public void A_vehicle_that_does_not_turn_on_such_an_order_is_named_and_takes_the_next_goal(string answer)
    {
        var yard = Alone(Disc);
        yard.First.Tamper = (topic, body) =>
        {
            if (topic == "order" && answer == "ignores")
                body["nodes"][0]["nodePosition"].AsObject().Remove("theta");
            else if (topic == "order")
                body["nodes"][0]["nodeId"] = "other";
        };

        yard.Send(0, 3, 8, 0);
        yard.Pass(3);

        Assert.Contains("has not turned", yard.First.Driver.Remark);
        Assert.Null(yard.First.Word.Fault);
        yard.First.Tamper = null;
        Drive(yard, Spurs[1]);
    }

    [Fact]
    public void Half_a_turn_takes_the_whole_circle_since_an_order_cannot_say_which_way_round()
    {
        var type = (Tote with { Outline = Sites.Box(1, 0.2, 0.2) }).On(Comb().Drawn()).With(new FleetOptions());
        var beside = Motion.Standing(new Pose(0, -1), type);

        bool Meets(double angle) => OwnTurn.Steps(default, angle).Prepend(default).Zip(OwnTurn.Steps(default, angle))
            .Any(step => new Motion(new Curve(step.First, step.Second, Gear.Turn), type).ConflictsWith(beside));

        Assert.False(Meets(Up));
        Assert.False(Meets(2.9));
        Assert.True(Meets(3.1));
    }

    [Fact]
    public void The_bridge_gets_a_layout_from_the_planner_as_it_is()
    {
        var layout = Oval().Drawn(node => node with { MapId = "hall", Actions = [Gate] }, edge =>
            edge with { SpeedShare = 0.5, Actions = [Beep] });
        var type = Disc.On(layout);
        var site = new Site([type], [new("agv0", type, Vehicle(default, type).Settings(0))], Places(Bays), [])
        {
            Text = "types: {disc: {layout: plant.json, line_guided: true}}\nrobots: {agv0: {type: disc}}",
        };

        var copy = site.ToMessage().ToSite();

        Assert.True(copy.TypeOf("agv0").IsLineGuided);
        Assert.Equal(Bays[1].Position, copy.FindPlace("place1").Pose.Position);
        Assert.Equal(Facts(layout), Facts(copy.TypeOf("agv0").Layout));

        static IEnumerable<string> Facts(Layout layout) => layout.Edges.Select(edge => string.Join(' ', [
            edge.Id, edge.Gear, edge.AllowsRotation, edge.SpeedFor(1),
            edge.Actions[0], Math.Round(edge.Way[0].Bend, 9), edge.Way[0].Chord,
            edge.Trajectory?.Degree, .. edge.Trajectory?.Knots ?? [], .. edge.Trajectory?.ControlPoints ?? [],
            layout.Nodes[edge.From].Id, layout.Nodes[edge.To].Position,
            layout.Nodes[edge.To].MapId, layout.Nodes[edge.To].Actions[0]]));
    }

    [Fact]
    public void A_vehicle_with_no_position_is_placed_by_its_last_node_also_by_a_new_bridge()
    {
        var yard = Alone(Tote, Reporting.Never);
        yard.Send(0, 14, 4, -Up);
        yard.RunUntil(() => yard.First.X > 8);

        yard.RestartBridge();
        yard.Arrive();

        AssertAt(yard, Spurs[3]);
        Assert.DoesNotContain(yard.Traffic, message => message.Body["agvPosition"] is not null);
    }

    [Fact]
    public void A_vehicle_with_no_position_that_is_cancelled_is_found_at_its_next_node()
    {
        var yard = Alone(Tote, Reporting.Never);
        yard.Send(0, 10, 8, Up);
        yard.RunUntil(() => yard.First.X > 8);

        yard.Planner.Coordinator.Brake("agv0", HazardCause.Obstacle);
        yard.Arrive();

        Assert.Contains("cancelOrder", yard.InstantActions);
        AssertAt(yard, Spurs[2]);
    }

    [Fact]
    public void A_vehicle_that_names_an_unknown_node_keeps_its_released_space()
    {
        var yard = Alone(Disc, Reporting.Never);
        yard.Send(0, 3, 6);
        yard.RunUntil(() => yard.First.Vehicle.IsDriving);

        yard.First.Tamper = (topic, body) => _ = topic == "state" ? body["lastNodeId"] = "other" : null;
        yard.Pass(20);

        Assert.False(yard.First.Vehicle.HasOrder);
        Assert.True(yard.First.Word.IsCommitted);
    }

    [Theory]
    [InlineData(7, "it gives no position, and could face several ways at the node 'n1'")]
    [InlineData(5, "it gives no position, and its last node '' is no node of its layout")]
    public void A_vehicle_that_its_last_node_does_not_place_is_held(double x, string reason)
    {
        var yard = new Yard(Floor, [Vehicle(new Pose(x, 6), Tote.On(Comb().Drawn()), Reporting.Never)]);

        yard.Pass(2);

        Assert.Null(yard.First.Word.Pose);
        Assert.StartsWith(reason, yard.First.Word.Fault);
    }

    [Theory]
    [InlineData("nothing")]
    [InlineData("bridge")]
    [InlineData("planner")]
    public void Required_actions_are_done_once_for_each_visit_and_before_a_jobs(string killed)
    {
        for (var seed = 0; seed < 4; seed++)
        {
            var layout =
                Comb().Drawn(node => node.Position == Spurs[1].Position ? node with { Actions = [Beep, Gate] } : node);
            var yard = new Yard(Floor, [Vehicle(Spurs[0], Disc.On(layout))], Mishaps.Rough with { Seed = seed });
            yard.Planner.Submit(Delivery);
            yard.RunUntil(() => yard.First.Vehicle.Done.Contains("beep"));

            if (killed == "bridge")
                yard.RestartBridge();
            if (killed == "planner")
                yard.RestartPlanner();
            yard.RunUntil(() => yard.First.Vehicle.Done.Contains("drop"));

            Assert.Equal(["beep", "openGate", "pick", "drop"], yard.First.Vehicle.Done);
        }
    }

    [Fact]
    public void A_vehicle_stays_at_a_node_until_its_blocking_action_has_succeeded()
    {
        var yard = PastGate();
        yard.First.Vehicle.Inability = "openGate";

        yard.Pass(30);
        yard.RestartBridge();
        yard.Pass(30);

        Assert.Equal(7, yard.First.X, 2);
        yard.RunUntil(() => yard.First.Driver.Remark?.StartsWith(
            "'openGate', which its layout requires", StringComparison.Ordinal) == true);
        yard.First.Vehicle.Inability = null;
        yard.Arrive();
        Assert.Equal(["openGate"], yard.First.Vehicle.Done);
    }

    [Fact]
    public void A_required_action_may_take_long()
    {
        var yard = PastGate();
        yard.RunUntil(() => yard.First.Vehicle.Actions.ContainsValue("RUNNING"));

        yard.First.Vehicle.Stall(60);
        yard.Pass(50);

        Assert.Null(yard.First.Word.Fault);
        Assert.Equal("it is doing 'openGate', which its layout requires here", yard.First.Driver.Remark);
        yard.Arrive();
        Assert.DoesNotContain("cancelOrder", yard.InstantActions);
    }

    [Fact]
    public void A_closed_edge_is_in_no_base_and_a_new_goal_needs_no_cancel()
    {
        var layout = Comb().TwoWay(new(3, 8), new(10, 8)).Drawn();
        var gate = Plant.Gate(layout, new(3, 8), new(10, 8)) with { IsClosed = true };
        var yard = new Yard(Floor, [Vehicle(Spurs[0], Disc.On(layout))], zones: [gate]);
        yard.Send(0, 10, 8);
        yard.RunUntil(() => yard.First.X > 3.5);

        Drive(yard, Spurs[1]);

        Assert.Equal(["e7", "e0", "e8"], Base(yard, "edges").Select(edge => (string)edge["edgeId"]));
        Assert.DoesNotContain("cancelOrder", yard.InstantActions);
    }

    [Fact]
    public void An_edge_that_is_drawn_over_a_node_is_not_taken_for_the_edges_there()
    {
        var sketch =
            new Sketch().OneWay(new(2, 6), new(4, 6)).OneWay(new(2, 6), new(6, 6)).OneWay(new(4, 6), new(4, 8));
        var yard = new Yard(Floor, [Vehicle(new Pose(2, 6), Disc.On(sketch.Drawn()))]);

        Drive(yard, new Pose(6, 6));

        Assert.Equal(["e1"], Base(yard, "edges").Select(edge => (string)edge["edgeId"]));
    }

    [Fact]
    public void An_edge_of_no_length_is_sent_too()
    {
        var parts = new Sketch().OneWay(new(2, 6), new(4, 6)).OneWay(new(5, 6), new(6, 6)).Layout;
        var twin = parts.Nodes[1] with { Id = "twin" };
        var onward = new Sketch().OneWay(new(4, 6), new(6, 6)).Layout.Edges[0] with { Id = "onward", From = 2, To = 3 };
        var layout = new Layout("twins", [parts.Nodes[0], parts.Nodes[1], twin, parts.Nodes[3]],
            [parts.Edges[0], new("link", 1, 2, []), onward]);
        var yard = new Yard(Floor, [Vehicle(new Pose(2, 6), Disc.On(layout))]);

        Drive(yard, new Pose(6, 6));

        Assert.Equal(["e0", "link", "onward"], Base(yard, "edges").Select(edge => (string)edge["edgeId"]));
    }

    [Theory]
    [InlineData(VehicleProfile.Vda5050Lib, "the edge 'e2' is curved, and no factsheet has said whether")]
    [InlineData(VehicleProfile.Isaac, "the edge 'e2' is curved, and its profile ignores edges")]
    internal void A_vehicle_that_may_cut_a_curve_is_not_sent_it(VehicleProfile stack, string reason)
    {
        var yard = new Yard(Floor, [Vehicle(Spurs[1], Disc.On(Comb().Drawn())) with { Stack = stack }]);

        yard.Send(0, 10, 8);
        yard.RunUntil(() => yard.ReportOf().State == RobotState.Held);

        Assert.Contains(reason, yard.ReportOf().Reason);
        Assert.DoesNotContain(yard.Edges, edge => (string)edge["edgeId"] == "e2");
    }

    private static Yard Alone(TypeSettings type, Reporting reporting = Reporting.Always) =>
        new(Floor, [Vehicle(Spurs[0], type.On(Comb().Drawn()), reporting)], places: Places(Spurs));

    private static Yard PastGate()
    {
        var layout = Comb().Drawn(node => node.Position == new Point(7, 6) ? node with { Actions = [Gate] } : node);
        var yard = new Yard(Floor, [Vehicle(Spurs[0], Disc.On(layout))]);
        yard.Send(0, 10, 8);
        return yard;
    }

    private static void Drive(Yard yard, Pose goal)
    {
        yard.Send(0, goal.X, goal.Y, goal.Yaw);
        yard.Pass(1);
        yard.Arrive();
        yard.Pass(2);
        AssertAt(yard, goal);
    }

    private static void AssertAt(Yard yard, Pose goal)
    {
        var pose = yard.First.Vehicle.Motion.Pose;
        Assert.InRange(pose.Position.DistanceTo(goal.Position), 0, 0.05);
        Assert.InRange(Pose.Turn(pose.Yaw, goal.Yaw), -0.1, 0.1);
    }

    /// <summary>The released nodes or edges of all orders, each once.</summary>
    private static IEnumerable<JsonNode> Base(Yard yard, string list) => yard.Orders
        .SelectMany(order => order[list].AsArray().Where(part => (bool)part["released"])
            .Select(part => (Order: order, Part: part)))
        .DistinctBy(each => ((string)each.Order["orderId"], (long)each.Part["sequenceId"]))
        .Select(each => each.Part);
}

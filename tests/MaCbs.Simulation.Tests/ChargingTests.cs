using MaCbs.Fleet;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Depot;

namespace MaCbs.Simulation.Tests;

/// <summary>No battery runs flat while a charger can be reached.</summary>
public class ChargingTests
{
    private static readonly TypeSettings Cell = new("cell") { Battery = new Battery(900, 60) };
    private static readonly Zone Door = Sites.Zone("door", 6, 2, 7, 3);
    private static readonly SitePlace Plug = Place("plug", 0.6, 0.6, PlaceKind.Charger);

    [Theory]
    [InlineData("door")]
    [InlineData("dead robot")]
    [InlineData("type")]
    [InlineData("dead charger")]
    public void A_robot_that_cannot_use_the_nearest_charger_takes_another(string cause)
    {
        var other = cause == "dead robot" ? Robot("other", 4.5, 2.5) : Robot("other", 12.4, 4.4);
        MissionRobot[] robots = [Robot("a", 3.4, 3.5, charge: 0.19), other];
        var near = Place("near", 5.4, 2.5, PlaceKind.Charger) with { Types = cause == "type" ? ["quick"] : null };
        SitePlace[] places = [near, Plug];
        var door = Sites.Zone("door", 4.2, 2, 4.8, 3) with { IsClosed = cause == "door" };
        var depot = new Depot(robots, SiteOf(robots, [Cell, Sites.Quick], places, door), Sites.Aisle);
        depot.Fleet.SwitchOff("other", 1e6);
        if (cause == "dead charger")
            depot.Fleet.BatteryOf("a").DeadChargers.Add(near.Pose.Position);

        depot.RunUntil(() => depot.Fleet.BatteryOf("a").Charge > 0.5, 200);

        Assert.True(depot.IsAt(0, "plug"));
    }

    [Fact]
    public void A_robot_whose_load_waits_for_a_door_charges_meanwhile_and_then_delivers()
    {
        MissionRobot[] robots = [Robot("a", 1, 4, charge: 0.5)];
        SitePlace[] places = [Place("west", 2.5, 4.4), Place("east", 11.4, 4.4), Plug];
        var depot = new Depot(robots, SiteOf(robots, [Cell], places, Door), Sites.Aisle);
        depot.Give(Job("j", "west", "east"));
        depot.RunUntil(() => depot["j"].Started is not null);

        depot.Fleet.Planner.SetZone("door", isClosed: true);
        depot.Pass(700);
        Assert.Equal("a cannot get to its next stop: the zone 'door' is closed", depot["j"].Reason);
        depot.Fleet.Planner.SetZone("door", isClosed: false);
        depot.Finish(60);

        Assert.InRange(depot.Fleet.LowestCharge.Value, 0.1, 0.5);
        Assert.Single(depot.History, change => change.Text == "reached stop 1");
    }

    [Fact]
    public void An_urgent_job_that_needs_most_of_a_battery_goes_before_small_ones()
    {
        var depot = new Depot([Robot("a", 1, 4.5, charge: 0.55)], [.. Stations, Plug], Cell);
        depot.Give(new Job("long", [new JobStop("shelf") { Dwell = 660 }]) { Priority = 9 }, Job("small", "bench"));

        depot.RunUntil(() => depot["long"].Started is not null, 100);

        Assert.Null(depot["small"].Started);
    }

    [Fact]
    public void Jobs_that_no_battery_can_finish_hide_no_other()
    {
        var depot = new Depot([Robot("a", 1, 4.5)], [.. Stations, Plug], Cell);
        depot.Give([.. Enumerable.Range(0, 60)
            .Select(index => new Job($"long{index}", [new JobStop("dock") { Dwell = 800 }]))]);

        depot.Give(Job("easy", "shelf"));
        depot.RunUntil(() => !depot["easy"].IsOpen, 30);

        Assert.Equal("no robot can do it: it takes longer than a battery lasts", depot["long0"].Reason);
    }

    [Fact]
    public void A_full_robot_that_an_operator_sent_to_the_charger_gives_it_up_when_it_is_needed()
    {
        var depot = new Depot([Robot("guest", 2, 0.6, charge: 0.7), Robot("b", 5, 3, charge: 0.5)], [Plug], Cell);
        depot.Fleet.Apply(new GoalEvent(0, "guest", Plug.Pose));

        depot.Pass(100);
        Assert.True(depot.IsAt(0, "plug"));
        depot.RunUntil(() => depot.IsAt(1, "plug"), 400);

        Assert.InRange(depot.Fleet.LowestCharge.Value, 0.1, 0.5);
    }

    [Theory]
    [InlineData(0.79)]
    [InlineData(0.5)]
    public void A_battery_that_tops_out_is_noticed_and_works(double ceiling)
    {
        var depot = new Depot([Robot("a", 1, 1, charge: 0.15)], [.. Stations, Plug], Cell);
        depot.Fleet.BatteryOf("a").Ceiling = ceiling;

        depot.Give(Job("j", "shelf"));
        depot.Finish(150);

        Assert.Equal(ceiling, depot.Fleet.Planner.Jobs.Member("a").ChargeWatch.Ceiling.Value, 0.01);
    }

    [Fact]
    public void A_robot_leaves_its_charger_at_the_threshold_of_its_type()
    {
        var type = Cell with { Battery = Cell.Battery with { TopUp = 0.3, Ready = 0.4 } };
        var depot = new Depot([Robot("a", 1, 1, charge: 0.15)], [.. Stations, Plug], type);

        depot.Give(Job("j", "shelf"));
        depot.RunUntil(() => depot["j"].Robot is not null);

        Assert.InRange(depot.Fleet.BatteryOf("a").Charge, 0.4, 0.43);
    }

    [Fact]
    public void Robots_take_turns_in_a_charging_room_that_holds_one()
    {
        MissionRobot[] robots =
            [.. Enumerable.Range(0, 3).Select(index => Robot($"r{index}", 5, 1 + (2 * index), charge: 0.5))];
        SitePlace[] places = [Plug, Place("other", 0.6, 3, PlaceKind.Charger), Place("bay", 0.6, 5, PlaceKind.Parking)];
        var room = Sites.Zone("room", 0, 0, 2, 6) with { Capacity = 1 };
        var depot = new Depot(robots, SiteOf(robots, [Cell, Cell, Cell], places, room), Sites.Hall);

        depot.Pass(1200);

        Assert.InRange(depot.Fleet.LowestCharge.Value, 0.1, 0.5);
    }
}

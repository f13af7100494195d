using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Search;
using static MaCbs.Simulation.Tests.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>Steered vehicles and approaches, crossed with the rest of a site.</summary>
public class SteeredSiteTests
{
    [Theory]
    [InlineData(1), InlineData(-1)]
    public void A_place_with_no_heading_gets_one_that_a_tugger_can_reach_and_leave(int direction)
    {
        var heading = direction > 0 ? 0 : Math.PI;
        MissionRobot[] robots = [new("tugger", new Pose(8, 1.5, heading), null, [])];
        SitePlace[] places = [Depot.Place("a", 14.5, 5), Depot.Place("b", 8, 8.5), Depot.Place("c", 1.5, 5)];
        var zone = Zone("south", 6, 0, 10, 3) with { OneWay = heading };
        var depot = new Depot(robots, Depot.SiteOf(robots, [Tugger], places, zone), Ring);

        depot.Give(Depot.Job("round", "a", "b", "c"));
        depot.Finish();

        Assert.True(depot.IsAt(0, "c"));
    }

    [Fact]
    public void Random_places_can_all_be_reached_by_each_steered_type()
    {
        var planner = Planner(Ring, Of([Tugger, Truck]));

        List<Pose> poses = [.. new RandomPlaces(planner).Draw(new Random(1)).Take(4)];

        Assert.Equal(4, poses.Count);
        foreach (var terrain in planner.Terrains.InUse)
            Assert.All(poses.Zip(poses[1..]), trip => Assert.Null(Obstruction.OfTrip(trip.First, trip.Second, terrain)));
    }

    [Fact]
    public void Of_places_at_one_spot_a_robot_takes_the_approach_of_its_own()
    {
        var wide = Large with { SafetyMargin = 0.4 };
        var dock = new SitePlace("dock", new Pose(6, 3), HasYaw: true, PlaceKind.Station);
        SitePlace[] places =
        [
            dock with { Name = "pallet", Types = ["truck"], Approach = new(2, Gear.Reverse) },
            dock with { Name = "hatch", Types = ["quick"] },
            dock with { Types = ["large"], Approach = new(1, Gear.Forward) },
            dock with { Name = "beside", Pose = new Pose(6, 3.3), Approach = new(3, Gear.Forward) },
        ];
        var fleet = Of([Truck, Quick, wide]);
        var terrains = Planner(Hall, new Site(fleet.Types, fleet.Robots, places, [])).Terrains;

        Assert.Equal(8, terrains.Of("robot1").ApproachTo(dock.Pose).Value.From.X, 6);
        Assert.Null(terrains.Of("robot2").ApproachTo(dock.Pose));
        Assert.Equal(5, terrains.Of("robot3").ApproachTo(dock.Pose).Value.From.X, 6);
        Assert.Equal(3, terrains.Of("robot3").ApproachTo(places[3].Pose).Value.From.X, 6);
    }

    [Theory]
    [InlineData("tug", "truck"), InlineData("truck", "tug"), InlineData("truck", "wide"), InlineData("wide", "truck")]
    [InlineData("quick", "buggy"), InlineData("buggy", "quick"), InlineData("quick", "stopping"), InlineData("truck", "truck")]
    public void A_site_that_changes_how_a_robot_turns_can_be_loaded_anywhere_on_its_way(string before, string after)
    {
        TypeSettings[] types =
        [
            Tug, Truck, Quick, Buggy,
            Truck with { Name = "wide", MinTurningRadius = 1.6 },
            Quick with { Name = "stopping", MaxLateralAcceleration = 0 },
        ];
        var first = Planner(Ring, Of(types.Where(type => type.Name == before)));
        var second = Planner(Ring, Of(types.Where(type => type.Name == after)));
        var mission = new Mission([new("robot1", new Pose(11, 1.5, 0.5), new Pose(11, 8.5, Math.PI), [])], []);
        List<string> faults = [];
        for (var seconds = 0.5; seconds < 12; seconds += 1.3)
        {
            var fleet = new InProcessFleet(mission, first, new SearchOptions());
            var script = new MissionScript(mission);
            var referee = new Referee(Ring, second.Site, mission);
            fleet.OrderSent += order => faults.Add(CurveCheck.FaultOf(order) is { } f ? $"{seconds}: {f}" : null);
            PassUntil(seconds);

            fleet.Planner.Coordinator.UseBuilding(second);
            PassUntil(90);

            if (script.GoalsReached != 1)
                faults.Add($"{seconds}: {fleet.Reports.Single()} {fleet.Poses[0]}");

            void PassUntil(double time)
            {
                while (fleet.Time < time && script.GoalsReached == 0)
                {
                    script.Advance(fleet.Time, fleet.Poses).ForEach(fleet.Apply);
                    fleet.Advance();
                }
            }
        }
        Assert.True(faults.All(f => f is null), string.Join('\n', faults.Distinct().Take(8)));
    }
}

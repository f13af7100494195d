using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Depot;

namespace MaCbs.Simulation.Tests;

/// <summary>Small fleets whose work can be done, and which a planner that is not complete leaves standing.</summary>
public class StandstillTests
{
    [Theory]
    [InlineData(false, 0.56)]
    [InlineData(true, 1.27)]
    public void Two_robots_that_start_within_their_margins_part(bool areTugs, double metres)
    {
        MissionRobot[] robots = [Robot("back", 2, 2), Robot("front", 2 + metres, 2)];
        var type = areTugs ? Sites.Tug : null;
        var depot = new Depot(robots, [], type);

        Drive(depot, ("back", new(10, 2)), ("front", new(10, 4.5)));
    }

    [Fact]
    public void Nine_idle_robots_move_on_round_a_one_way_loop()
    {
        const string Loop = "............\n.##########.\n.##########.\n............";
        MissionRobot[] robots = [.. Enumerable.Range(0, 10).Select(robot => Robot($"robot{robot}", 0.5 + robot, 0.5))];
        Zone[] zones =
        [
            Sites.Zone("south", 1, 0, 11, 1) with { OneWay = 0 },
            Sites.Zone("north", 1, 3, 11, 4) with { OneWay = Math.PI },
        ];
        var depot = new Depot(robots, SiteOf(robots, new TypeSettings[robots.Length], [], zones), Loop);

        Drive(depot, ("robot0", new(5, 3.5, Math.PI)));
    }

    [Fact]
    public void A_robot_passes_two_doors_that_are_never_open_together()
    {
        MissionRobot[] robots = [Robot("robot", 1, 1)];
        Zone[] doors =
            [Sites.Zone("outer", 4.2, 2, 4.6, 3), Sites.Zone("inner", 8.4, 2, 8.8, 3) with { IsClosed = true }];
        var depot = new Depot(robots, SiteOf(robots, [null], [], doors), Sites.Aisle);
        depot.Fleet.Apply(new ZoneEvent(0, "outer", true));
        depot.Fleet.Apply(new GoalEvent(0, "robot", new Pose(12, 1)));
        depot.Pass(20);

        depot.Fleet.Apply(new ZoneEvent(0, "outer", false));
        depot.RunUntil(() => depot.PositionOf(0).X > 5, 30);
        depot.Fleet.Apply(new ZoneEvent(0, "outer", true));
        depot.Fleet.Apply(new ZoneEvent(0, "inner", false));

        Drive(depot, ("robot", new(12, 1)));
    }

    [Fact]
    public void A_long_idle_robot_with_no_bay_leaves_the_station_of_a_job()
    {
        const string Room = ".........\n.........\n.........\n.........";
        var type = new TypeSettings("long") { Outline = Sites.Box(1.2, 0.6, 0.35), MaxReverseSpeed = 0.3 };
        SitePlace[] places = [Place("press", 2, 2), Place("unused", 7, 2)];
        var depot = new Depot([Robot("idle", 1.8, 2), Robot("busy", 4.1, 2)], places, type, Room);

        depot.Give(Job("job", "press") with { Robot = "busy" });

        depot.RunUntil(() => depot.IsAt(1, "press"));
        depot.Finish();
    }

    [Fact]
    public void A_robot_that_is_parked_over_a_station_makes_way()
    {
        SitePlace[] places = [Place("bay", 3, 3, PlaceKind.Parking), Place("press", 3, 3.5)];
        var depot = new Depot([Robot("parked", 3, 3), Robot("busy", 8, 4)], places);
        depot.Pass(20);

        depot.Give(Job("job", "press") with { Robot = "busy" });

        depot.RunUntil(() => depot.IsAt(1, "press"));
        depot.Finish();
    }

    /// <summary>Gives goals to the first robots, and fails unless all get there with no contact.</summary>
    private static void Drive(Depot depot, params (string Robot, Pose Goal)[] goals)
    {
        foreach (var (robot, goal) in goals)
            depot.Fleet.Apply(new GoalEvent(0, robot, goal));
        depot.RunUntil(() =>
            goals.Index().All(each => depot.PositionOf(each.Index).DistanceTo(each.Item.Goal.Position) < 0.06));
    }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Search;
using static MaCbs.Simulation.Tests.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>Ordinary things that a site does with shapes and zones.</summary>
public class SiteScenarioTests
{
    private const double Up = Math.PI / 2;

    private Referee referee;

    [Fact]
    public void A_tug_backs_out_of_a_bay()
    {
        var run = Run(Bays, Of([Tug]), [Trip(1, new(2.5, 5.2, Up), new(8, 1, 0))]);

        Assert.True(run.Succeeded);
        Assert.InRange(referee.MetresReversed, 1.5, 4);
    }

    [Fact]
    public void One_that_may_not_reverse_is_told_which_turn_does_not_fit()
    {
        var run = Run(Bays, Of([Tug with { MaxReverseSpeed = 0 }]), [Trip(1, new(2.5, 5.2, Up), new(8, 1, 0))]);

        Assert.EndsWith(
            "it cannot turn at (2.50, 5.20), which has 0.50 m of room, 0.22 m less than the 0.72 m that its footprint and safety_margin sweep, "
                + "and it may not reverse, as max_reverse_speed is 0",
            run.Fleet.Reports.Single().Reason);
    }

    [Theory]
    [InlineData(0.5, 11, 0, "narrows to 1.00 m at")]
    [InlineData(0.3, 6.5, Up, "facing 1.57 rad, its footprint overlaps an obstacle by about 0.1")]
    public void A_gap_or_a_goal_that_does_not_fit_is_named(double aside, double x, double yaw, string reason)
    {
        var run = Run(Aisle, Of([Tug with { Outline = Box(0.6, 0.6, aside) }]), [Trip(1, new(2, 2.5), new(x, 2.5, yaw))]);

        Assert.Contains(reason, run.Fleet.Reports.Single().Reason);
    }

    [Fact]
    public void Long_robots_park_side_by_side_closer_than_their_circles()
    {
        var run = Run(Hall, Of([Tug, Tug, Tug]), [.. Enumerable.Range(1, 3).Select(robot => Trip(robot, new(2 * robot, 1.5), new(5 + (0.8 * robot), 5, Up)))]);

        Assert.True(run.Succeeded);
    }

    [Fact]
    public void Mixed_robots_reverse_their_order_in_a_dead_end()
    {
        const string DeadEnd = ".....#####\n.....#####\n..........\n.....#####\n.....#####";
        Pose[] slots = [new(6, 2.5), new(7.5, 2.5), new(9.1, 2.5)];

        var run = Run(DeadEnd, Of([Tug, Large, Quick]), [.. Enumerable.Range(0, 3).Select(index => Trip(index + 1, slots[index], slots[2 - index]))]);

        Assert.True(run.Succeeded);
    }

    [Fact]
    public void A_disc_reverses_where_that_is_quicker()
    {
        var run = Run(Hall, Of([Large]), [Trip(1, new(5, 3), new(4, 3))]);

        Assert.InRange(referee.MetresReversed, 0.95, 1.05);
        Assert.InRange(run.Fleet.Time, 0, 5);
    }

    [Fact]
    public void A_robot_that_is_found_askew_in_an_aisle_drives_on()
    {
        Assert.True(Run(Aisle, Of([Tug]), [Trip(1, new(6.5, 2.6, 0.11), new(11, 1, Up))]).Succeeded);
    }

    [Fact]
    public void An_idle_robot_leaves_a_zone_that_closes_and_returns_when_it_opens()
    {
        var outside = 0.0;
        ZoneEvent[] events = [new(5, "lift", true), new(40, "lift", false)];

        var run = Run(Hall, Of([null], Zone("lift", 4, 2, 6, 4)), [Trip(1, new(5.3, 3), new(5.3, 3))], events, fleet =>
            outside += fleet.Poses[0] is { X: > 4 and < 6, Y: > 2 and < 4 } ? 0 : 0.04);

        Assert.InRange(outside, 28, 40);
        Assert.InRange(run.Fleet.Poses[0].X, 5.25, 5.35);
    }

    [Fact]
    public void A_robot_waits_at_a_closed_door_with_its_body_clear_and_says_so()
    {
        RobotReport waiting = null;
        var door = Zone("door", 6, 2, 7, 3) with { IsClosed = true };

        var run = Run(Aisle, Of([Tug], door), [Trip(1, new(1, 1), new(11, 1))], [new ZoneEvent(30, "door", false)], fleet =>
            waiting = fleet.Time < 30 ? fleet.Reports.Single() : waiting);

        Assert.True(run.Succeeded);
        Assert.Equal("the zone 'door' is closed; waiting for it to open", waiting.Reason);
        Assert.InRange(waiting.Pose.Value.X, 2.5, 5.4);
    }

    [Fact]
    public void Robots_that_start_in_a_zone_beyond_its_capacity_all_get_out()
    {
        var site = Of([null, null, null], Zone("cell", 3, 1, 7, 5) with { Capacity = 1 });

        var run = Run(Hall, site, [.. Enumerable.Range(1, 3).Select(robot => Trip(robot, new(5, 1 + robot), new(10, 1.5 * robot)))], allowsFaults: true);

        Assert.True(run.Succeeded);
    }

    [Fact]
    public void Nobody_enters_a_zone_without_waiting_behind_a_robot_that_stalls_in_it()
    {
        var site = Of([null, null], Zone("aisle", 4, 2, 9, 3) with { NoWaiting = true });
        var farthest = 0.0;

        var run = Run(Aisle, site, [Trip(1, new(3, 2.5), new(12, 1)), Trip(2, new(1, 2.5), new(12, 4))], [new StallEvent(9, "robot1", 40)], fleet =>
            farthest = fleet.Time < 49 ? Math.Max(farthest, fleet.Poses[1].X) : farthest);

        Assert.True(run.Succeeded);
        Assert.InRange(farthest, 1, 4);
    }

    [Fact]
    public void Two_stations_in_a_zone_for_one_robot_are_both_served()
    {
        var site = Of([null, Quick], Zone("cell", 4, 1, 8, 5) with { Capacity = 1 });

        Assert.True(Run(Hall, site, [Trip(1, new(1, 1), new(6, 2)), Trip(2, new(1, 5), new(6, 4))]).Succeeded);
    }

    [Fact]
    public void A_speed_mask_slows_a_robot_by_its_share()
    {
        var mask = new SpeedMask(new OccupancyMap(1, 3, 2, new Pose(5, 0), new sbyte[] { 60, 60, 60 }));
        var fastest = 0.0;
        var last = 0.0;

        Run(Hall, Of([Quick]), [Trip(1, new(1, 3), new(11, 3))], mask: mask, onFrame: fleet =>
        {
            fastest = fleet.Poses[0].X is > 5 and < 7 ? Math.Max(fastest, (fleet.Poses[0].X - last) / 0.04) : fastest;
            last = fleet.Poses[0].X;
        });

        Assert.InRange(fastest, 0.45, 0.49);
    }

    [Fact]
    public void A_one_way_dead_end_is_found_and_a_loop_is_none()
    {
        var oneWay = Zone("aisle", 4, 0, 9, 3) with { OneWay = 0, Source = "site.yaml:7" };

        Assert.StartsWith("site.yaml:7: the one-way zone 'aisle' is a trap", SiteSurvey.FindTrap(Planner(Aisle, Of([], oneWay)).Terrains));
        Assert.Null(SiteSurvey.FindTrap(Planner(Loop, Of([], oneWay)).Terrains));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_one_shot_plan_takes_mixed_robots_past_each_other(int rule)
    {
        var zone = Zone("aisle", 4, 2, 9, 3) with { Capacity = rule == 1 ? 1 : null, NoWaiting = rule == 2, MaxSpeed = 0.3 };
        RobotTask[] tasks =
        [
            new("robot1", new(2, 2.5), new(11, 2.5, Up)),
            new("robot2", new(11, 2.5), new(2, 2.5, Up)),
            new("robot3", new(6.5, 2.5), rule == 0 ? new(6.5, 2.5) : new(1, 1)),
            new("robot4", new(1, 4.5), new(6, 0.5)),
        ];

        var plan = Planner(Aisle, Of([Tug, Forklift, Quick, null], zone)).Plan(tasks, new SearchOptions());

        Assert.Equal([null, null, null], plan.Robots.Take(3).Select(robot => robot.Rejection));
        Assert.Contains("inside an obstacle", plan.Robots[3].Rejection);
        Assert.Contains(plan.Robots[0].Manners, manner => manner.Gear == Gear.Turn);
        Assert.Contains(plan.Robots[0].Manners, manner => manner.Speed == 0.3);
    }

    private static MissionRobot Trip(int robot, Pose start, Pose goal) => new($"robot{robot}", start, goal, []);

    private FleetRun Run(
        string drawing,
        Site site,
        MissionRobot[] robots,
        MissionEvent[] events = null,
        Action<InProcessFleet> onFrame = null,
        SpeedMask mask = null,
        bool allowsFaults = false)
    {
        var planner = Planner(drawing, site, mask);
        var mission = new Mission(robots, events ?? []);
        var fleet = new InProcessFleet(mission, planner, new SearchOptions());
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), TimeSpan.FromSeconds(1));
        referee = new Referee(drawing, site, mission);
        run.Run(
            () =>
            {
                referee.Look(fleet);
                onFrame?.Invoke(fleet);
                Assert.True(fleet.Time < 1000, "The run does not end.");
            },
            CancellationToken.None);
        Assert.True(allowsFaults || referee.Faults.Count == 0, string.Join("; ", referee.Faults));
        return run;
    }
}

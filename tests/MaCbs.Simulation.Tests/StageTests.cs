using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.LowLevel;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>Trips that are planned in stages, as those of a large fleet are.</summary>
public class StageTests
{
    private static readonly Horizon Short = new(LeastRobots: 1, Lanes: 6, LeastSeconds: 8);
    private static readonly string Street = Rows(new string('.', 30), new string('.', 30));

    private readonly List<RobotOrder> orders = [];

    [Fact]
    public void A_robot_drives_through_its_stages_as_fast_as_along_a_whole_route()
    {
        MissionRobot[] robots = [Trip(1, new Pose(1, 0.5), new Pose(29, 0.5))];
        HashSet<RobotState> states = [];

        var staged = Run(Floors.Planner(Street), robots, Short, fleet =>
            states.UnionWith(fleet.Reports.Where(report => report.Pose?.X is > 2 and < 28).Select(report => report.State)));

        Assert.Equal([RobotState.Driving], states);
        Assert.All(orders, order => Assert.InRange(order[order.Waypoints.Count - 1].DistanceTo(order[0]), 0, 10));
        Assert.InRange(staged.Fleet.Time, 0, 1.02 * Run(Floors.Planner(Street), robots, Horizon.Usual).Fleet.Time);
    }

    [Fact]
    public void A_new_goal_in_every_round_keeps_no_robot_from_its_next_stage()
    {
        var planner = Floors.Planner(Rows(Street, new string('#', 30), Street));
        MissionRobot[] robots = [Trip(1, new Pose(1, 0.5), new Pose(29, 0.5)), new("robot2", new Pose(1, 4), null, [])];
        var undisturbed = Run(planner, robots, Short).Fleet.Time;
        var farthest = 0.0;

        Run(planner, robots, Short, fleet =>
        {
            if (fleet.Time > undisturbed)
                return;
            farthest = fleet.Poses[0].X;
            fleet.Apply(new GoalEvent(fleet.Time, "robot2", new Pose(2 + (fleet.Time / 4), 4)));
        });

        Assert.InRange(farthest, 28.5, 29.5);
    }

    [Fact]
    public void The_forecast_of_a_trip_counts_what_lies_beyond_its_stage()
    {
        double? forecast = null;

        var run = Run(Floors.Planner(Street), [Trip(1, new Pose(1, 0.5), new Pose(29, 0.5))], Short, fleet =>
            forecast ??= GoalForecast.Of(fleet.Planner.Coordinator.Robots["robot1"], fleet.Time).Seconds);

        Assert.InRange(forecast.Value, run.Fleet.Time - 3, run.Fleet.Time + 1);
    }

    [Fact]
    public void A_small_fleet_is_given_whole_routes()
    {
        Run(Floors.Planner(Street), [Trip(1, new Pose(1, 0.5), new Pose(29, 0.5))], Horizon.Usual);

        Assert.Equal(29, orders.Find(order => order.Waypoints.Count > 1).Waypoints[^1].Pose.X);
    }

    [Fact]
    public void Two_robots_never_meet_in_a_single_lane_that_is_longer_than_a_stage()
    {
        var walled = $"....{new string('#', 22)}....";
        var planner = Floors.Planner(Rows(walled, new string('.', 30), walled));
        MissionRobot[] robots = [Trip(1, new Pose(1, 0.5), new Pose(29, 0.5)), Trip(2, new Pose(29, 2.5), new Pose(1, 2.5))];

        Run(planner, robots, Short, fleet => Assert.InRange(fleet.Poses.Count(pose => pose.X is > 5 and < 25), 0, 1));
    }

    [Fact]
    public void A_robot_takes_the_long_way_round_robots_that_block_its_street_beyond_the_horizon()
    {
        var block = $"..{new string('#', 26)}..";
        var planner = Floors.Planner(Rows(Street, block, block, block, Street));
        MissionRobot[] robots =
        [
            Trip(1, new Pose(3, 0.5), new Pose(27, 0.5)),
            new("robot2", new Pose(20, 0.55), null, []),
            new("robot3", new Pose(20, 1.45), null, []),
        ];
        var highest = 0.0;

        Run(planner, robots, Short, fleet =>
        {
            fleet.SwitchOff("robot2", highest > 5 ? 0 : 1);
            fleet.SwitchOff("robot3", highest > 5 ? 0 : 1);
            highest = Math.Max(highest, fleet.Poses[0].Y);
        });

        Assert.True(highest > 5);
    }

    [Fact]
    public void A_robot_drives_up_to_a_zone_that_closes_beyond_its_stage_and_goes_on_when_it_opens()
    {
        var planner = Sites.Planner(Street, Sites.Of([null], Sites.Zone("door", 24, 0, 25, 2)));
        MissionEvent[] events = [new ZoneEvent(3, "door", IsClosed: true), new ZoneEvent(70, "door", IsClosed: false)];
        var farthest = 0.0;

        Run(planner, [Trip(1, new Pose(1, 0.5), new Pose(29, 0.5))], Short, fleet => farthest = fleet.Time < 70 ? fleet.Poses[0].X : farthest, events);

        Assert.InRange(farthest, 20, 24);
    }

    [Fact]
    public void A_robot_keeps_to_the_right_of_a_street_though_both_its_ends_are_on_the_left()
    {
        var rooms = $"..{new string('#', 26)}..";
        var planner = new FleetPlanner(Floors.Map(Rows(rooms, rooms, Street)), new FleetOptions { RobotRadius = 0.35 });

        Run(planner, [Trip(1, new Pose(1, 3.5), new Pose(29, 3.5))], Short, fleet =>
            Assert.True(fleet.Poses[0] is { X: < 10 or > 20 } or { Y: < 1 }));
    }

    [Fact]
    public void A_seed_repeats_the_run_of_a_large_fleet_on_any_number_of_threads()
    {
        var map = Floors.Map(Rows([.. Enumerable.Repeat(new string('.', 40), 40)]));
        var planner = new FleetPlanner(map, new FleetOptions());
        var mission = new EndlessGoals(planner, seed: 1, seconds: 0).Begin(Horizon.Usual.LeastRobots);

        Assert.Equal(Horizon.Usual.LeastRobots, mission.Robots.Count);
        Assert.Equal(PosesAfterStart(threads: 1), PosesAfterStart(threads: 4));

        IReadOnlyList<Pose> PosesAfterStart(int threads)
        {
            var search = new SearchOptions { Threads = threads };
            var fleet = new InProcessFleet(mission, planner, search);
            fleet.Planner.PlanningWorker.SecondsWorthThread = threads == 1 ? double.PositiveInfinity : 0;
            foreach (var robot in mission.Robots)
                fleet.Apply(new GoalEvent(0, robot.Name, robot.Goals.First()));
            while (fleet.Time < 3)
                fleet.Advance();
            Assert.NotEqual(mission.Robots.Select(robot => robot.Start), fleet.Poses);
            return fleet.Poses;
        }
    }

    private static string Rows(params string[] rows) => string.Join('\n', rows);

    private static MissionRobot Trip(int number, Pose start, Pose goal) => new($"robot{number}", start, goal, []);

    private FleetRun Run(
        FleetPlanner planner, MissionRobot[] robots, Horizon horizon, Action<InProcessFleet> onFrame = null, MissionEvent[] events = null)
    {
        var mission = new Mission(robots, events ?? []);
        var search = new SearchOptions();
        var fleet = new InProcessFleet(mission, planner, search) { Horizon = horizon };
        fleet.OrderSent += orders.Add;
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), search.TimeLimit);
        run.Run(() => onFrame?.Invoke(fleet), CancellationToken.None);
        Assert.True(run.Succeeded);
        return run;
    }
}

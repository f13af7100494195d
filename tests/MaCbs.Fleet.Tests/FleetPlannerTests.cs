using MaCbs.Search;

namespace MaCbs.Fleet.Tests;

/// <summary>A plan that breaks a promise comes back rejected, so each claim that robots are served is a claim of safety too.</summary>
public class FleetPlannerTests
{
    private static readonly SearchOptions Patient = new() { TimeLimit = TimeSpan.FromMinutes(1), Threads = 1 };
    private static readonly FleetPlanner Hall = new(Floorplans.Hall(10, 6), new FleetOptions());

    public static TheoryData<int> Seeds => Floorplans.Seeds(20);

    [Fact]
    public void A_lone_robot_turns_drives_straight_without_stopping_and_turns()
    {
        var route = Served(Hall, new RobotTask("A", new Pose(1, 1), new Pose(5, 4, 2)))[0].Waypoints;

        Assert.Equal(5, route.Count);
        Assert.All(route.Skip(1).SkipLast(1), waypoint => Assert.Equal(waypoint.Arrival, waypoint.Departure));
        Assert.Equal((2 / 1.5) + (5 / 0.5) + 0.5, route[^1].Departure, 6);
    }

    [Fact]
    public void Two_robots_swap_ends_of_a_corridor_by_using_its_alcove()
    {
        var plans = Served("""
            @@@@@.@@
            A......B
            """, goals: "BA");

        Assert.Contains(plans, plan => plan.Waypoints.Any(waypoint => waypoint.Pose.Y > 0.8));
    }

    [Fact]
    public void An_idle_robot_in_the_way_steps_aside_and_returns()
    {
        var plans = Served("""
            @@@@.@@@
            A..B...a
            """, goals: "aB");

        Assert.True(plans[1].Waypoints.Count > 2);
    }

    [Fact]
    public void An_idle_robot_that_can_be_passed_stays_still()
    {
        var plans = Served(Hall, Going("A", 1, 3, 9, 3), Going("B", 5, 3.1, 5, 3.1));

        Assert.Single(plans[1].Waypoints);
    }

    [Fact]
    public void Robots_whose_ways_stay_apart_wait_for_nobody()
    {
        var plans = Served("""
            A......a
            @@@@@@@.
            B......b
            """);

        Assert.All(plans.SelectMany(plan => plan.Waypoints), waypoint => Assert.Empty(waypoint.After));
    }

    [Fact]
    public void In_a_queue_each_robot_waits_only_for_the_one_ahead()
    {
        var plans = Served("ABC......abc");

        Assert.Equal(["B", "C", ""], plans.Select(plan => string.Concat(plan.Waypoints.SelectMany(waypoint => waypoint.After).Select(after => after.Robot).Distinct())));
    }

    [Fact]
    public void Robots_packed_closer_than_the_lanes_leave_a_corner_and_pack_into_another()
    {
        var plans = Served(Hall, [.. Enumerable.Range(0, 6).Select(i => (X: 0.3 + (i % 3 * 0.6), Y: 0.3 + (i / 3 * 0.6)))
            .Select((place, i) => Going($"r{i}", place.X, place.Y, 8.2 + place.X, 4.8 + place.Y))]);

        Assert.Equal(6, plans.Count);
    }

    [Fact]
    public void Robots_too_close_to_a_wall_or_to_each_other_drive_away()
    {
        var plans = Served(Hall, Going("A", 0.1, 3, 5, 1), Going("B", 4, 4, 9, 4), Going("C", 4.5, 4, 1, 5));

        Assert.True(plans[0].Waypoints[1].Pose.X >= 0.3 - 1e-6);
        Assert.All(plans, plan => Assert.InRange(plan.Waypoints[^1].Departure, 1, 20));
    }

    [Fact]
    public void A_corridor_one_coarse_cell_wide_is_driven()
    {
        var planner = new FleetPlanner(Floorplans.Of(5, 5, point => point.X > 4 || point.Y < 1, resolution: 1), new FleetOptions());

        Assert.InRange(Served(planner, Going("A", 0.5, 0.5, 4.5, 4.5))[0].Waypoints[^1].Arrival, 14, 19);
    }

    [Theory]
    [InlineData(1, 1, 5, 0.12, "goal (5.00, 0.12) is 0.12 m from an obstacle; robot_radius + safety_margin needs 0.30 m")]
    [InlineData(1, 1, 40, 2, "goal (40.00, 2.00) is off the map")]
    [InlineData(1, 1, 9, 3.4, "goal (9.00, 3.40) is 0.40 m from the goal of A; two robots need 0.60 m")]
    [InlineData(5, 3, double.NaN, 2, "goal (NaN, 2.00, 0.00) must be finite")]
    [InlineData(double.PositiveInfinity, 1, 2, 2, "start (Infinity, 1.00, 0.00) must be finite")]
    [InlineData(-1e308, 1e308, 2, 2, "start (-1E+308, 1E+308) is off the map")]
    public void A_robot_that_cannot_be_served_stays_put_with_the_cause_and_the_other_goes(double x, double y, double goalX, double goalY, string reason)
    {
        var plans = Hall.Plan([Going("A", 1, 3, 9, 3), Going("B", x, y, goalX, goalY)], Patient).Robots;

        Assert.Equal([null, reason], plans.Select(plan => plan.Rejection));
        Assert.Single(plans[1].Waypoints);
    }

    [Fact]
    public void A_goal_behind_a_wall_is_rejected_and_so_is_one_under_that_robot()
    {
        var (map, tasks) = Floorplans.Drawn("""
            A..B@a
            C..c@.
            """, goals: "aAc");

        var plans = new FleetPlanner(map, new FleetOptions()).Plan(tasks, Patient).Robots;

        Assert.StartsWith("no way from (0.40, 1.20) to goal (4.40, 1.20)", plans[0].Rejection);
        Assert.Contains("from A, which cannot move", plans[1].Rejection);
        Assert.Null(plans[2].Rejection);
    }

    [Fact]
    public void Robots_that_cannot_pass_each_other_do_not_stop_those_elsewhere()
    {
        var (map, tasks) = Floorplans.Drawn("""
            A...B
            @@@@@
            C...c
            """, goals: "BAc");

        var plans = new FleetPlanner(map, new FleetOptions()).Plan(tasks, Patient).Robots;

        Assert.Equal([false, false, true], plans.Select(plan => plan.Rejection is null));
        Assert.Contains("no room", plans[1].Rejection);
    }

    [Fact]
    public void A_cancelled_search_rejects_its_robots_and_says_so()
    {
        var plans = Hall.Plan([Going("A", 1, 3, 9, 3), Going("B", 9, 3, 1, 3)], Patient, new CancellationToken(canceled: true)).Robots;

        Assert.All(plans, plan => Assert.Equal("planning was cancelled", plan.Rejection));
    }

    [Fact]
    public void A_released_part_is_kept_and_a_robot_that_crosses_it_waits()
    {
        var (map, tasks) = Floorplans.Drawn("""
            @@@@B@@
            A.....a
            @@@@b@@
            """);
        Point[] released = [new(1.6, 1.2), new(2.8, 1.2), new(4.3, 1.2)];
        tasks[0] = tasks[0] with { Released = Floorplans.Through(released) };

        var plans = Served(new FleetPlanner(map, new FleetOptions()), tasks);

        Assert.Equal(released, plans[0].Waypoints.Skip(1).Take(3).Select(waypoint => waypoint.Pose.Position));
        Assert.Contains(plans[1].Waypoints.SelectMany(waypoint => waypoint.After), after => after is { Robot: "A", Waypoint: >= 3 });
    }

    [Fact]
    public void Others_go_round_all_of_a_held_robots_released_part()
    {
        var held = Going("A", 5, 1, 1, 1) with
        {
            Released = Floorplans.Through([new(5, 2.5), new(5, 4)]),
            HoldReason = "it is paused",
        };

        var plans = Hall.Plan([held, Going("B", 1, 2, 9, 2)], Patient).Robots;

        Assert.Equal(["is held at (5.00, 4.00): it is paused", null], plans.Select(plan => plan.Rejection));
        Assert.Equal(3, plans[0].Waypoints.Count);
        Assert.All(plans[1].Waypoints, waypoint => Assert.Empty(waypoint.After));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_fleets_are_served_in_short_moves_and_again_from_their_released_parts(int seed)
    {
        var random = new Random(seed);
        var map = Floorplans.Rooms(random).Map;
        var planner = new FleetPlanner(map, new FleetOptions());
        RobotTask[] tasks = [.. Floorplans.FreePoses(map, planner, random, 4).Zip(Floorplans.FreePoses(map, planner, random, 4))
            .Select((ends, i) => new RobotTask($"r{i}", ends.First, ends.Second))];

        var first = Served(planner, tasks);
        var second = Served(planner, [.. tasks.Select((task, i) => task with
        {
            Goal = tasks[(i + 1) % tasks.Length].Goal,
            Released = [.. first[i].Waypoints.Skip(1).Take(first[i].Waypoints.TakeWhile(waypoint => waypoint.After.Count == 0).Take(3).Count())
                .Select(waypoint => new ReleasedMove(waypoint.Pose, Manner.Plain))],
        })]);

        Assert.All(first.Concat(second).SelectMany(plan => plan.Waypoints.Zip(plan.Waypoints.Skip(1))),
            move => Assert.InRange(move.First.Pose.Position.DistanceTo(move.Second.Pose.Position), 0, 1.5 + 1e-6));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Poses_thrown_anywhere_never_make_an_invalid_plan(int seed)
    {
        var random = new Random(seed);
        var map = Floorplans.Cluttered(random);
        RobotTask[] tasks = [.. Enumerable.Range(0, 10).Select(i => new RobotTask($"r{i}", Floorplans.AnywhereOn(map, random), Floorplans.AnywhereOn(map, random)))];

        var plans = new FleetPlanner(map, new FleetOptions()).Plan(tasks, Patient).Robots;

        Assert.All(plans, plan => Assert.DoesNotContain("validation", plan.Rejection ?? ""));
        Assert.Contains(plans, plan => plan.Rejection is null);
    }

    private static RobotTask Going(string name, double x, double y, double goalX, double goalY) => new(name, new Pose(x, y), new Pose(goalX, goalY));

    private static IReadOnlyList<RobotPlan> Served(string drawing, string goals = null)
    {
        var (map, tasks) = Floorplans.Drawn(drawing, goals);
        return Served(new FleetPlanner(map, new FleetOptions()), tasks);
    }

    private static IReadOnlyList<RobotPlan> Served(FleetPlanner planner, params RobotTask[] tasks)
    {
        var plans = planner.Plan(tasks, Patient).Robots;
        Assert.All(plans, plan => Assert.Null(plan.Rejection));
        return plans;
    }
}

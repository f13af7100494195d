using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

public class CoordinatorTests
{
    private static readonly FleetPlanner TwoRooms = Floors.Planner(Floors.TwoRooms);
    private readonly Coordinator coordinator = new();
    private double time;

    [Fact]
    public void A_goal_waits_for_the_map_and_the_pose_and_says_which_is_missing()
    {
        coordinator.SetGoal("a", new Pose(8, 2.5));
        Assert.Null(coordinator.TakeRequest());
        Assert.Contains("map", coordinator.ReportOf("a").Reason);

        coordinator.UseBuilding(TwoRooms);
        Assert.Null(coordinator.TakeRequest());
        Assert.Equal("waiting for the robot's pose", coordinator.ReportOf("a").Reason);

        coordinator.Observe("a", new Pose(1, 2.5));
        Assert.NotNull(coordinator.TakeRequest());
    }

    [Fact]
    public void More_is_released_only_when_the_robot_is_seen_to_move()
    {
        var first = StartAcross();
        Assert.InRange(first.Released, 2, first.Waypoints.Count - 1);
        Assert.Empty(Orders());

        DriveTo("a", first.Waypoints[first.Released - 1].Pose);

        var second = Assert.Single(Orders());
        Assert.True(second.Revision == first.Revision && second.Released > first.Released);
    }

    [Fact]
    public void A_new_goal_never_takes_back_the_released_part()
    {
        var first = StartAcross();

        coordinator.SetGoal("a", new Pose(0.5, 0.5));
        var second = Search();

        Assert.True(second.Revision > first.Revision && second.Released >= first.Released);
        Assert.All(Enumerable.Range(0, first.Released), index => Assert.Equal(first[index], second[index]));
        Assert.Equal(new Point(0.5, 0.5), second[second.Waypoints.Count - 1]);
    }

    [Fact]
    public void A_cancelled_robot_ends_at_the_end_of_its_released_part()
    {
        var first = StartAcross();

        Assert.True(coordinator.Cancel("a"));

        var second = Search();
        Assert.Equal(first[first.Released - 1], second[second.Waypoints.Count - 1]);
        Assert.False(coordinator.Cancel("a"));
    }

    [Fact]
    public void A_robot_that_is_said_to_stand_elsewhere_starts_from_there()
    {
        StartAcross();

        coordinator.Place("a", new Pose(7, 1));

        Assert.Equal(new Point(7, 1), Search()[0]);
    }

    [Fact]
    public void A_route_through_a_robot_that_was_first_seen_during_the_search_is_not_used()
    {
        StartAcross();
        coordinator.SetGoal("a", new Pose(8, 4));
        var request = coordinator.TakeRequest();
        var reported = coordinator.LastSearch;

        coordinator.Observe("b", new Pose(4.5, 2.5));
        coordinator.Complete(request.Run(new SearchOptions()));

        Assert.False(coordinator.HasRoute("a"));
        Assert.Same(reported, coordinator.LastSearch);
        Assert.Equal(new GoalsServed(1, 0, 0, 0), coordinator.GoalsServed);
        Assert.Equal(["a", "b"], coordinator.TakeRequest().Snapshot.Robots.Select(robot => robot.Name));
    }

    [Fact]
    public void A_round_for_a_map_that_has_been_replaced_is_neither_reported_nor_counted()
    {
        coordinator.UseBuilding(TwoRooms);
        coordinator.Observe("a", new Pose(1, 2.5));
        coordinator.SetGoal("a", new Pose(8, 2.5));
        var update = coordinator.TakeRequest().Run(new SearchOptions());

        coordinator.UseBuilding(TwoRooms);
        coordinator.Complete(update);

        Assert.NotNull(update.Search);
        Assert.Equal((null, default), (coordinator.LastSearch, coordinator.GoalsServed));
    }

    [Fact]
    public void Taking_orders_releases_nothing()
    {
        var first = StartAcross();

        DriveTo("a", first.Waypoints[first.Released - 1].Pose);

        Assert.Empty(coordinator.TakeChangedOrders());
    }

    [Fact]
    public void Releases_go_on_during_a_search()
    {
        var first = StartAcross();
        coordinator.Observe("b", new Pose(8, 4.5));
        coordinator.SetGoal("b", new Pose(6, 4.5));
        Assert.NotNull(coordinator.TakeRequest());

        DriveTo("a", first.Waypoints[first.Released - 1].Pose);

        Assert.True(Assert.Single(Orders(), order => order.Robot == "a").Released > first.Released);
    }

    [Fact]
    public void An_outline_that_has_braked_just_beside_a_waypoint_with_barely_room_to_turn_still_leaves_it()
    {
        // It needs 0.425 m to turn, cannot reverse, and faces the wall at y = 0.
        var tote = new TypeSettings("a") { Outline = Sites.Box(0.28, 0.28, 0.25) };
        var down = new Stride(-Math.PI / 2, Manner.Plain);
        var goal = new Pose(2, 3, Math.PI / 2);
        coordinator.UseBuilding(Sites.Planner(Floors.TwoRooms, new Site([tote], [new SiteRobot("a", tote)], [], [])));
        coordinator.Restore(new RobotMemo("a", [new(2, 1.2), new(2, 0.43)], goal) { Strides = [down, down] });
        coordinator.Brake("a", HazardCause.OldRoute);

        for (var step = 0; step < 50; step++)
        {
            time += 0.1;
            coordinator.Tick(time);
            coordinator.Observe("a", new Pose(2, 0.42, down.Heading));
            Orders();
        }

        Assert.Null(coordinator.Robots["a"].Hazard);
        Assert.Equal(goal.Position, Search().Waypoints[^1].Pose.Position);
    }

    [Fact]
    public void Two_poses_just_off_a_route_with_a_silence_between_them_give_up_no_released_part()
    {
        StartAcross();
        var released = coordinator.Memos[0].Space;
        var aside = new Pose(1, 2.555);

        coordinator.Observe("a", aside);
        for (var step = 0; step < 100; step++)
        {
            time += 0.1;
            coordinator.Tick(time);
        }
        coordinator.Observe("a", aside);

        Assert.True(released.Count > 1);
        Assert.Equal(released, coordinator.Memos[0].Space);
    }

    private List<RobotOrder> Orders()
    {
        coordinator.Release();
        return coordinator.TakeChangedOrders();
    }

    private void DriveTo(string robot, Pose to)
    {
        var way = new Segment(coordinator.ReportOf(robot).Pose.Value.Position, to.Position);
        for (var step = 1; step <= 100; step++)
        {
            coordinator.Tick(time += 0.1);
            coordinator.Observe(robot, to with { X = way.At(step / 100.0).X, Y = way.At(step / 100.0).Y });
        }
    }

    private RobotOrder StartAcross()
    {
        coordinator.UseBuilding(TwoRooms);
        coordinator.Observe("a", new Pose(1, 2.5));
        coordinator.SetGoal("a", new Pose(8, 2.5));
        return Search();
    }

    private RobotOrder Search()
    {
        coordinator.Complete(coordinator.TakeRequest().Run(new SearchOptions { TimeLimit = TimeSpan.FromSeconds(20) }));
        return Assert.Single(Orders(), order => order.Robot == "a");
    }
}

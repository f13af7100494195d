using MaCbs.Fleet;
using MaCbs.Fleet.Coordination;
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

        coordinator.UsePlanner(TwoRooms);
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
        Assert.Empty(coordinator.TakeChangedOrders());

        DriveTo("a", first.Waypoints[first.Released - 1].Pose);

        var second = Assert.Single(coordinator.TakeChangedOrders());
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
    public void A_search_that_began_before_a_robot_was_first_seen_is_not_used()
    {
        StartAcross();
        coordinator.SetGoal("a", new Pose(8, 4));
        var request = coordinator.TakeRequest();

        coordinator.Observe("b", new Pose(6, 3));
        coordinator.Complete(request.Run(new SearchOptions()));

        Assert.Empty(coordinator.TakeChangedOrders());
        Assert.Equal(["b", "a"], coordinator.TakeRequest().Tasks.Select(task => task.Task.Name));
    }

    [Theory]
    [InlineData(new[] { 0, 0, 0.7, 0.07, 0.75, 0, 0, 0 }, 3)]
    [InlineData(new[] { 0, 0, 0.13, 0, 0.13, 0, 0, 0 }, 3)]
    [InlineData(new[] { 0, 0, 0.08, 0, 0.04, 0.07, 0, 0 }, 2)]
    [InlineData(new[] { 0, 0, 0.7, 0, 0.7, 0.08, 0.7, 1 }, 4)]
    public void A_released_part_never_returns_onto_itself(double[] coordinates, int released)
    {
        var robot = new TrackedRobot("a");
        robot.Vigil.See(new Pose(0, 0), 0, 1);
        robot.Follow(new RobotOrder("a", 1, 0, [.. coordinates.Chunk(2).Select(xy => new Waypoint(new Pose(xy[0], xy[1]), 0, 0, []))], 1), 0.05);

        Assert.Equal(released, new ReleaseRule(new FleetOptions(), new Dictionary<string, TrackedRobot>()).Extend(robot, []).Released);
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
        coordinator.UsePlanner(TwoRooms);
        coordinator.Observe("a", new Pose(1, 2.5));
        coordinator.SetGoal("a", new Pose(8, 2.5));
        return Search();
    }

    private RobotOrder Search()
    {
        coordinator.Complete(coordinator.TakeRequest().Run(new SearchOptions { TimeLimit = TimeSpan.FromSeconds(20) }));
        return Assert.Single(coordinator.TakeChangedOrders(), order => order.Robot == "a");
    }
}

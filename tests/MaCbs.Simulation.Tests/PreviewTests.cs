using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Search;
using static MaCbs.Simulation.Tests.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>A dry run begins where the running fleet is, and keeps to its rules.</summary>
public class PreviewTests
{
    private static readonly SearchOptions Search = new() { TimeLimit = TimeSpan.FromSeconds(20), Threads = 1 };
    private static readonly Pose West = new(2, 2.5);
    private static readonly Pose East = new(11, 2.5);
    private readonly Coordinator coordinator = new();
    private readonly Dictionary<string, RobotOrder> orders = [];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_robot_begins_with_its_released_part_in_the_gear_that_it_was_given(bool isTyped)
    {
        Start(Aisle, isTyped ? Of([Tug]) : Site.Empty, new Pose(7.5, 2.5, 0.01), new Pose(1, 4));
        Send("robot1", West);
        var order = orders["robot1"];

        var plans = Preview("robot1", East);

        Assert.Equal([null, null], plans.Values.Select(plan => plan.Rejection));
        Assert.True(order.Released > 1);
        Assert.All(Enumerable.Range(0, order.Released - 1), move =>
        {
            Assert.Equal(order[move + 1], plans["robot1"].Waypoints[move + 1].Pose.Position);
            Assert.Equal(order.MannerOf(move).Gear, plans["robot1"].MoveFrom(move).Gear);
        });
        Assert.Equal(isTyped, order.Manners.Take(order.Released - 1).Any(manner => manner.Gear == Gear.Reverse));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_paused_robot_keeps_all_of_its_released_part_and_gets_no_route(bool isTyped)
    {
        Start(Hall, isTyped ? Of([Tug]) : Site.Empty, new Pose(6, 1.5, Math.PI / 2), new Pose(2, 1.5));
        Send("robot1", new Pose(6, 5, Math.PI / 2));
        coordinator.Hold("robot1", HoldCause.Paused);

        var plans = Preview("robot2", new Pose(10, 1.5));

        Assert.Null(plans["robot2"].Rejection);
        Assert.All(plans["robot2"].Waypoints, waypoint => Assert.Empty(waypoint.After));
        Assert.Equal(orders["robot1"].Released, plans["robot1"].Waypoints.Count);
        Assert.Contains("paused", Preview("robot1", East)["robot1"].Rejection);
    }

    [Fact]
    public void A_zone_counts_as_it_was_last_switched_and_an_open_one_costs_no_bound()
    {
        Start(Aisle, Of([], Zone("door", 6, 2, 7, 3)), West);
        Assert.True(coordinator.Preview([new("robot1", East, null)]).Run(Search).HasBound);

        coordinator.SetZone("door", isClosed: true);

        Assert.Equal("the zone 'door' is closed", Preview("robot1", East)["robot1"].Rejection);
    }

    [Fact]
    public void A_goal_that_is_sent_again_keeps_its_turn_and_a_new_one_comes_last()
    {
        Start(Hall, Site.Empty, new Pose(1, 1), new Pose(1, 3), new Pose(1, 5));
        Send("robot2", East);
        Send("robot1", East);

        Assert.Null(Preview("robot2", East)["robot2"].Rejection);
        Assert.Contains("the goal of robot2", Preview("robot1", East)["robot1"].Rejection);
        Assert.Contains("the goal of robot2", Preview("robot3", East)["robot3"].Rejection);
        Assert.Null(Preview("robot2", West)["robot1"].Rejection);
    }

    [Fact]
    public void A_robot_that_waits_for_its_goal_makes_way()
    {
        Start(Aisle, Site.Empty, new Pose(6.5, 2.5), West, new Pose(12, 4));
        coordinator.SetGoal("robot1", new Pose(12, 4));

        var plans = Preview("robot2", East);

        Assert.Null(plans["robot2"].Rejection);
        Assert.True(plans["robot1"].Waypoints.Count > 1);
    }

    private void Start(string drawing, Site site, params Pose[] poses)
    {
        coordinator.UseBuilding(Planner(drawing, site));
        foreach (var (index, pose) in poses.Index())
            coordinator.Observe($"robot{index + 1}", pose);
    }

    private void Send(string robot, Pose goal)
    {
        coordinator.SetGoal(robot, goal);
        coordinator.Complete(coordinator.TakeRequest().Run(Search));
        coordinator.Release();
        foreach (var order in coordinator.TakeChangedOrders())
            orders[order.Robot] = order;
    }

    private Dictionary<string, RobotPlan> Preview(string robot, Pose goal) =>
        coordinator.Preview([new(robot, goal, null)]).Run(Search).Robots.ToDictionary(plan => plan.Name);
}

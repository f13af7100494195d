using MaCbs.Fleet;
using MaCbs.Fleet.Execution;

namespace MaCbs.Simulation.Tests;

/// <summary>One robot and its order, with no coordinator.</summary>
public class OrderTests
{
    [Fact]
    public void A_robot_that_stops_beside_its_last_waypoint_within_the_margin_has_reached_it()
    {
        Waypoint[] route = [new(new Pose(0, 0), 0, 0, []), new(new Pose(1, 0), 0, 0, [])];
        var order = new RobotOrder("a", 1, 0, route, Released: 2);

        Assert.Equal((1, 0), (order.Progress(0, new Pose(1, 0.045), 0.05), order.Progress(0, new Pose(0.955, 0), 0.05)));
    }

    [Theory]
    [InlineData(1), InlineData(2), InlineData(3)]
    public void Under_pose_noise_the_follower_keeps_within_the_margin_and_stops_at_the_end_of_its_released_part(int seed)
    {
        var (random, robot) = (new Random(seed), new SimulatedRobot(new Pose(0, 0, seed), new FleetOptions()));
        Waypoint[] route = [.. new Pose[] { new(0, 0), new(1.5, 0), new(3, 0), new(3, 1), new(2, 2), new(0, 2) }.Select(pose => new Waypoint(pose, 0, 0, []))];
        var order = new RobotOrder("a", 1, 0, route, Released: 5);
        robot.Receive(order);

        for (var step = 0; step < 2000; step++)
        {
            robot.Step(new Mishaps { PoseNoise = 0.015 }.Blurred(robot.Pose, random));
            Assert.InRange(Enumerable.Range(0, 4).Min(move => order.MoveFrom(move).DistanceTo(robot.Pose.Position)), 0, 0.05);
        }

        Assert.InRange(robot.Pose.Position.DistanceTo(order[4]), 0, 0.035);
    }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>One robot and its order, with no coordinator.</summary>
public class OrderTests
{
    private static readonly FleetOptions Brisk = new() { Motion = new MotionLimits(0.8, 1, 1.5) };

    private static readonly RobotOrder RoundedAtTwoMetres =
        new("a", 1, 0, [new(new(0, 0), 0, 0, []), new(new(2, 0), 0, 0, []), new(new(2, 2), 0, 0, [])], 3)
        {
            Roundings = [new Rounding(1, 0.4)],
        };

    [Fact]
    public void A_robot_that_stops_beside_its_last_waypoint_within_the_margin_has_reached_it()
    {
        Waypoint[] route = [new(new Pose(0, 0), 0, 0, []), new(new Pose(1, 0), 0, 0, [])];
        var order = new RobotOrder("a", 1, 0, route, Released: 2);

        Assert.Equal((1, 0), (order.Progress(0, new Pose(1, 0.045), 0.05), order.Progress(0, new Pose(0.955, 0), 0.05)));
    }

    [Theory]
    [InlineData(0, 0), InlineData(-Math.PI / 2, 1)]
    public void An_outline_that_stands_short_of_a_turn_is_past_it_only_if_it_has_turned(double yaw, int reached)
    {
        Pose[] poses = [new(0, 0), new(0, 0, -Math.PI / 2), new(0, -1, -Math.PI / 2)];
        var order = new RobotOrder("a", 1, 0, [.. poses.Select(pose => new Waypoint(pose, 0, 0, []))], Released: 3)
        {
            Manners = [Manner.Plain with { Gear = Gear.Turn }, Manner.Plain],
        };

        Assert.Equal(reached, order.Progress(0, new Pose(-0.049, -0.015, yaw), 0.05));
    }

    [Fact]
    public void A_follower_that_has_turned_back_and_overruns_its_stop_does_not_drive_out_again()
    {
        Pose[] poses = [new(0, 0), new(1, 0, Math.PI), new(0.7, 0, Math.PI)];
        var follower = new Follower(Brisk);
        follower.Receive(new RobotOrder("a", 1, 0, [.. poses.Select(pose => new Waypoint(pose, 0, 0, []))], Released: 3));
        follower.Steer(new Pose(0.85, 0, Math.PI), 0.04);

        var commands = Enumerable.Range(0, 20).Select(_ => follower.Steer(new Pose(0.4, 0, Math.PI), 0.04)).ToList();

        Assert.Equal(default, commands[^1]);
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

    [Fact]
    public void Leave_that_comes_just_where_the_arc_begins_gives_only_an_arc_that_the_robot_can_slow_down_for()
    {
        var pose = new Pose(1.61, 0.002);

        var course = new Cornering().Round(RoundedAtTwoMetres, RobotType.Of(Brisk), pose, speed: 0.8);

        var arc = course.MannerOf(1);
        Assert.Equal(Math.PI / 2, arc.Bend, 1e-9);
        Assert.InRange(course[1].X - pose.X, ((0.8 * 0.8) - (arc.Speed * arc.Speed)) / 2, 0.39);
    }

    [Fact]
    public void A_disc_that_slips_off_its_arc_but_stays_inside_the_corner_drives_on()
    {
        var robot = new SimulatedRobot(new Pose(0, 0), Brisk);
        robot.Receive(RoundedAtTwoMetres);
        while (robot.Pose.Yaw < Math.PI / 4)
            robot.Step();

        // The planner sees it on its route here, and so would never send it another.
        var slip = new Point(0.06, -0.06);
        Assert.True(RoundedAtTwoMetres.IsOn(0, robot.Pose.Position + slip, Brisk.SafetyMargin));
        for (var step = 0; step < 600; step++)
            robot.Step(robot.Pose with { X = robot.Pose.X + slip.X, Y = robot.Pose.Y + slip.Y });

        Assert.InRange((robot.Pose.Position + slip).DistanceTo(new Point(2, 2)), 0, 0.01);
    }
}

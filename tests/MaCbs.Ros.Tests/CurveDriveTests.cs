using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Sites;
using MaCbs.Ros.Mapping;
using MaCbs.Search;
using MaCbs.Simulation;
using static MaCbs.Ros.Tests.CurvedOrders;

namespace MaCbs.Ros.Tests;

/// <summary><c>macbs follow</c> on arcs and rounded corners.</summary>
public sealed class CurveDriveTests
{
    private static readonly Point Centre = new(1.6, 0.4);
    private static readonly SearchOptions Search = new() { Threads = 1, TimeLimit = TimeSpan.FromMinutes(1) };

    public static TheoryData<string> Drives => ["cmd_vel", "nav2"];

    public static TheoryData<string, bool> DrivesAndShapes =>
        new() { { "cmd_vel", false }, { "cmd_vel", true }, { "nav2", false }, { "nav2", true } };

    [Theory, MemberData(nameof(DrivesAndShapes))]
    public void A_corner_is_driven_on_its_arc_with_no_stop_and_within_the_lateral_limit(string drive, bool hasShape)
    {
        using var robot = new FollowedRobot(default, drive);

        robot.Send(hasShape ? CartsCorner : Corner);
        robot.Drive(12);

        var onArc = robot.Trace.FindAll(each => each.Pose is { X: > 1.6, Y: < 0.4 });
        Assert.NotEmpty(onArc);
        Assert.All(onArc, each => Assert.Equal(0.4, each.Pose.Position.DistanceTo(Centre), 0.04));
        Assert.All(onArc, each => Assert.InRange(each.Speed, 0.35, Math.Sqrt(0.5 * 0.4)));
        Assert.InRange(robot.Pose.Position.DistanceTo(new Point(2, 2)), 0, 0.05);
    }

    [Theory, MemberData(nameof(Drives))]
    public void A_robot_whose_own_lateral_limit_is_0_stops_at_a_corner_that_it_may_round(string drive)
    {
        using var robot = new FollowedRobot(default, drive, "max_lateral_acceleration:=0");
        var gentle = Of(new(0, 0), new(2, 0, 0.3), new(4, 0.62, 0.3)) with { Roundings = [new(1, 0.8)] };

        robot.Send(gentle);
        robot.Drive(14);

        Assert.Contains(robot.Trace, each => each.Speed == 0 && each.Pose.Position.DistanceTo(gentle[1]) < 0.05);
        Assert.InRange(robot.Pose.Position.DistanceTo(gentle[2]), 0, 0.05);
    }

    [Theory, MemberData(nameof(DrivesAndShapes))]
    public void A_robot_that_is_paused_in_a_rounded_corner_stops_on_the_arc_and_goes_on_along_it(
        string drive, bool hasShape)
    {
        using var robot = new FollowedRobot(default, drive);
        var order = hasShape ? CartsCorner : Corner;
        robot.Send(order);
        robot.Drive(10, until: () => robot.Pose.X > 1.62);

        // Three quarters of the way through the two cuts.
        robot.Send(order.StoppingAt(new StoppingPoint(order.DriveFrom(1), new Point(2, 0.2))) with { Revision = 2 });
        robot.Drive(6);
        var stop = robot.Pose;
        robot.Send(order with { Revision = 3 });
        robot.Drive(8);

        Assert.InRange(stop.Position.DistanceTo(Centre + new Point(0, -0.4).Rotated(0.75 * Left)), 0, 0.06);
        Assert.All(
            robot.Trace.Where(each => each.Pose is { X: > 1.6, Y: < 0.4 }),
            each => Assert.Equal(0.4, each.Pose.Position.DistanceTo(Centre), 0.04));
        Assert.InRange(robot.Pose.Position.DistanceTo(new Point(2, 2)), 0, 0.05);
    }

    [Theory, MemberData(nameof(Drives))]
    public void A_steered_vehicle_drives_into_its_cusp_and_backs_out_of_it(string drive)
    {
        using var robot = new FollowedRobot(default, drive);

        robot.Send(Cusp);
        robot.Drive(25);

        Assert.InRange(robot.Trace.Max(each => each.Pose.Y), 0.98, 1.02);
        AssertSteeredAlong(Cusp, robot);
    }

    [Fact]
    public void A_long_steered_vehicle_with_a_margin_that_Nav2_cannot_keep_is_not_driven()
    {
        using var robot = new FollowedRobot(default, "nav2");
        var forks = new Fleet.Geometry.Outline(
            [new(1.15, 0.35), new(-0.35, 0.35), new(-0.35, -0.35), new(1.15, -0.35)]);

        robot.Send(Cusp with { Type = Forklift with { Outline = forks, Radius = forks.Radius } });
        robot.Drive(3);

        Assert.Equal(default, robot.Pose);
        Assert.Contains(robot.Log.Lines, line => line.Contains("a safety_margin of 0.29 m or more"));
    }

    [Theory, MemberData(nameof(Drives))]
    public void A_steered_vehicle_that_is_paused_on_an_arc_stops_there_and_goes_on(string drive)
    {
        using var robot = new FollowedRobot(default, drive);
        var stop = Cusp.CurveOf(1).At(0.6).Position;
        robot.Send(Cusp);
        robot.Drive(10, until: () => robot.Pose.X > 1.3);

        robot.Send(Cusp.StoppingAt(new StoppingPoint(1, stop)) with { Revision = 2 });
        robot.Drive(6);
        Assert.InRange(robot.Pose.Position.DistanceTo(stop), 0, 0.05);
        robot.Send(Cusp with { Revision = 3 });
        robot.Drive(20);

        AssertSteeredAlong(Cusp, robot);
    }

    [Theory, MemberData(nameof(Drives))]
    public void A_steered_vehicle_that_comes_in_askew_stops_at_its_goal_and_is_not_turned(string drive)
    {
        using var robot = new FollowedRobot(new Pose(0, 0, 0.3), drive);

        robot.Send(Of(new(0, 0), new(0.15, 0)) with { Type = Forklift });
        robot.Drive(8);

        Assert.InRange(robot.Pose.X, 0.13, 0.17);
        Assert.True(robot.Pose.Yaw > Pose.YawTolerance);
        Assert.All(robot.Trace.TakeLast(200), each => Assert.Equal(default, each.Command));
        Assert.Equal(1, robot.Nav2?.Paths.Count ?? 1);
    }

    [Fact]
    public void Nav2_gets_one_path_with_the_arc_and_one_limit_for_two_close_corners_though_the_pose_is_noisy()
    {
        using var robot = new FollowedRobot(default, "nav2") { Noise = 0.01 };
        var order = Of(new(0, 0), new(2, 0, Left), new(2, 1.1), new(4, 1.1))
            with
        { Roundings = [new(1, 0.375), new(2, 0.375)] };

        robot.Send(order);
        robot.Drive(15);

        var path = Assert.Single(robot.Nav2.Paths);
        Assert.All(path.Zip(path.Skip(1)),
            step => Assert.InRange(Math.Abs(Pose.Turn(step.First.Yaw, step.Second.Yaw)), 0, 0.14));
        Assert.Equal([0, Cart.SpeedOnArc(0.375), 0], robot.Nav2.Limits, (left, right) => Math.Abs(left - right) < 1e-9);
    }

    [Theory, MemberData(nameof(Drives))]
    public void Leave_to_round_comes_with_a_later_message_of_the_same_revision(string drive)
    {
        using var robot = new FollowedRobot(default, drive);
        robot.Send(Corner with { Released = 2, Roundings = [] });
        robot.Drive(1);

        robot.Send(Corner);
        robot.Drive(11);

        Assert.InRange(robot.Trace.Min(each => each.Pose.Position.DistanceTo(Corner[1])), 0.13, 0.2);
        Assert.InRange(robot.Pose.Position.DistanceTo(Corner[2]), 0, 0.05);
    }

    [Theory, InlineData("cmd_vel", 1), InlineData("cmd_vel", 2), InlineData("nav2", 1), InlineData("nav2", 2)]
    public void A_mixed_fleet_follows_all_that_the_planner_sends_through_pauses_and_a_restart(string drive, int seed)
    {
        var site = SiteFile.ReadText("""
            types:
              cart: {footprint: [[0.4, 0.2], [-0.2, 0.2], [-0.2, -0.2], [0.4, -0.2]]}
              fork: {robot_radius: 0.3, min_turning_radius: 0.8, max_reverse_speed: 0.3}
            robots: {cart: {type: cart}, fork: {type: fork}}
            """, "site");
        var cells = Enumerable.Range(0, 14 * 12)
            .Select(cell => (sbyte)(cell % 14 is >= 5 and < 9 && cell / 14 is >= 4 and < 8 ? 100 : 0));
        var map = new OccupancyMap(14, 12, 1, default, cells.ToArray());
        var planner = new FleetPlanner(map, new() { SafetyMargin = 0.15 }, null, site, null);
        MissionRobot[] trips =
        [
            new("disc", new(3, 5), new Pose(11, 7), []),
            new("cart", new(7, 2), new Pose(7, 10), []),
            new("fork", new(11, 3, Left), new Pose(2, 9, Left), []),
        ];
        var fleet = new InProcessFleet(new Mission(trips, []), planner, Search);
        var robots = trips.ToDictionary(trip => trip.Name, trip => new FollowedRobot(trip.Start, drive));
        var random = new Random(seed);
        var restart = random.Next(200, 500);
        List<RobotOrder> orders = [];
        Array.ForEach(trips, trip => fleet.Apply(new GoalEvent(0, trip.Name, trip.Goal.Value)));

        for (var frame = 0; frame < 6000 && !fleet.Reports.All(report => report.State == RobotState.Arrived); frame++)
        {
            if (frame < 1500 && random.Next(25) == 0)
                fleet.Planner.Switch(trips[random.Next(3)].Name, isPaused: random.Next(3) == 0, null);
            if (frame == 1500)
                Array.ForEach(trips, trip => fleet.Planner.Switch(trip.Name, isPaused: false, null));
            if (frame == restart)
                fleet.Planner.Restart();
            fleet.StepPlanner(Observe, Send);
            foreach (var robot in robots.Values)
                robot.Drive(InProcessFleet.Frame);
        }

        Assert.DoesNotContain(
            robots.Values.SelectMany(robot => robot.Log.Lines), line => !line.StartsWith("drives as the type"));
        Assert.All(fleet.Reports, report => Assert.True(report.State == RobotState.Arrived, report.ToString()));
        Assert.Contains(orders, order => order.Roundings.Count > 0);
        Assert.Contains(orders, order => order.Manners.Any(manner => manner.Bend != 0));

        void Observe() =>
            Array.ForEach(trips, trip => fleet.Planner.Coordinator.Observe(trip.Name, robots[trip.Name].Pose));

        void Send(RobotOrder order)
        {
            orders.Add(order);
            robots[order.Robot].Send(order);
        }
    }

    [Theory, InlineData(0.13, true), InlineData(0.5, false)]
    public void A_steered_vehicle_that_rests_askew_at_its_goal_has_arrived_if_its_corners_are_within_the_margin(double yaw, bool arrives)
    {
        var site = SiteFile.ReadText("""
            types: {car: {footprint: [[1.1, 0.3], [-0.3, 0.3], [-0.3, -0.3], [1.1, -0.3]], min_turning_radius: 1, safety_margin: 0.3}}
            robots: {a: {type: car}}
            """, "site");
        var planner = new FleetPlanner(new OccupancyMap(12, 8, 1, default, new sbyte[96]), new(), null, site, null);
        var fleet = new InProcessFleet(new Mission([new("a", new(3, 4), null, [])], []), planner, Search);
        using var robot = new FollowedRobot(new Pose(3, 4), "cmd_vel");
        fleet.Apply(new GoalEvent(0, "a", new Pose(7, 4)));

        while (fleet.Time < 20)
        {
            var seen = robot.Pose.X > 6.6 ? robot.Pose with { Yaw = yaw } : robot.Pose;
            fleet.StepPlanner(() => fleet.Planner.Coordinator.Observe("a", seen), robot.Send);
            robot.Drive(InProcessFleet.Frame);
        }

        Assert.Equal(arrives, fleet.Reports.Single().State == RobotState.Arrived);
    }

    [Fact]
    public void The_route_that_the_live_page_draws_follows_a_steered_vehicles_arcs()
    {
        var site = SiteFile.ReadText("{types: {car: {min_turning_radius: 1}}, robots: {a: {type: car}}}", "site");
        var planner = new FleetPlanner(new OccupancyMap(8, 8, 1, default, new sbyte[64]), new(), null, site, null);
        var fleet = new InProcessFleet(new Mission([new("a", new(3, 2), null, [])], []), planner, Search);
        fleet.Apply(new GoalEvent(0, "a", new Pose(3, 5, Math.PI)));
        while (fleet.Time < 3)
            fleet.Advance();

        var way = GoalForecast.WayOf(fleet.Planner.Coordinator.Robots["a"]);

        var headings = way.Zip(way.Skip(1), (from, to) => (to - from).Heading).Skip(1).ToList();
        Assert.Equal(new Point(3, 5), way[^1]);
        Assert.All(headings.Zip(headings.Skip(1), Pose.Turn), turn => Assert.InRange(turn, -0.121, 0.121));
    }

    private static void AssertSteeredAlong(RobotOrder order, FollowedRobot robot)
    {
        var moves = Enumerable.Range(0, order.Released - 1).Select(order.CurveOf).ToList();
        foreach (var (pose, _, command) in robot.Trace)
        {
            Assert.Contains(moves, move => move.DistanceTo(pose.Position) < 0.05
                && Math.Abs(Pose.Turn(move.Nearest(pose.Position).Yaw, pose.Yaw)) < 0.15);
            Assert.True(command.Linear != 0 || command.Angular == 0, "it was spun");
        }
        Assert.InRange(robot.Pose.Position.DistanceTo(order[order.Released - 1]), 0, 0.05);
        Assert.StartsWith("drives as the type 'forklift'", Assert.Single(robot.Log.Lines));
    }
}

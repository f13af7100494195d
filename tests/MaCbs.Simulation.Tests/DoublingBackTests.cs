using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Simulation.Tests;

/// <summary>Routes that turn back on themselves, on which a pose alone cannot tell how far the robot has come.</summary>
public class DoublingBackTests
{
    private static readonly FleetOptions Options = new() { SafetyMargin = 0.1 };
    private static readonly Gates NoGates = new(new ThresholdFinder([]), new Equipment());

    private readonly Routes routes = new(Options.Footprint);
    private readonly TrackedRobot tracked = new("a", new FleetPlanner(Floors.Map("."), Options).Terrains.Default);
    private double now;

    [Theory]
    [InlineData(new[] { 0, 0, 0.7, 0.07, 0.75, 0, 0, 0 }, 3)]
    [InlineData(new[] { 0, 0, 0.13, 0, 0.13, 0, 0, 0 }, 3)]
    [InlineData(new[] { 0, 0, 0.08, 0, 0.04, 0.07, 0, 0 }, 2)]
    [InlineData(new[] { 0, 0, 0.7, 0, 0.7, 0.08, 0.7, 1 }, 4)]
    public void A_released_part_never_returns_onto_itself(double[] coordinates, int released)
    {
        var planner = new FleetPlanner(Floors.Map("."), new FleetOptions { Motion = new MotionLimits(MaxSpeed: 2) });
        var robot = new TrackedRobot("a", planner.Terrains.Default);
        var order = new ActionDependencyGraph(0.3);
        robot.Monitor.See(new Pose(0, 0), 0, 1);
        List<Point> points = [default, .. coordinates.Chunk(2).Select(xy => new Point(xy[0], xy[1]))];
        var motions = points.Segments().Select(way => new Motion(Curve.Line(way, Gear.Forward), robot.Model.Type));
        order.Admit(robot, new TimedRoute(0, [.. motions.Select(motion => new Stop(motion, 0, 0))]), 0);
        order.Release(robot, 0);

        new ReleaseRule(order, new CornerRule(order)).Extend(robot, [], ZoneRules.NoZones, NoGates, 0);

        Assert.Equal(released, robot.LastReleased + 1);
    }

    [Theory]
    [InlineData(0.09, 0, 0), InlineData(0.11, 0, 0), InlineData(0.13, 0, 0), InlineData(0.13, 0.01, 0.03), InlineData(1, 0.87, 0)]
    public void A_robot_that_steps_out_and_back_stays_near_the_space_that_it_holds(double outX, double backX, double backY)
    {
        var robot = new SimulatedRobot(default, Options);
        Begin([new(0, 0), new(outX, 0), new(backX, backY)]);
        var farthest = 0.0;

        for (var step = 0; step < 1000; step++)
        {
            See(robot.Pose);
            robot.Receive(tracked.Order);
            robot.Step();
            var held = Enumerable.Range(tracked.Reached, tracked.LastReleased + 1 - tracked.Reached).Select(tracked.Route.Move);
            farthest = Math.Max(farthest, held.Min(move => move.DistanceTo(robot.Pose.Position)));
        }

        Assert.InRange(farthest, 0, RobotOrder.ShareForReaching * Options.SafetyMargin);
        Assert.InRange(robot.Pose.Position.DistanceTo(new Point(backX, backY)), 0, 0.02);
    }

    [Fact]
    public void A_robot_whose_controller_stops_short_of_the_turn_is_let_back_once_it_has_stood()
    {
        Begin([new(0, 0), new(0.13, 0), new(0, 0)]);
        See(default);

        See(new Pose(0.07, 0));
        Assert.Equal((1, 1), (tracked.Reached, tracked.LastReleased));

        while (now < 3)
            See(new Pose(0.07, 0));
        Assert.Equal(2, tracked.LastReleased);
    }

    [Theory]
    [InlineData(0.13), InlineData(0.135)]
    public void A_robot_that_stalls_before_the_turn_keeps_it_until_it_has_been_there(double turn)
    {
        Begin([new(0, 0), new(turn, 0), new(0, 0)]);
        See(default);
        while (now < 4)
            See(new Pose(0.068, 0));

        Assert.Equal(2, tracked.Reached);
        Assert.Equal(new Point(turn, 0), tracked.OffRoutePose?.Position);
        Assert.Equal(tracked.OffRoutePose, tracked.Memo.OffRoutePose);

        See(new Pose(0.1, 0));
        Assert.NotNull(tracked.OffRoutePose);
        See(default);
        Assert.Null(tracked.OffRoutePose);
    }

    private void Begin(Point[] way)
    {
        routes.Restore(tracked, new RobotMemo("a", way, null), now);
        routes.Withhold(tracked, 0);
        tracked.NoteOrder(tracked.Order with { Released = 1 });
    }

    private void See(Pose pose)
    {
        now += SimulatedRobot.ControlPeriod;
        tracked.Monitor.See(pose, now, Options.Motion.MaxSpeed);
        routes.Track(tracked, now);
        routes.Release.Extend(tracked, [], ZoneRules.NoZones, NoGates, now);
        tracked.NoteOrder(tracked.Order with { Released = tracked.LastReleased + 1, Roundings = [.. tracked.Order.Roundings.Union(tracked.Roundings)] });
    }
}

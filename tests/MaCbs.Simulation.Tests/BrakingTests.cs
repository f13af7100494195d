using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>One robot crosses a hall of 12 m by 4 m at 1 m/s, and has over 2 m released when something happens.</summary>
public sealed class BrakingTests
{
    private static readonly FleetOptions Options = new() { Motion = new MotionLimits(MaxSpeed: 1, MaxAcceleration: 1) };
    private static readonly Pose Start = new(1, 2), Goal = new(11, 2);
    private static readonly Outline Tug = new([new(0.4, 0.2), new(-0.3, 0.2), new(-0.3, -0.2), new(0.4, -0.2)]);

    private Site site;
    private InProcessFleet fleet;

    private Coordinator Coordinator => fleet.Planner.Coordinator;

    private Point Position => fleet.Poses[0].Position;

    [Theory]
    [InlineData(false, false), InlineData(true, false), InlineData(false, true), InlineData(true, true)]
    public void A_paused_robot_brakes_and_stands_until_it_is_resumed(bool hasShape, bool restarts)
    {
        Cruise(hasShape);
        var paused = Position;

        fleet.Planner.Switch("a", isPaused: true, null);
        Pass(3);
        var stopped = Position;
        if (restarts)
            fleet.Restart();
        Pass(20);

        Assert.InRange(stopped.DistanceTo(paused), 0.4, 1);
        Assert.InRange(Position.DistanceTo(stopped), 0, 0.01);
        fleet.Planner.Switch("a", isPaused: false, null);
        Arrive();
    }

    [Fact]
    public void A_paused_robot_first_clears_a_zone_without_waiting()
    {
        Cruise(hasShape: false, new Zone("door", Strip(3.5, 5.5)) { NoWaiting = true });

        fleet.Planner.Switch("a", isPaused: true, null);
        Pass(10);

        Assert.InRange(Position.X, 5.5, 7);
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void A_robot_brakes_for_one_that_appears_on_its_released_part_and_then_goes_round(bool hasShape)
    {
        Cruise(hasShape);
        var other = new Pose(Position.X + 1.8, Position.Y);

        var closest = Arrive(() => Coordinator.Observe("b", other), other.Position);

        Assert.InRange(closest, 0.5, 2);
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void A_robot_brakes_for_an_obstacle_that_a_new_map_puts_on_its_released_part(bool hasShape)
    {
        Cruise(hasShape);
        var box = new Point(Math.Round(Position.X + 1.6, 1) + 0.05, 2.05);
        var cells = new sbyte[120 * 40];
        for (var row = 15; row < 25; row++)
            cells[(row * 120) + (int)(box.X * 10)] = 100;

        Coordinator.UseBuilding(Planner(cells));

        Assert.InRange(Arrive(obstacle: box), 0.5, 2);
    }

    [Fact]
    public void A_robot_stops_before_a_zone_that_closes_on_its_released_part()
    {
        Cruise(hasShape: false, new Zone("spill", Strip(5.4, 6)));

        fleet.Planner.SetZone("spill", isClosed: true);
        Pass(20);

        Assert.InRange(Position.X, 4, 5.4);
        fleet.Planner.SetZone("spill", isClosed: false);
        Arrive();
    }

    [Fact]
    public void A_robot_that_is_not_heard_keeps_all_of_its_released_part()
    {
        Cruise(hasShape: false);
        var held = Coordinator.Memos[0].Space;
        fleet.SwitchOff("a", 31);
        var other = new Pose(Position.X + 1.8, Position.Y);

        for (var end = fleet.Time + 30; fleet.Time < end; fleet.Advance())
            Coordinator.Observe("b", other);

        Assert.Equal(held, Coordinator.Memos[0].Space);
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void A_restart_does_not_send_a_braking_robot_on_into_the_one_that_appeared(bool hasShape)
    {
        Cruise(hasShape);
        var other = new Pose(Position.X + 1.8, Position.Y);
        Coordinator.Observe("b", other);
        Pass(0.5);

        fleet.Restart();

        Assert.InRange(Arrive(() => Coordinator.Observe("b", other), other.Position), 0.5, 2);
    }

    [Fact]
    public void A_robot_that_stalls_as_it_brakes_keeps_the_space_that_its_order_still_releases()
    {
        Cruise(hasShape: false);
        var other = new Pose(Position.X + 1.8, Position.Y);
        var stalled = fleet.Poses[0];
        var began = fleet.Time;
        List<(double Time, Point End)> told = [];

        while (Coordinator.Memos[0].Space.Count > 1)
        {
            Assert.True(fleet.Time < began + 10);
            fleet.StepPlanner(Observe, Note);
        }

        void Observe()
        {
            Coordinator.Observe("a", stalled);
            Coordinator.Observe("b", other);
        }

        void Note(RobotOrder order)
        {
            if (order.Robot == "a")
                told.Add((Coordinator.Now, order[order.Released - 1]));
        }

        var surelyHeard = told.FindLast(order => order.Time <= Coordinator.Now - 2);
        Assert.InRange(surelyHeard.End.DistanceTo(stalled.Position), 0, 0.05);
    }

    [Fact]
    public void A_pause_does_not_send_a_standing_robot_on_for_the_noise_in_its_poses()
    {
        Cruise(hasShape: false);
        var stalled = fleet.Poses[0];
        for (var step = 0; step < 50; step++)
        {
            var noisy = stalled with { Y = stalled.Y + (step / 5 % 2 * 0.02) };
            fleet.StepPlanner(() => Coordinator.Observe("a", noisy), _ => { });
        }
        List<RobotOrder> orders = [];

        fleet.Planner.Switch("a", isPaused: true, null);
        fleet.StepPlanner(() => { }, orders.Add);

        var order = Assert.Single(orders);
        Assert.InRange(order[order.Released - 1].DistanceTo(stalled.Position), 0, 0.05);
    }

    [Fact]
    public void A_robot_that_comes_to_rest_at_its_goal_as_it_brakes_keeps_that_goal()
    {
        Cruise(hasShape: false);
        while (Position.X < Goal.X - 0.15)
            fleet.Advance();

        Coordinator.Observe("b", new Pose(Goal.X + 0.4, Goal.Y + 0.3));
        Coordinator.Leave("b");
        Assert.NotNull(Coordinator.Robots["a"].Hazard);
        Pass(5);

        Assert.Equal(RobotState.Arrived, Coordinator.ReportOf("a").State);
    }

    [Fact]
    public void A_paused_robot_brakes_within_a_turn()
    {
        Prepare(hasShape: true, Start with { Yaw = Math.PI / 2 });
        while (fleet.Poses[0].Yaw > 1.4)
            fleet.Advance();

        fleet.Planner.Switch("a", isPaused: true, null);
        Pass(10);

        Assert.InRange(fleet.Poses[0].Yaw, 0.8, 1.4);
        fleet.Planner.Switch("a", isPaused: false, null);
        Arrive();
    }

    [Fact]
    public void A_robot_that_is_paused_across_a_restart_still_clears_a_zone_without_waiting()
    {
        Cruise(hasShape: false, new Zone("door", Strip(3.5, 8)) { NoWaiting = true });

        fleet.Planner.Switch("a", isPaused: true, null);
        fleet.Planner.Restart();
        Pass(10);

        Assert.InRange(Position.X, 8, 9.5);
    }

    [Fact]
    public void A_robot_that_is_too_near_one_closing_zone_stops_before_the_next()
    {
        Cruise(hasShape: false, new Zone("outer", Strip(3.9, 4)), new Zone("inner", Strip(5.6, 6)));

        fleet.Planner.SetZone("outer", isClosed: true);
        fleet.Planner.SetZone("inner", isClosed: true);
        Pass(20);

        Assert.InRange(Position.X, 4, 5.6);
    }

    private static Polygon Strip(double left, double right) => new([new(left, 0), new(right, 0), new(right, 4), new(left, 4)]);

    private FleetPlanner Planner(sbyte[] cells) => new(new OccupancyMap(120, 40, 0.1, default, cells), Options, null, site);

    private void Prepare(bool hasShape, Pose start, params Zone[] zones)
    {
        var type = hasShape ? new TypeSettings("tug") { Outline = Tug } : null;
        site = new Site(hasShape ? [type] : [], [new SiteRobot("a", type)], [], zones);
        fleet = new InProcessFleet(new Mission([new("a", start, null, [])], []), Planner(new sbyte[120 * 40]), new SearchOptions { Threads = 1 });
        fleet.Apply(new GoalEvent(0, "a", Goal));
    }

    private void Cruise(bool hasShape, params Zone[] zones)
    {
        Prepare(hasShape, Start, zones);
        while (Position.X < 3.6)
            fleet.Advance();
        Assert.True(Coordinator.Memos[0].Space[^1].X > Position.X + 2);
    }

    private void Pass(double seconds)
    {
        for (var end = fleet.Time + seconds; fleet.Time < end;)
            fleet.Advance();
    }

    /// <summary>Returns how near the robot's middle came to the obstacle.</summary>
    private double Arrive(Action eachFrame = null, Point obstacle = default)
    {
        var closest = double.PositiveInfinity;
        for (var end = fleet.Time + 60; Position.DistanceTo(Goal.Position) > 0.05; fleet.Advance())
        {
            Assert.True(fleet.Time < end, $"{fleet.Reports.First()}");
            eachFrame?.Invoke();
            closest = Math.Min(closest, Position.DistanceTo(obstacle));
        }
        return closest;
    }
}

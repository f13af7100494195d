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

        Coordinator.UsePlanner(Planner(cells));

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

        for (var time = fleet.Time; time < fleet.Time + 30; time += 0.1)
        {
            Coordinator.Tick(time);
            Coordinator.Observe("b", new Pose(Position.X + 1.8, Position.Y));
            Coordinator.TakeChangedOrders();
        }

        Assert.Equal(held, Coordinator.Memos[0].Space);
    }

    private static Polygon Strip(double left, double right) => new([new(left, 0), new(right, 0), new(right, 4), new(left, 4)]);

    private FleetPlanner Planner(sbyte[] cells) => new(new OccupancyMap(120, 40, 0.1, default, cells), Options, null, site);

    private void Cruise(bool hasShape, params Zone[] zones)
    {
        var type = hasShape ? new TypeSettings("tug") { Outline = Tug } : null;
        site = new Site(hasShape ? [type] : [], [new SiteRobot("a", type)], [], zones);
        fleet = new InProcessFleet(new Mission([new("a", Start, null, [])], []), Planner(new sbyte[120 * 40]), new SearchOptions { Threads = 1 });
        fleet.Apply(new GoalEvent(0, "a", Goal));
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

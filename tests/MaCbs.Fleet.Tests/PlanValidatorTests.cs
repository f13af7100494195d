namespace MaCbs.Fleet.Tests;

/// <summary>
/// Each test spoils one good plan, in which A drives east from (1, 3) and B then crosses its way northwards from (3, 1).
/// A pillar stands at (5, 5).
/// </summary>
public class PlanValidatorTests
{
    private const double North = Math.PI / 2;
    private static readonly FleetPlanner Planner = new(Floorplans.Of(6, 6, point => point.DistanceTo(new Point(5, 5)) > 0.2), new FleetOptions());
    private readonly RobotTask[] tasks = [new("A", new Pose(1, 3), new Pose(5, 3)), new("B", new Pose(3, 1, North), new Pose(3, 5, North))];
    private readonly List<Waypoint> a = [At(1, 3, 0, 0, 0), At(3, 3, 0, 5, 5), At(5, 3, 0, 10, 10)];
    private readonly List<Waypoint> b = [At(3, 1, North, 0, 10, new Dependency("A", 2)), At(3, 5, North, 20, 20)];

    [Fact]
    public void The_good_plan_passes() => Assert.All(Validated(), plan => Assert.Null(plan.Rejection));

    [Fact]
    public void A_wrong_start_is_refused() => Refused("A is not at its start", () => a[0] = At(1.1, 3, 0, 0, 0));

    [Fact]
    public void A_wrong_goal_is_refused() => Refused("misses its goal pose", () => a[2] = At(4.9, 3, 0, 10, 10));

    [Fact]
    public void A_wrong_final_heading_is_refused() => Refused("misses its goal pose", () => a[2] = At(5, 3, 1, 10, 15));

    [Fact]
    public void Grazing_an_obstacle_between_waypoints_is_refused() => Refused("from an obstacle after waypoint 2", () =>
        a.InsertRange(2, [At(4.55, 4, 0, 20, 30), At(4.55, 5.6, 0, 40, 50)]));

    [Fact]
    public void Speeding_is_refused() => Refused("A drives too fast", () => a[1] = At(3, 3, 0, 3, 3));

    [Fact]
    public void Leaving_no_time_to_accelerate_is_refused() => Refused("B cannot speed up and brake", () => b[1] = At(3, 5, North, 18, 18));

    [Fact]
    public void Turning_without_stopping_is_refused() => Refused("A turns too fast at waypoint 0", () => a[1] = At(3, 3.2, 0, 5, 5));

    [Fact]
    public void Keeping_apart_by_time_alone_is_refused() => Refused("nothing keeps", () => b[0] = At(3, 1, North, 0, 10));

    [Fact]
    public void Waiting_for_too_early_a_waypoint_is_refused() => Refused("nothing keeps", () => b[0] = At(3, 1, North, 0, 10, new Dependency("A", 1)));

    [Fact]
    public void Passing_a_robot_that_stays_on_its_goal_is_refused() => Refused("nothing keeps", () =>
    {
        tasks[0] = tasks[0] with { Goal = new Pose(3.5, 3) };
        a[2] = At(3.5, 3, 0, 10, 10);
    });

    [Fact]
    public void A_forecast_that_ignores_a_dependency_is_refused() => Refused("before A is clear", () => b[0] = b[0] with { Departure = 9 });

    [Fact]
    public void Waiting_for_an_unknown_waypoint_is_refused() => Refused("unknown A[3]", () => b[0] = At(3, 1, North, 0, 10, new Dependency("A", 3)));

    [Fact]
    public void Waiting_in_a_ring_is_refused() => Refused("in a ring", () =>
    {
        a.Insert(0, At(1, 3, 0, 0, 0, new Dependency("B", 1)));
        b.Insert(0, At(3, 1, North, 0, 0, new Dependency("A", 1)));
    });

    [Fact]
    public void Changing_a_released_part_is_refused() => Refused("A does not keep its released part", () =>
        tasks[0] = tasks[0] with { Released = Floorplans.Through([new(2, 3)]) });

    [Fact]
    public void Moving_a_held_robot_is_refused() =>
        Refused("A must stay put", () => tasks[0] = tasks[0] with { HoldReason = "it is paused" });

    [Fact]
    public void Waiting_for_a_held_robot_is_refused() => Refused("which is held", () =>
        tasks[0] = tasks[0] with { Released = Floorplans.Through([new(3, 3), new(5, 3)]), HoldReason = "paused" });

    [Theory]
    [InlineData(1.55, 1.9, true)]
    [InlineData(1.55, 1.45, false)]
    [InlineData(1.9, 1.55, false)]
    public void A_robot_that_starts_too_close_may_draw_away_in_several_moves_but_not_return(
        double first, double second, bool isSafe)
    {
        tasks[0] = new("A", new Pose(1, 3), new Pose(1, 3));
        tasks[1] = new("B", new Pose(1.5, 3), new Pose(3, 3));
        Waypoint[] route = [At(1.5, 3, 0, 0, 0), At(first, 3, 0, 5, 10), At(second, 3, 0, 15, 20), At(3, 3, 0, 25, 25)];

        var plans = Planner.Validated(tasks, [new RobotPlan("A", [At(1, 3, 0, 0, 0)]), new RobotPlan("B", route)]);

        Assert.Equal(isSafe, plans[1].Rejection is null);
        Assert.Contains(isSafe ? "" : "nothing keeps", plans[1].Rejection ?? "");
    }

    private static Waypoint At(double x, double y, double yaw, double arrival, double departure, params Dependency[] after) =>
        new(new Pose(x, y, yaw), arrival, departure, after);

    private IReadOnlyList<RobotPlan> Validated() => Planner.Validated(tasks, [new RobotPlan("A", a), new RobotPlan("B", b)]);

    private void Refused(string cause, Action spoil)
    {
        spoil();
        var plans = Validated();

        Assert.Contains(cause, plans[1].Rejection);
        Assert.Equal(tasks.Select(task => task.Released.Count + 1), plans.Select(plan => plan.Waypoints.Count));
    }
}

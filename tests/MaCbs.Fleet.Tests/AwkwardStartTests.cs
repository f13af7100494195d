using MaCbs.Search;
using static MaCbs.Fleet.Tests.Floorplans;

namespace MaCbs.Fleet.Tests;

/// <summary>
/// A one-shot plan serves the starts that a running fleet serves. A zone in a corner calls in the live planner.
/// </summary>
public class AwkwardStartTests
{
    private static readonly SearchOptions Patient = new() { TimeLimit = TimeSpan.FromMinutes(1), Threads = 1 };
    private static readonly OccupancyMap KeepOut = Of(10, 6, point => point.X is < 3 or > 7 || point.Y > 3);
    private static readonly FleetPlanner Bounded = new(Hall(10, 6), new FleetOptions(), KeepOut);
    private static readonly FleetPlanner Live = new(
        Hall(10, 6), new(), KeepOut, new() { Zones = [new("slow", Box(9.8, 0, 10, 0.2)) { MaxSpeed = 0.1 }] });

    public static TheoryData<int> Seeds => Floorplans.Seeds(24);

    [Theory]
    [InlineData(5, 2.98)]
    [InlineData(5, 2.4)]
    [InlineData(3.1, 0.1)]
    [InlineData(5, 3.1)]
    [InlineData(0.05, 0.05)]
    public void A_robot_drives_out_of_the_edge_of_a_keep_out_zone_or_away_from_a_wall(double x, double y)
    {
        RobotTask[] tasks = [new("A", new(x, y), new(9, 5)), new("B", new(9, 4), new(1, 4))];

        FleetPlan[] plans = [Bounded.Plan(tasks, Patient), Live.Plan(tasks, Patient)];

        Assert.All(plans.SelectMany(plan => plan.Robots), robot => Assert.Null(robot.Rejection));
        Assert.Equal([true, false], plans.Select(plan => plan.HasBound));
    }

    [Fact]
    public void A_robot_deep_in_a_keep_out_zone_is_rejected() => Assert.All([Bounded, Live], planner => Assert.Equal(
        "start (5.00, 1.50) is inside an obstacle, unknown space or a keep-out zone",
        planner.Plan([new("A", new(5, 1.5), new(9, 5))], Patient).Robots[0].Rejection));

    [Theory]
    [InlineData(5, 2.9, 5, 3.4, null)]
    [InlineData(5, 2, 5, 3.4, "drives 1.40 m to get clear of a keep-out zone")]
    [InlineData(5, 2.9, 5, 3.1, "never gets clear")]
    [InlineData(3.1, 0.2, 2.5, 0.3, null)]
    [InlineData(2.6, 1, 7.4, 1, "from an obstacle")]
    public void The_validator_accepts_only_a_short_way_out_of_a_keep_out_zone(
        double x, double y, double toX, double toY, string? fault)
    {
        var heading = Math.Atan2(toY - y, toX - x);
        var task = new RobotTask("A", new(x, y, heading), new(toX, toY, heading));
        var plan = new RobotPlan("A", [new(task.Start, 0, 0, []), new(task.Goal, 30, 30, [])]);

        var rejection = Bounded.Validated([task], [plan])[0].Rejection;

        Assert.Equal(fault is null, rejection is null);
        Assert.Contains(fault ?? "", rejection ?? "");
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Robots_that_start_in_a_huddle_are_served_wherever_the_live_planner_serves_them(int seed)
    {
        var random = new Random(seed);
        Point[] corners = [new(0.1, 0.1), new(4.5, 2.6), new(1, 4), new(2.2, 0.1)];
        List<Point> starts = [];
        for (var draw = 0; draw < 12; draw++)
        {
            var start = corners[seed % corners.Length] + Anywhere(random, 1);
            if (starts.TrueForAll(other => other.DistanceTo(start) > 0.35))
                starts.Add(start);
        }
        RobotTask[] tasks = [.. starts.Select((start, robot) =>
            new RobotTask($"r{robot}", new(start.X, start.Y), new(9, 5.5 - (0.8 * robot))))];

        var bounded = Bounded.Plan(tasks, Patient).Robots.Select(robot => robot.Rejection).OfType<string>().ToList();
        var live = Live.Plan(tasks, Patient).Robots.Select(robot => robot.Rejection).OfType<string>().ToList();

        Assert.All(bounded.Concat(live), rejection => Assert.DoesNotContain("validation", rejection));
        Assert.True(bounded.Count <= live.Count, string.Join("; ", bounded));
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Search;
using static MaCbs.Fleet.Tests.Floorplans;

namespace MaCbs.Fleet.Tests;

/// <summary>One-shot plans with types and zones, through the library's own API.</summary>
public class SitePlanTests
{
    private static readonly SearchOptions Patient = new() { TimeLimit = TimeSpan.FromMinutes(1), Threads = 1 };
    private static readonly RobotTypeOptions Tug =
        new("tug") { Footprint = Box(-0.5, -0.25, 0.4, 0.25), MaxReverseSpeed = 0.3 };
    private static readonly RobotTypeOptions Quick = new("quick") { RobotRadius = 0.18, Motion = new(MaxSpeed: 1.2) };
    private static readonly ZoneOptions Middle = new("middle", Box(4, 1.5, 6, 4.5));

    public static TheoryData<int> Seeds => Floorplans.Seeds(24);

    public static TheoryData<string, SiteOptions> BadSites => new()
    {
        { "two types are named 'tug'", new() { Types = [Tug, Tug] } },
        { "a type has no name", new() { Types = [new("")] } },
        { "the site has a list that is null", new() { Zones = null } },
        { "'a': the site has no type 'tgu'", new() { Robots = new Dictionary<string, string> { ["a"] = "tgu" } } },
        { "two robots are named 'a'", new() { Robots = new Dictionary<string, string> { ["a"] = "", ["/a"] = "" } } },
        { "'tug' has both a radius and a footprint", new() { Types = [Tug with { RobotRadius = 1 }] } },
        { "'tug': max_speed must be more than 0", new() { Types = [Tug with { Motion = new(MaxSpeed: 0) }] } },
        { "'tug': max_reverse_speed must be 0 m/s or more", new() { Types = [Tug with { MaxReverseSpeed = -1 }] } },
        { "footprint must hold the point (0, 0)", new() { Types = [Tug with { Footprint = Box(1, 1, 2, 2) }] } },
        { "footprint has no area", new() { Types = [Tug with { Footprint = Box(-1, 0, 1, 0) }] } },
        { "has a corner that is not finite", new() { Zones = [Middle with { Polygon = Box(0, 0, 1, double.NaN) }] } },
        { "corners, but has 0", new() { Zones = [Middle with { Polygon = null }] } },
        { "polygon crosses itself", new() { Zones = [new("x", [new(0, 0), new(1, 1), new(1, 0), new(0, 1)])] } },
        { "'middle': capacity must be from 1", new() { Zones = [Middle with { Capacity = 0 }] } },
        { "'middle': max_speed must be more than 0", new() { Zones = [Middle with { MaxSpeed = double.NaN }] } },
        { "one_way must be a heading in radians", new() { Zones = [Middle with { OneWay = 90 }] } },
        { "the zone 'middle': the site has no type 'tug'", new() { Zones = [Middle with { Types = ["tug"] }] } },
        { "the one-way zone 'x' is a trap", new() { Zones = [new("x", Box(4, -1, 6, 7)) { OneWay = 0 }] } },
    };

    [Theory, MemberData(nameof(BadSites), DisableDiscoveryEnumeration = true)]
    public void A_site_with_a_fault_is_refused_with_the_cause(string cause, SiteOptions site) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => Planner(site)).Message);

    [Fact]
    public void Discs_of_one_type_get_a_proven_bound_and_their_own_limits()
    {
        var site = new SiteOptions { Types = [Quick, Tug], Robots = Typed("quick", "quick", "tug") };
        RobotTask[] tasks = [new("r0", new(1, 3), new(9, 3)), new("r1", new(9, 3), new(1, 3))];

        var plan = Planner(site).Plan(tasks, Patient);

        Assert.True(plan is { HasBound: true, Search: { Status: SearchStatus.Optimal, LowerBound: > 0 } });
        Assert.InRange(plan.Robots[0].Waypoints[^1].Departure, 8 / 1.2, 8 / 0.5);
        Assert.False(Planner(site).Plan([.. tasks, new("r2", new(5, 1), new(5, 5))], Patient).HasBound);
    }

    [Fact]
    public void A_robot_with_a_footprint_is_straightened_too()
    {
        var planner = new FleetPlanner(Hall(20, 10), new(), site: new() { Types = [Tug], Robots = Typed("tug") });

        var plan = planner.Plan([new("r0", new(1, 1), new(19, 8))], Patient).Robots[0];

        Assert.Equal(new Point(18, 7).Length, Ways(plan).Sum(way => way.Length), 6);
        Assert.Equal([Gear.Turn, Gear.Forward], Ways(plan).Take(2).Select((_, move) => plan.MoveFrom(move).Gear));
        Assert.Throws<ArgumentOutOfRangeException>(() => plan.MoveFrom(plan.Waypoints.Count - 1));
    }

    [Fact]
    public void In_a_closed_zone_an_idle_robot_stays_and_is_passed_and_one_with_a_goal_drives_out()
    {
        RobotTask[] tasks = [new("r0", new(4.1, 3), new(4.1, 3)), new("r1", new(5.5, 3), new(9, 3)), new("r2", new(3.7, 1), new(3.7, 5))];

        var plans = Planner(new() { Zones = [Middle with { IsClosed = true }] }).Plan(tasks, Patient).Robots;

        Assert.All(plans, plan => Assert.Null(plan.Rejection));
        Assert.Single(plans[0].Waypoints);
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Mixed_fleets_are_served_and_keep_each_rule(int seed)
    {
        var random = new Random(seed);
        ZoneOptions[] zones =
        [
            Middle with { OneWay = 0 },
            Middle with { MaxSpeed = 0.35 },
            Middle with { NoWaiting = true },
            Middle with { Capacity = 1 },
            Middle with { IsClosed = true },
            Middle with { Capacity = 1, NoWaiting = true, MaxSpeed = 0.4 },
        ];
        var zone = zones[seed % zones.Length];
        var site = new SiteOptions { Types = [Tug, Quick], Robots = Typed("tug", "quick", "tug"), Zones = [zone] };
        var starts = Places(random);
        RobotTask[] tasks =
            [.. Places(random).Select((goal, robot) => new RobotTask($"r{robot}", starts[robot], goal))];

        var plans = Planner(site).Plan(tasks, Patient).Robots;

        var area = new Polygon([.. zone.Polygon]);
        List<(string Robot, double From, double Until)> visits = [];
        foreach (var plan in plans)
        {
            Assert.Null(plan.Rejection);
            foreach (var (move, way) in Ways(plan).Index().Where(each => area.DistanceTo(each.Item) == 0))
            {
                Assert.False(zone.IsClosed);
                Assert.False(zone.OneWay is not null && way.To.X - way.From.X < -0.05 * way.Length);
                Assert.False(way.Length > 0 && (plan.MoveFrom(move).SpeedLimit ?? 9) > zone.MaxSpeed);
                Assert.False(zone.NoWaiting && area.Contains(way.From) && plan.Waypoints[move].After.Count > 0);
                visits.Add((plan.Name, plan.Waypoints[move].Departure, plan.Waypoints[move + 1].Arrival));
            }
        }
        Assert.All(zone.Capacity is null ? [] : visits, visit => Assert.DoesNotContain(
            visits, other => other.Robot != visit.Robot && other.From < visit.Until && visit.From < other.Until));
    }

    [Fact]
    public void Mixed_robots_thrown_anywhere_never_make_an_invalid_plan()
    {
        var site = new SiteOptions { Types = [Tug, Quick], Robots = Typed("tug", "quick", "tug", "tug") };
        List<RobotPlan> plans = [];
        for (var seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            var map = Cluttered(random);
            RobotTask[] tasks = [.. Enumerable.Range(0, 6).Select(robot =>
                new RobotTask($"r{robot}", AnywhereOn(map, random), AnywhereOn(map, random)))];
            plans.AddRange(new FleetPlanner(map, new FleetOptions(), site: site).Plan(tasks, Patient).Robots);
        }

        Assert.All(plans, plan => Assert.DoesNotContain("validation", plan.Rejection ?? ""));
        Assert.Contains(plans, plan => plan is { Name: "r0", Rejection: null });
    }

    private static Pose[] Places(Random random)
    {
        Point[] places = [new(1.2, 1), new(1.2, 3), new(1.2, 5), new(8.5, 1), new(8.5, 3), new(8.5, 5)];
        random.Shuffle(places);
        var near = places[..5].Select(place => place + Anywhere(random, 0.2));
        return [.. near.Select(place => new Pose(place.X, place.Y, random.NextDouble() * Math.Tau))];
    }

    private static FleetPlanner Planner(SiteOptions site) => new(Hall(10, 6), new FleetOptions(), site: site);

    private static Dictionary<string, string> Typed(params string[] types) =>
        types.Index().ToDictionary(each => $"r{each.Index}", each => each.Item);

    private static IEnumerable<Segment> Ways(RobotPlan plan) =>
        plan.Waypoints.Select(waypoint => waypoint.Pose.Position).ToList().Segments();
}

using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Routing;
using MaCbs.Search;

namespace MaCbs.Fleet.Tests;

public class ReachTests
{
    private static readonly SearchOptions Patient = new() { TimeLimit = TimeSpan.FromMinutes(1), Threads = 1 };

    /// <summary>MACBS_FLOORS asks for a longer run.</summary>
    public static TheoryData<int> Seeds => Floorplans.Seeds(int.TryParse(Environment.GetEnvironmentVariable("MACBS_FLOORS"), out var count) ? count : 30);

    /// <summary>Floors with a pocket that has no room for a vertex, or with a crooked gap between specks.</summary>
    public static TheoryData<int> HardSeeds => [77, 212, 305, 473, 532, 673, 752, 848, 1007, 1112, 1142, 1175];

    [Theory]
    [MemberData(nameof(Seeds))]
    [MemberData(nameof(HardSeeds))]
    public void Floor_that_is_joined_with_a_cell_to_spare_has_one_safe_roadmap_and_is_served_all_over(int seed)
    {
        var (tight, random) = (new TightFloor(seed), new Random(seed));
        var planner = new FleetPlanner(tight.Map, tight.Options);
        var (roadmap, floor) = (planner.Roadmap, new FreeSpace(new BlockedCells(tight.Map, tight.Options, null), tight.Options.Footprint));
        var open = new OpenRoadmap(roadmap, floor, []);

        RoadmapTests.AssertSafe(roadmap, floor.Cells, tight.Options.Footprint);
        Assert.NotEmpty(tight.Parts);
        foreach (var part in tight.Parts)
        {
            var ends = random.GetItems(part, 2);
            AssertServed(planner, ends[0], ends[1]);
            var components = Enumerable.Range(0, roadmap.Vertices.Count)
                .Where(vertex => Array.Exists(part, point => point.DistanceTo(roadmap.Vertices[vertex]) < tight.Map.Resolution)).Select(open.ComponentOf).Distinct().ToList();
            Assert.True(components.Count <= 1, $"one floor has roadmaps of {string.Join(", ", components.Select(open.SizeOf))} vertices");
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Starts_and_goals_that_touch_a_wall_are_served_exactly(int seed)
    {
        var (tight, random) = (new TightFloor(seed), new Random(seed));
        var (planner, cells) = (new FleetPlanner(tight.Map, tight.Options), new BlockedCells(tight.Map, tight.Options, null));
        var part = tight.Parts.MaxBy(points => points.Length);

        for (var trip = 0; trip < 5; trip++)
            AssertServed(planner, AgainstAWall(), AgainstAWall());

        Point AgainstAWall()
        {
            var point = part[random.Next(part.Length)];
            for (var step = new Point(0.1, 0).Rotated(random.NextDouble() * Math.Tau); step.Length > 1e-5; step *= 0.5)
            {
                while (cells.Clearance(new Segment(point, point + step), 1) >= tight.Options.Footprint)
                    point += step;
            }
            return point;
        }
    }

    [Fact]
    public void A_gap_that_no_bridge_crosses_is_driven_all_the_same()
    {
        var tight = new TightFloor(815);
        var planner = new FleetPlanner(tight.Map, tight.Options);
        var ways = planner.Roadmap.WidestWays;

        var sides = tight.Parts.Select(part => part.DistinctBy(ways.RegionAt).ToArray()).First(points => points.Length > 1);

        AssertServed(planner, sides[0], sides[1]);
        AssertServed(planner, sides[1], sides[0]);
    }

    [Theory]
    [InlineData(0.5, "narrows to 0.50 m at (3.00, 2.25), 0.10 m less than the 0.60 m of twice robot_radius + safety_margin")]
    [InlineData(0.56, "narrows to 0.56 m at (3.00, 2.28), 0.04 m less than the 0.60 m of twice robot_radius + safety_margin")]
    public void A_goal_behind_narrow_doors_is_rejected_with_the_widest(double door, string cause)
    {
        var map = Floorplans.Of(6, 4, point => point.X is < 3 or > 3.02 || point.Y is > 0.5 and < 0.8 || (point.Y > 2 && point.Y < 2 + door), resolution: 0.02);
        var planner = new FleetPlanner(map, new FleetOptions());

        var rejection = planner.Plan([new RobotTask("A", new Pose(1, 1), new Pose(5, 1))], Patient).Robots[0].Rejection;

        Assert.Equal($"no way from (1.00, 1.00) to goal (5.00, 1.00): the widest way {cause}", rejection);
    }

    [Fact]
    public void Cut_off_regions_are_listed_in_the_map_frame_with_the_narrowest_gap_of_their_widest_way()
    {
        var origin = new Pose(7, -3, 1);
        var map = Floorplans.Of(14, 3, point => point.X switch
        {
            > 5 and < 5.1 => point.Y is > 1 and < 1.4,
            > 8 and < 8.1 => point.Y is > 2 and < 2.5,
            > 10.5 and < 12 => false,
            _ => true,
        }, origin);
        var ways = new FleetPlanner(map, new FleetOptions()).Roadmap.WidestWays;

        var regions = ways.CutOffRegions();

        Assert.Equal([0.4, 0.4, null], regions.Select(region => region.Gate is { } gate ? Math.Round(gate.Width, 6) : (double?)null));
        Assert.All(regions[..2], region => Assert.InRange(region.Gate.Value.Place.DistanceTo(origin.Compose(new Pose(5.05, 1.2)).Position), 0, 0.051));
        Assert.All(regions, region => Assert.Equal(region.Number, ways.RegionAt(region.Place)));
        Assert.Equal(0.5, ways.GateBetween(regions[0].Number, regions[1].Number).Value.Width, 6);
    }

    [Fact]
    public void The_searches_of_one_plan_share_its_time_limit()
    {
        var (map, tasks) = Floorplans.Drawn("""
            ABCD....
            ....EFGH
            @@@@@@@@
            IJKL....
            ....MNOP
            """, goals: "HGFEDCBAPONMLKJI");
        var clock = new TickingClock();
        var search = Patient with { Clock = clock, TimeLimit = TimeSpan.FromSeconds(200), Fallback = false, Improvements = false, MergeBound = MergeBound.Never };

        var plans = new FleetPlanner(map, new FleetOptions()).Plan(tasks, search).Robots;

        Assert.All(plans, plan => Assert.Contains("time_limit (200 s)", plan.Rejection));
        Assert.InRange(clock.GetTimestamp(), 100, 220);
    }

    [Theory]
    [InlineData(60_000, 0.05, "a map of 60000 x 2 has more than the limit of 50000 cells along a side")]
    [InlineData(2, 1e300, "resolution 1E+300 m makes the map longer than the limit of 20000 m")]
    [InlineData(2, 1e-300, "resolution 1E-300 m is finer than the limit of 0.0001 m")]
    public void A_map_of_absurd_extent_is_refused(int width, double resolution, string cause)
    {
        var map = new OccupancyMap(width, 2, resolution, default, new sbyte[2 * width]);

        Assert.Equal(cause, Assert.Throws<ArgumentException>(() => new FleetPlanner(map, new FleetOptions())).Message);
    }

    private static void AssertServed(FleetPlanner planner, Point start, Point goal)
    {
        var plan = planner.Plan([new RobotTask("A", new Pose(start.X, start.Y), new Pose(goal.X, goal.Y))], Patient).Robots[0];
        Assert.True(plan.Rejection is null, plan.Rejection);
        Assert.Equal(0, plan.Waypoints[^1].Pose.Position.DistanceTo(goal), 6);
    }

    /// <summary>A second passes at each look.</summary>
    private sealed class TickingClock : TimeProvider
    {
        private long seconds;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Interlocked.Increment(ref seconds);
    }
}

using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Tests;

public class RoadmapTests
{
    public static TheoryData<int> Seeds => Floorplans.Seeds(12);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Vertices_and_edges_keep_a_footprint_from_walls_and_two_from_each_other(int seed)
    {
        var random = new Random(seed);
        var map = seed % 2 == 0 ? Floorplans.Cluttered(random) : Floorplans.Rooms(random).Map;
        var options = new FleetOptions { RobotRadius = 0.15 + (0.15 * random.NextDouble()), CellSize = seed % 3 == 0 ? 0.7 : 0 };

        AssertSafe(new FleetPlanner(map, options).Roadmap, new BlockedCells(map, options, null), options.Footprint);
    }

    internal static void AssertSafe(Roadmap roadmap, BlockedCells cells, double footprint)
    {
        (int A, int B)[] parts = [.. roadmap.Vertices.Select((_, i) => (i, i)), .. roadmap.Edges.Select(edge => (edge.A.Index, edge.B.Index))];

        Assert.NotEmpty(roadmap.Edges);
        foreach (var (a, b) in parts)
        {
            var place = roadmap.Between(a, b);
            Assert.True(cells.Clearance(place, 1) >= footprint - 1e-5);
            Assert.DoesNotContain(parts, other => other.A != a && other.A != b && other.B != a && other.B != b
                && place.DistanceTo(roadmap.Between(other.A, other.B)) < (2 * footprint) - 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Narrow_doors_in_tilted_walls_join_all_rooms(int seed)
    {
        var (map, rooms) = Floorplans.Rooms(new Random(seed));
        var floor = new FreeSpace(new BlockedCells(map, new FleetOptions(), null), 0.3);
        var roadmap = Roadmap.Build(floor, 0);
        var open = new OpenRoadmap(roadmap, floor, []);

        Assert.Single(rooms.Select(room => open.ComponentOf(roadmap.Vertices.Index().MinBy(vertex => vertex.Item.DistanceTo(room)).Index)).Distinct());
    }

    [Theory]
    [InlineData(0.8, 0, 1)]
    [InlineData(0.8, 0.4, 1)]
    [InlineData(1.3, 0, 2)]
    [InlineData(1.4, -0.2, 2)]
    public void An_aisle_gets_as_many_straight_lanes_as_fit(double width, double tilt, int lanes)
    {
        Point InAisle(Point point) => (point - new Point(6, 6)).Rotated(-tilt);
        var map = Floorplans.Of(12, 12, point => InAisle(point) is var (x, y) && Math.Abs(x) < 5 && Math.Abs(y) < width / 2);
        var roadmap = new FleetPlanner(map, new FleetOptions()).Roadmap;

        var crossings = roadmap.Edges.Select(edge => (From: InAisle(roadmap.Vertices[edge.A.Index]), To: InAisle(roadmap.Vertices[edge.B.Index])))
            .Where(edge => (edge.From.X < 0.01) != (edge.To.X < 0.01)).ToList();

        Assert.Equal(lanes, crossings.Count);
        Assert.All(crossings, edge => Assert.Equal(edge.From.Y, edge.To.Y, 0.01));
    }

    [Fact]
    public void A_map_always_gives_the_same_roadmap()
    {
        var map = Floorplans.Cluttered(new Random(3));

        Assert.Equal(new FleetPlanner(map, new FleetOptions()).Roadmap.Vertices, new FleetPlanner(map, new FleetOptions()).Roadmap.Vertices);
    }

    [Fact]
    public void Options_out_of_range_are_refused_by_name()
    {
        static string Refusal(FleetOptions options) => Assert.Throws<ArgumentException>(() => new FleetPlanner(Floorplans.Hall(2, 2), options)).Message;

        Assert.StartsWith("cell_size 0.5 m must be at least 0.60 m", Refusal(new FleetOptions { CellSize = 0.5 }));
        Assert.StartsWith("robot_radius", Refusal(new FleetOptions { RobotRadius = double.NaN }));
        Assert.StartsWith("safety_margin", Refusal(new FleetOptions { SafetyMargin = -0.1 }));
        Assert.StartsWith("max_speed", Refusal(new FleetOptions { Motion = new MotionLimits(MaxSpeed: 0) }));
        Assert.StartsWith("occupied_threshold", Refusal(new FleetOptions { OccupiedThreshold = 0 }));
    }
}

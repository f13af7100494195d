using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Tests;

public class FloorTests
{
    [Theory]
    [InlineData(0, 1, 2, 1, 1)]
    [InlineData(1, -1, 1, 1, 0)]
    [InlineData(5, 4, 9, 9, 5)]
    [InlineData(3, 0, 4, 0, 1)]
    [InlineData(1, 2, 1, 2, 2)]
    public void Segments_are_as_far_apart_as_their_nearest_points(double x1, double y1, double x2, double y2, double expected) =>
        Assert.Equal(expected, new Segment(new Point(0, 0), new Point(2, 0)).DistanceTo(new Segment(new Point(x1, y1), new Point(x2, y2))), 12);

    [Fact]
    public void Clearance_is_measured_to_the_edges_of_cells_and_of_the_map()
    {
        var planner = new FleetPlanner(Floorplans.Of(4, 4, point => point.X < 2 || point.Y < 2), new FleetOptions());

        Assert.Equal(0.5, planner.Clearance(new Point(1.7, 1.6), 9), 9);
        Assert.Equal(0.2, planner.Clearance(new Point(0.2, 1), 9), 9);
        Assert.Equal(0.1, planner.Clearance(new Point(1, 1), 0.1));
        Assert.Equal(0, planner.Clearance(new Point(3.02, 3.02), 9));
        Assert.Equal(0, planner.Clearance(new Point(-1, double.NaN), 9));
    }

    [Fact]
    public void Fast_clearance_tests_agree_with_measuring_to_every_cell()
    {
        var random = new Random(1);
        var map = Floorplans.Cluttered(random);
        var floor = new FreeSpace(new BlockedCells(map, new FleetOptions(), null), 0.3);
        for (var i = 0; i < 3000; i++)
        {
            var from = Floorplans.AnywhereOn(map, random).Position;
            var segment = new Segment(from, from + new Point(i % 4, 0).Rotated(map.Origin.Yaw + (i % 3 == 0 ? i * Math.PI / 2 : i)));
            var clearance = floor.Cells.Clearance(segment, 9);
            var corner = random.Next(floor.CornerCount);

            Assert.False(floor.IsClear(segment, clearance + 1e-4));
            Assert.Equal(floor.Cells.Clearance(new Segment(from), 0.7), floor.Cells.Clearance(from, 0.7), 1e-9);
            Assert.True(clearance < 1e-4 || floor.IsClear(segment, clearance));
            Assert.Equal(floor.Cells.Clearance(new Segment(floor.PositionOf(corner)), 9), floor.ClearanceAt(corner), 1e-5);
        }
    }

    [Theory]
    [InlineData(64, false, true)]
    [InlineData(65, true, false)]
    [InlineData(-1, false, false)]
    [InlineData(-1, true, true)]
    public void A_cell_blocks_from_the_threshold_up_and_when_unknown(sbyte value, bool allowUnknown, bool isFree)
    {
        var planner = new FleetPlanner(new OccupancyMap(1, 1, 1, default, new[] { value }), new FleetOptions { AllowUnknown = allowUnknown });

        Assert.Equal(isFree ? 0.5 : 0, planner.Clearance(new Point(0.5, 0.5), 9), 9);
    }

    [Fact]
    public void A_keep_out_mask_blocks_by_its_own_origin_and_resolution()
    {
        var mask = new OccupancyMap(2, 1, 1, new Pose(4, 2, Math.PI / 2), new sbyte[] { -1, 100 });
        var planner = new FleetPlanner(Floorplans.Hall(8, 8), new FleetOptions(), mask);

        Assert.Equal(0, planner.Clearance(new Point(3.5, 3.5), 9));
        Assert.Equal(0.5, planner.Clearance(new Point(3.5, 2.5), 9), 9);
        Assert.Equal(1, planner.Clearance(new Point(5, 3.5), 9), 9);
    }
}

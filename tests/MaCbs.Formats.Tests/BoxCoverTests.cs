using MaCbs.Fleet;
using MaCbs.Views.Worlds;

namespace MaCbs.Formats.Tests;

public class BoxCoverTests
{
    [Fact]
    public void A_room_with_a_door_is_five_boxes() => Assert.Equal(5, Cover(1, 0, """
        @@@@@@@
        @.....@
        @.....@
        @@@.@@@
        """).Count);

    [Fact]
    public void Walls_that_cross_overlap_and_are_not_cut() => Assert.Equal(2, Cover(1, 0, """
        ..@..
        @@@@@
        ..@..
        """).Count);

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 4)]
    public void The_unknown_inside_of_a_rack_is_filled_unless_robots_may_drive_there(bool allowUnknown, int boxes) => Assert.Equal(boxes, Cover(0.5, 0, """
        ?@@@@@?
        ?@???@?
        ?@@@@@?
        """, new FleetOptions { AllowUnknown = allowUnknown }).Count);

    [Fact]
    public void A_ragged_wall_with_slits_is_one_box() => Assert.Equal([new CellBox(0, 1, 20, 1)], Cover(0.05, 0.06, """
        ..@.......@......@..
        @@@@@..@@@@@@@.@@@@@
        ........@.......@...
        """));

    [Fact]
    public void An_empty_floor_has_none() => Assert.Empty(Cover(1, 0, "..?"));

    [Fact]
    public void On_random_floors_every_occupied_cell_is_stood_for_and_no_robot_loses_its_room()
    {
        var (random, options, placesTried, cellsBridged) = (new Random(1), new FleetOptions(), 0, 0);
        for (var floor = 0; floor < 60; floor++)
        {
            var (slack, values) = (floor % 3, new sbyte[40 * 30]);
            for (var blot = 0; blot < 45; blot++)
            {
                var (x, y, value) = (random.Next(blot % 8 == 0 ? 38 : 14), random.Next(30), (sbyte)(blot % 4 == 3 ? -1 : 100));
                values.AsSpan((y * 40) + x, random.Next(1, 3)).Fill(value);
            }
            IEnumerable<CellBox> Cells(Func<sbyte, bool> which) => values.Index().Where(cell => which(cell.Item)).Select(cell => new CellBox(cell.Index % 40, cell.Index / 40, 1, 1));

            var boxes = BoxCover.Of(new OccupancyMap(40, 30, 0.05, default, values), options, slack * 0.05);

            Assert.All(Cells(value => value == 100), cell => Assert.Contains(boxes, box => Holds(box, cell, slack)));
            cellsBridged += Cells(value => value == 0).Count(cell => boxes.Exists(box => Holds(box, cell, 0)));
            var blocked = Cells(value => value != 0).ToList();
            foreach (var centre in Enumerable.Range(0, 1500).Select(_ => new Point(random.NextDouble() * 2, random.NextDouble() * 1.5))
                .Where(centre => blocked.TrueForAll(cell => Distance(cell, centre) >= options.Footprint)))
            {
                Assert.InRange(boxes.Min(box => Distance(box, centre)), options.Footprint - (options.SafetyMargin / 4), 9);
                placesTried++;
            }
        }
        Assert.True(placesTried > 1000 && cellsBridged > 100);
    }

    private static bool Holds(CellBox box, CellBox cell, int slack) =>
        cell.X >= box.X - slack && cell.X < box.Right + slack && cell.Y >= box.Y - slack && cell.Y < box.Top + slack;

    private static double Distance(CellBox box, Point point) =>
        point.DistanceTo(new Point(Math.Clamp(point.X, box.X * 0.05, box.Right * 0.05), Math.Clamp(point.Y, box.Y * 0.05, box.Top * 0.05)));

    private static List<CellBox> Cover(double resolution, double tolerance, string drawing, FleetOptions options = null)
    {
        var rows = drawing.Split('\n');
        var values = string.Concat(rows).Select(cell => (sbyte)(cell == '@' ? 100 : cell == '?' ? -1 : 0)).ToArray();
        return BoxCover.Of(new OccupancyMap(rows[0].Length, rows.Length, resolution, default, values), options ?? new FleetOptions(), tolerance);
    }
}

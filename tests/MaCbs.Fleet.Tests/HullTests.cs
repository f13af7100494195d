using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Tests;

public class HullTests
{
    private static readonly Outline Tug = new([new(0.6, 0.3), new(-0.6, 0.3), new(-0.6, -0.3), new(0.6, -0.3)]);

    // Along an axis, rounding alone decides the order of the corners that lie in one line.
    [Theory]
    [InlineData(0), InlineData(1), InlineData(2), InlineData(-1), InlineData(0.37)]
    public void The_sweep_of_a_straight_drive_is_the_whole_rectangle_however_its_corners_are_rounded(double quarterTurns)
    {
        var random = new Random(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            var heading = (quarterTurns * Math.PI / 2) + (random.Next(-2, 3) * Math.Pow(10, -random.Next(11, 17)));
            var start = new Pose(10 * random.NextDouble(), 10 * random.NextDouble(), heading);
            var metres = trial % 4 == 0 ? 1.2 : 2 * random.NextDouble();
            var to = start.Compose(new Pose(metres, 0));

            var sweep = Tug.Sweep(new Curve(start, to, Gear.Forward));

            Assert.Equal(4, sweep.Length);
            Assert.All([.. Tug.At(start), .. Tug.At(to)], (Point corner) => Assert.True(Convex.AreCloserThan(sweep, [corner], 1e-6), $"trial {trial}"));
        }
    }

    [Fact]
    public void The_sweep_of_a_turn_holds_the_body_at_every_heading_on_the_way()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 500; trial++)
        {
            var start = new Pose(10 * random.NextDouble(), 10 * random.NextDouble(), random.Next(-4, 4) * Math.PI / 4);
            var angle = random.Next(-7, 8) * Math.PI / 8;

            var sweep = Tug.Sweep(new Curve(start, start with { Yaw = start.Yaw + angle }, Gear.Turn));

            var corners = Enumerable.Range(0, 11).SelectMany(step => Tug.At(start with { Yaw = start.Yaw + (angle * step / 10) }));
            Assert.All(corners, corner => Assert.True(Convex.AreCloserThan(sweep, [corner], 1e-6), $"trial {trial}"));
        }
    }
}

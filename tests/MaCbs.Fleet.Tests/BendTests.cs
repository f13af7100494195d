using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Tests;

/// <summary>Seeded poses and corners, against sampled points.</summary>
public class BendTests
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData(Gear.Forward), InlineData(Gear.Reverse)]
    public void Every_way_joins_its_poses_smoothly_and_turns_no_tighter_than_it_may(Gear gear)
    {
        for (var trial = 0; trial < 400; trial++)
        {
            var (start, end) = (AnyPose(), AnyPose());
            var radius = Between(0.3, 2.5);

            var ways = Bends.Between(start, end, radius, gear).ToList();

            Assert.NotEmpty(ways);
            foreach (var way in ways)
            {
                Pose[] joints = [start, .. way.SelectMany(curve => new[] { curve.From, curve.To }), end];
                Assert.All(joints.Chunk(2), joint => AssertSame(joint[0], joint[1]));
                Assert.All(way, curve => AssertSame(curve.To, Curve.Ahead(curve.From, gear, curve.Length, curve.Bend).To));
                Assert.All(way, curve => Assert.True(curve.Radius >= radius - 1e-4));
            }
            var shortest = Bends.Shortest(start, end, radius, gear).First();
            Assert.Equal(ways.Min(way => way.Sum(curve => curve.Length)), shortest.Sum(curve => curve.Length), 4);
        }
    }

    [Fact]
    public void The_nearest_point_of_an_arc_is_the_nearest_of_its_samples()
    {
        for (var trial = 0; trial < 300; trial++)
        {
            var arc = Curve.Ahead(AnyPose(), trial % 2 == 0 ? Gear.Forward : Gear.Reverse, Between(0.2, 3), Between(-2, 2));
            var point = AnyPose().Position;

            var sampled = Enumerable.Range(0, 1001).Min(step => arc.At(step / 1000.0).Position.DistanceTo(point));

            Assert.InRange(arc.DistanceTo(point), sampled - 2e-3, sampled + 1e-9);
        }
    }

    [Fact]
    public void A_disc_on_an_arc_of_its_own_radius_stays_within_the_space_of_the_two_lines()
    {
        for (var trial = 0; trial < 100; trial++)
        {
            var radius = Between(0.1, 1);
            var corner = AnyCorner().WithRadius(radius);
            var rim =
                from step in Enumerable.Range(0, 21)
                from degrees in Enumerable.Range(0, 72)
                select corner.Arc.At(step / 20.0).Position + new Point(radius, 0).Rotated(degrees * Math.Tau / 72);

            Assert.InRange(rim.Max(corner.DistanceToLines), 0, radius + 1e-9);
        }
    }

    [Fact]
    public void A_corner_holds_every_smaller_arc_and_no_larger_one()
    {
        for (var trial = 0; trial < 300; trial++)
        {
            var corner = AnyCorner();
            var smaller = corner with { Cut = corner.Cut * Between(0.1, 0.99) };
            var point = smaller.Arc.At(Between(0.05, 0.95)).Position;

            Assert.Equal(smaller.Cut, corner.CutThrough(point), 6);
            Assert.True(corner.Holds(point, 1e-9));
            Assert.False(corner.Holds((corner with { Cut = 1.1 * corner.Cut }).Arc.At(0.5).Position, 1e-4));
        }
    }

    private static void AssertSame(Pose expected, Pose actual) =>
        Assert.True(expected.Position.DistanceTo(actual.Position) + Math.Abs(Pose.Turn(expected.Yaw, actual.Yaw)) < 1e-4, $"{expected} {actual}");

    private Corner AnyCorner()
    {
        var pose = AnyPose();
        var angle = Between(0.1, Corner.Sharpest) * (random.Next(2) == 0 ? 1 : -1);
        return new Corner(pose.Position, pose.Yaw, pose.Yaw + angle, random.Next(2) == 0 ? Gear.Forward : Gear.Reverse, Between(0.2, 1));
    }

    private Pose AnyPose() => new(Between(-3, 3), Between(-3, 3), Between(-Math.PI, Math.PI));

    private double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());
}

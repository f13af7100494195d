using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Formats.Layouts;

namespace MaCbs.Formats.Tests;

public class NurbsFitTests
{
    [Theory]
    [InlineData(0), InlineData(5e6)]
    public void Random_curves_are_followed_smoothly_and_within_the_tolerance(double offset)
    {
        var random = new Random(1);
        for (var round = 0; round < 150; round++)
        {
            var curve = RandomCurve(random, new Point(offset, -offset));
            var ends = new Segment(curve.ControlPoints[0].Point, curve.ControlPoints[^1].Point);

            var way = new NurbsFit(curve).Between(ends);

            Assert.Equal(ends, new Segment(way[0].From.Position, way[^1].To.Position));
            Assert.All(way, part => Assert.InRange(part.Bend, -1.6, 1.6));
            foreach (var (before, after) in way.Zip(way.Skip(1)))
            {
                Assert.Equal(before.To.Position, after.From.Position);
                Assert.Equal(0, Pose.Turn(before.To.Yaw, after.From.Yaw), 0.002);
            }
            var points = Enumerable.Range(0, 200).Select(step => PointOf(curve, step / 200.0));
            Assert.InRange(points.Max(point => way.Min(part => part.DistanceTo(point))), 0, NurbsFit.Tolerance);
        }
    }

    [Fact]
    public void A_full_circle_keeps_its_radius()
    {
        Point[] square = [new(0, 0), new(3, 0), new(3, 3), new(3, 6), new(0, 6), new(-3, 6), new(-3, 3), new(-3, 0)];
        var controls = square.Append(default).Select((point, index) => (point, index % 2 == 0 ? 1 : Math.Sqrt(0.5)));
        var circle = new Nurbs(2, [0, 0, 0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1, 1, 1], [.. controls]);

        var way = new NurbsFit(circle).Between(default);

        Assert.Equal([3, 3, 3, 3], way.Select(arc => Math.Round(arc.Radius, 3)));
    }

    [Fact]
    public void A_line_with_repeated_control_points_is_one_line_to_nodes_that_are_a_little_off()
    {
        var curve = new Nurbs(
            3, [0, 0, 0, 0, 1, 1, 1, 1], [(default, 1), (default, 1), (new(4, 3), 1), (new(4, 3), 1)]);
        var nodes = new Segment(new(0.004, 0.003), new(4, 3));

        Assert.Equal(nodes, new NurbsFit(curve).Between(nodes).Single().Chord);
    }

    private static Nurbs RandomCurve(Random random, Point start)
    {
        var degree = random.Next(2, 6);
        var count = degree + random.Next(1, 6);
        List<(Point Point, double Weight)> controls = [(start, 1)];
        var heading = Math.Tau * random.NextDouble();
        while (controls.Count < count)
        {
            heading += 3 * (random.NextDouble() - 0.5);
            var step = new Point(0.5 + (4 * random.NextDouble()), 0).Rotated(heading);
            controls.Add((controls[^1].Point + step, 0.5 + random.NextDouble()));
        }
        var inner = Enumerable.Range(0, count - degree - 1).Select(_ => random.NextDouble()).Order();
        return new Nurbs(
            degree, [.. new double[degree + 1], .. inner, .. Enumerable.Repeat(1.0, degree + 1)], controls);
    }

    /// <summary>By the definition of the basis functions, which the fit does not use.</summary>
    private static Point PointOf(Nurbs curve, double parameter)
    {
        var knots = curve.Knots;
        var shares = curve.ControlPoints
            .Select((control, index) => control.Weight * Basis(index, curve.Degree))
            .ToList();
        var terms = curve.ControlPoints.Zip(shares, (control, share) => control.Point * (share / shares.Sum()));
        return terms.Aggregate((sum, term) => sum + term);

        double Basis(int index, int degree) => degree == 0
            ? (knots[index] <= parameter && parameter < knots[index + 1] ? 1 : 0)
            : (Ramp(knots[index], knots[index + degree]) * Basis(index, degree - 1))
                + (Ramp(knots[index + degree + 1], knots[index + 1]) * Basis(index + 1, degree - 1));

        double Ramp(double zero, double one) => zero == one ? 0 : (parameter - zero) / (one - zero);
    }
}

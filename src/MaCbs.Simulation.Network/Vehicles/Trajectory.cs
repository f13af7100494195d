using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>An edge's NURBS of any degree, as a simulated vehicle reads it. It knows nothing of arcs.</summary>
internal sealed class Trajectory
{
    private const double Spacing = 0.01;
    private const double Nudge = 1e-6;

    private readonly int degree;
    private readonly double[] knots;
    private readonly (Point Position, double Weight)[] controls;

    private Trajectory(int degree, double[] knots, (Point Position, double Weight)[] controls)
    {
        this.degree = degree;
        this.knots = knots;
        this.controls = controls;
        var metres = controls.Zip(controls.Skip(1), (from, to) => from.Position.DistanceTo(to.Position)).Sum();
        var steps = Math.Max(1, (int)Math.Ceiling(metres / Spacing));
        Samples = [.. Enumerable.Range(0, steps + 1).Select(step => PoseAt((double)step / steps))];
    }

    /// <summary>Its points, about a centimetre apart, each with the direction of travel.</summary>
    public Pose[] Samples { get; }

    /// <summary>Whether it is too short for its rounded coordinates to give a direction.</summary>
    public bool IsTiny => Samples.Length == 2;

    public static Trajectory Read(Field trajectory) => new(
        (int)trajectory["degree"].Whole,
        [.. trajectory["knotVector"].Items.Select(knot => knot.Number)],
        [.. trajectory["controlPoints"].Items.Select(ReadControl)]);

    public static Trajectory Of(Nurbs nurbs) => new(nurbs.Degree, [.. nurbs.Knots], [.. nurbs.ControlPoints]);

    public static Trajectory Line(Point from, Point to) => new(1, [0, 0, 1, 1], [(from, 1), (to, 1)]);

    /// <summary>The index of the sample that is nearest to a point.</summary>
    public int Nearest(Point point) => Samples.Index().MinBy(each => each.Item.Position.DistanceTo(point)).Index;

    /// <summary>The metres to its end, from a point on it.</summary>
    public double LeftFrom(Point point)
    {
        var metres = 0.0;
        foreach (var sample in Samples.Skip(Math.Min(Nearest(point) + 1, Samples.Length - 1)))
        {
            metres += point.DistanceTo(sample.Position);
            point = sample.Position;
        }
        return metres;
    }

    private static (Point, double) ReadControl(Field point) =>
        (new Point(point["x"].Number, point["y"].Number), point["weight"].OptionalNumber ?? 1);

    private Pose PoseAt(double parameter)
    {
        var point = PointAt(parameter);
        var way = PointAt(Math.Min(1, parameter + Nudge)) - PointAt(Math.Max(0, parameter - Nudge));
        return new Pose(point.X, point.Y, way.Heading);
    }

    private Point PointAt(double parameter)
    {
        // No span holds the last knot.
        var inside = Math.Min(parameter, Math.BitDecrement(1.0));
        var sum = new Point(0, 0);
        var total = 0.0;
        foreach (var (index, (position, weight)) in controls.Index())
        {
            var share = weight * Basis(index, degree, inside);
            sum += position * share;
            total += share;
        }
        return sum * (1 / total);
    }

    /// <summary>The recursion of Cox and de Boor.</summary>
    private double Basis(int index, int order, double parameter)
    {
        if (order == 0)
            return knots[index] <= parameter && parameter < knots[index + 1] ? 1 : 0;
        return (Rise(index) * Basis(index, order - 1, parameter))
            + ((1 - Rise(index + 1)) * Basis(index + 1, order - 1, parameter));

        double Rise(int first) => knots[first + order] > knots[first]
            ? (parameter - knots[first]) / (knots[first + order] - knots[first])
            : 0;
    }
}

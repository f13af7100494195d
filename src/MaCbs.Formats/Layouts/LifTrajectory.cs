using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Formats.Layouts;

/// <summary>Reads the NURBS of a LIF edge.</summary>
internal static class LifTrajectory
{
    private const int HighestDegree = 10;
    private const int MostControlPoints = 1000;

    // The most metres between a curve's end and its node that are put down to rounding.
    private const double WidestGap = 0.01;

    public static Nurbs Read(JsonPart trajectory)
    {
        var degree = trajectory.Number("degree") ?? 1;
        if (degree is < 1 or > HighestDegree || !double.IsInteger(degree))
        {
            throw trajectory.Required("degree")
                .Mismatch("its trajectory's degree", $"a whole number from 1 to {HighestDegree}");
        }
        var controls = trajectory.List("controlPoints");
        if (controls.Length <= degree || controls.Length > MostControlPoints)
        {
            throw trajectory.Fault($"has {controls.Length} controlPoints, "
                + $"and its degree needs from {degree + 1} to {MostControlPoints}");
        }
        var knots = Array.ConvertAll(trajectory.List("knotVector"), knot => knot.AsCoordinate("a knot"));
        if (knots.Length != controls.Length + degree + 1)
        {
            throw trajectory.Fault($"has {knots.Length} knots, "
                + $"and its degree and controlPoints need {controls.Length + degree + 1}");
        }
        if (!knots.SequenceEqual(knots.Order()) || knots[controls.Length] - knots[(int)degree] < 1e-9)
            throw trajectory.Fault("has a knotVector that does not rise");
        var inner = knots.Where(knot => knot > knots[0] && knot < knots[^1]);
        if (inner.CountBy(knot => knot).Any(repeats => repeats.Value > degree))
        {
            throw trajectory.Fault(
                "has a knot that is repeated more often than its degree, which breaks its trajectory in two");
        }
        return new Nurbs(
            (int)degree, knots, Array.ConvertAll(controls, control => (control.AsPoint(), WeightOf(control))));
    }

    /// <summary>The lines and arcs of a trajectory, from one node to the other.</summary>
    public static List<Curve> Fit(Nurbs curve, Segment nodes, JsonPart edge)
    {
        if (curve.ControlPoints.Any(control => control.Point.DistanceTo(nodes.From) > LayoutFile.LongestEdge))
            throw edge.Fault($"has a control point more than {LayoutFile.LongestEdge} m from its start node");
        var fit = new NurbsFit(curve);
        var before = fit.Ends.From.DistanceTo(nodes.From);
        var after = fit.Ends.To.DistanceTo(nodes.To);
        if (before > WidestGap)
            throw edge.Fault($"has a trajectory that starts {before:0.00#} m from its start node");
        if (after > WidestGap)
            throw edge.Fault($"has a trajectory that ends {after:0.00#} m from its end node");
        return fit.Between(nodes) ?? throw edge.Fault("has a trajectory that bends too sharply to follow");
    }

    private static double WeightOf(JsonPart control) => control.Number("weight") switch
    {
        null => 1,
        >= 1e-6 and <= 1e6 and var weight => weight,
        _ => throw control.Required("weight").Mismatch("a control point's weight", "from 0.000001 to 1000000"),
    };
}

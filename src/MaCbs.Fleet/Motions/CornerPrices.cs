using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Motions;

/// <summary>The seconds that a robot at full speed loses by rounding a corner: in slowing, on the arc and in speeding up.</summary>
internal sealed class CornerPrices
{
    /// <summary>In tolerances. Poses could not tell the ends of a smaller arc apart.</summary>
    public const double LeastCut = 2;

    // The cut that a corner between two lanes usually gets, in footprints.
    private const double UsualCut = 1.5;

    // An arc is shorter than its corner. This much for each radian keeps a zigzag from looking like a gain.
    private const double LeastPrice = 0.2;
    private const int StepsPerRadian = 32;

    private readonly double[] seconds;

    public CornerPrices(RobotType type)
    {
        var count = (int)(Corner.Sharpest * StepsPerRadian) + 1;
        seconds = [.. Enumerable.Range(0, count).Select(step => Loss(type, (step + 0.5) / StepsPerRadian))];
    }

    /// <summary>Infinite where no arc fits.</summary>
    /// <param name="angle">From 0 to <see cref="Corner.Sharpest"/>.</param>
    public double Of(double angle) => seconds[(int)(angle * StepsPerRadian)];

    private static double Loss(RobotType type, double angle)
    {
        var (top, acceleration, _) = type.Motion;
        var slope = Math.Tan(angle / 2);
        var radius = Math.Min(type.WidestRadius(angle), UsualCut * type.Footprint / slope);
        if (type.Layout is not null && radius * slope < LeastCut * type.Tolerance)
            return double.PositiveInfinity;
        var speed = Math.Min(top, type.SpeedOnArc(radius));
        var onArc = (radius * angle / speed) - (2 * radius * slope / top);
        var speedingUp = (top - speed) * (top - speed) / (2 * acceleration * top);
        return Math.Max(LeastPrice * angle, onArc + (speedingUp * (1 + (1 / RobotModel.BrakingShare))));
    }
}

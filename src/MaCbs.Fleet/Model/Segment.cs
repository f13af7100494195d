using System.Runtime.CompilerServices;

namespace MaCbs.Fleet;

/// <summary>The straight line between two points, which may be the same. Distances are in metres.</summary>
internal readonly record struct Segment(Point From, Point To)
{
    /// <summary>The most metres in a move. It is released whole, so a longer one would hold more floor than is needed.</summary>
    internal const double LongestMove = 1.5;

    /// <summary>Makes the segment that is a single point.</summary>
    public Segment(Point point) : this(point, point)
    {
    }

    public double Length => From.DistanceTo(To);

    public Point Middle => At(0.5);

    /// <summary>The point at this fraction of the way.</summary>
    public Point At(double fraction) => fraction == 1 ? To : From + ((To - From) * fraction);

    public Point Nearest(Point point) => Length > 0 ? At(Math.Clamp((point - From).Dot(To - From) / (Length * Length), 0, 1)) : From;

    public double DistanceTo(Point point) => Math.Sqrt(SquaredDistanceTo(point));

    public double DistanceTo(Segment other) => Crosses(other) ? 0 : Math.Sqrt(Math.Min(
        Math.Min(SquaredDistanceTo(other.From), SquaredDistanceTo(other.To)),
        Math.Min(other.SquaredDistanceTo(From), other.SquaredDistanceTo(To))));

    /// <summary>The same as asking for the distance, but it stops at the first proof.</summary>
    public bool IsCloserThan(double metres, in Segment other)
    {
        var square = metres * metres;
        return SquaredDistanceTo(other.From) < square || SquaredDistanceTo(other.To) < square
            || other.SquaredDistanceTo(From) < square || other.SquaredDistanceTo(To) < square
            || Crosses(other);
    }

    public bool IsCloserThan(double metres, Point point) => SquaredDistanceTo(point) < metres * metres;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SquaredDistanceTo(Point point)
    {
        var (along, offset) = (To - From, point - From);
        var (reach, full) = (offset.Dot(along), along.Dot(along));
        var gap = reach <= 0 ? offset : reach >= full ? point - To : offset - (along * (reach / full));
        return gap.Dot(gap);
    }

    // Rounding puts collinear points on either side, so a crossing must be clear. A touch is found by the distances of the ends.
    private bool Crosses(Segment other) => Side(other.From) * Side(other.To) < -1e-18 && other.Side(From) * other.Side(To) < -1e-18;

    private double Side(Point point) => (To - From).Cross(point - From);
}

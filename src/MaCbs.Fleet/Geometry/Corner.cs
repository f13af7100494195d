namespace MaCbs.Fleet.Geometry;

/// <summary>Where two lines of a route meet, and the arc inside that touches both.</summary>
/// <param name="Tip">Where they meet.</param>
/// <param name="Before">The robot's heading on the first.</param>
/// <param name="After">Its heading on the second.</param>
/// <param name="Gear">That of both.</param>
/// <param name="Cut">Metres from the tip to each end of the arc.</param>
internal readonly record struct Corner(Point Tip, double Before, double After, Gear Gear, double Cut)
{
    /// <summary>At a corner of more radians a robot stops and turns.</summary>
    public const double Sharpest = 2.1;

    /// <summary>The radians, signed, by which the robot turns.</summary>
    public double Angle => Pose.Turn(Before, After);

    public double Radius => Cut / Math.Tan(Math.Abs(Angle) / 2);

    /// <summary>The part of the first line that the arc leaves out.</summary>
    public Segment Inward => new(Tip - (Direction(Before) * Cut), Tip);

    /// <summary>The part of the second line that the arc leaves out.</summary>
    public Segment Outward => new(Tip, Tip + (Direction(After) * Cut));

    public Curve Arc
    {
        get
        {
            var (start, end) = (Inward.From, Outward.To);
            return new Curve(new Pose(start.X, start.Y, Before), new Pose(end.X, end.Y, After), Gear);
        }
    }

    public static Corner Between(Curve first, Curve second, double cut) =>
        new(first.To.Position, first.To.Yaw, second.From.Yaw, first.Gear, cut);

    public Corner WithRadius(double radius) => this with { Cut = radius * Math.Tan(Math.Abs(Angle) / 2) };

    /// <summary>Metres from a point to the two lines, where the arc leaves them out.</summary>
    public double DistanceToLines(Point point) => Math.Min(Inward.DistanceTo(point), Outward.DistanceTo(point));

    /// <summary>Whether a point lies between the lines and the arc, or within some metres of them.</summary>
    public bool Holds(Point point, double tolerance) =>
        DistanceToLines(point) <= tolerance || CutThrough(point) <= Cut || Arc.DistanceTo(point) <= tolerance;

    /// <summary>Metres by which a point is beyond the tip, along the second line.</summary>
    public double Beyond(Point point) => Direction(After).Dot(point - Tip);

    /// <summary>The cut of the arc through a point. Infinite for one that is not between the lines.</summary>
    public double CutThrough(Point point)
    {
        var offset = point - Tip;
        var inward = Direction(After) - Direction(Before);
        var half = Math.Abs(Angle) / 2;
        var depth = offset.Dot(inward) / (inward.Length * Math.Cos(half));
        var slope = Math.Tan(half);
        var square = (depth * depth) - (slope * slope * offset.Dot(offset));
        return depth < 0 || square < 0 ? double.PositiveInfinity : (depth + Math.Sqrt(square)) / slope;
    }

    private Point Direction(double heading) => new Point(Gear == Gear.Reverse ? -1 : 1, 0).Rotated(heading);
}

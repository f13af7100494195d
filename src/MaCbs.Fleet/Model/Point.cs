namespace MaCbs.Fleet;

/// <summary>A position in the map frame, or the offset between two, in metres.</summary>
public readonly record struct Point(double X, double Y)
{
    internal double Length => Math.Sqrt(Dot(this));

    internal double Heading => Math.Atan2(Y, X);

    /// <summary>Adds an offset.</summary>
    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    /// <summary>The offset from <paramref name="b"/> to <paramref name="a"/>.</summary>
    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    /// <summary>Scales an offset.</summary>
    public static Point operator *(Point a, double factor) => new(a.X * factor, a.Y * factor);

    /// <summary>Metres to another point.</summary>
    public double DistanceTo(Point other) => (other - this).Length;

    internal double Dot(Point other) => (X * other.X) + (Y * other.Y);

    internal double Cross(Point other) => (X * other.Y) - (Y * other.X);

    internal Point Rotated(double angle)
    {
        if (angle == 0)
            return this;
        var (sin, cos) = Math.SinCos(angle);
        return new Point((X * cos) - (Y * sin), (X * sin) + (Y * cos));
    }
}

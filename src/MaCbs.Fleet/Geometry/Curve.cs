namespace MaCbs.Fleet.Geometry;

/// <summary>
/// The way of a robot's turning point, and where the robot faces on it: a line, a circular arc or a turn on the spot.
/// Its two poses say which. The heading changes evenly, by less than half a turn.
/// </summary>
internal readonly record struct Curve(Pose From, Pose To, Gear Gear)
{
    public Segment Chord => new(From.Position, To.Position);

    /// <summary>The radians, signed, by which the robot turns.</summary>
    public double Angle => From.Yaw == To.Yaw ? 0 : Pose.Turn(From.Yaw, To.Yaw);

    /// <summary>The most metres between the curve and its chord.</summary>
    public double Sag => From.Yaw == To.Yaw ? 0 : Chord.Length / 2 * Math.Tan(Math.Abs(Angle) / 4);

    /// <summary>The same drive with time running backwards.</summary>
    public Curve Undone => new(To, From, Gear == Gear.Forward ? Gear.Reverse : Gear.Forward);

    public static Curve Line(Segment way, Gear gear)
    {
        var heading = (gear == Gear.Reverse ? way.From - way.To : way.To - way.From).Heading;
        return Line(way, gear, heading);
    }

    /// <summary>A line whose heading is known already.</summary>
    public static Curve Line(Segment way, Gear gear, double heading) =>
        new(new Pose(way.From.X, way.From.Y, heading), new Pose(way.To.X, way.To.Y, heading), gear);

    public static Curve Standing(Pose pose) => new(pose, pose, Gear.Forward);

    /// <summary>The pose at this fraction of the way.</summary>
    public Pose At(double fraction)
    {
        if (fraction == 1)
            return To;
        var angle = Angle;
        var share = angle == 0 ? fraction : Math.Sin(angle * fraction / 2) / Math.Sin(angle / 2);
        var offset = (To.Position - From.Position).Rotated(angle * (fraction - 1) / 2) * share;
        return From with { X = From.X + offset.X, Y = From.Y + offset.Y, Yaw = From.Yaw + (angle * fraction) };
    }
}

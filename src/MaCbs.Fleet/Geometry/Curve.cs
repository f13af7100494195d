namespace MaCbs.Fleet.Geometry;

/// <summary>
/// The way of a robot's turning point, and where the robot faces on it: a line, a circular arc or a turn on the spot.
/// Its two poses say which. The heading changes evenly, by less than half a turn.
/// </summary>
internal readonly record struct Curve(Pose From, Pose To, Gear Gear)
{
    /// <summary>The most metres between a piece of an arc and its chord, by which zones judge it.</summary>
    public const double MostSag = 0.015;

    // An arc of fewer radians is measured as its chord, since its centre is too far off to reckon with.
    private const double LeastAngle = 1e-5;

    public Segment Chord => new(From.Position, To.Position);

    /// <summary>The radians, signed, by which the robot turns.</summary>
    public double Angle => From.Yaw == To.Yaw ? 0 : Pose.Turn(From.Yaw, To.Yaw);

    /// <summary>The radians, signed, by which the robot turns as it drives. 0 but for an arc.</summary>
    public double Bend => Gear == Gear.Turn ? 0 : Angle;

    /// <summary>Where the robot faces as it sets off on a drive. For a turn, where that leads.</summary>
    public double FirstHeading => Gear == Gear.Turn ? To.Yaw : From.Yaw;

    /// <summary>The most metres between the curve and its chord.</summary>
    public double Sag => From.Yaw == To.Yaw ? 0 : Chord.Length / 2 * Math.Tan(Math.Abs(Angle) / 4);

    /// <summary>The metres that the robot drives.</summary>
    public double Length => IsFlat ? Chord.Length : Radius * Math.Abs(Angle);

    /// <summary>Infinite for a line.</summary>
    public double Radius => IsFlat ? double.PositiveInfinity : Chord.Length / (2 * Math.Sin(Math.Abs(Angle) / 2));

    /// <summary>The same drive with time running backwards.</summary>
    public Curve Undone => new(To, From, Gear == Gear.Forward ? Gear.Reverse : Gear.Forward);

    private bool IsFlat => Math.Abs(Bend) < LeastAngle;

    public static Curve Line(Segment way, Gear gear)
    {
        var heading = (gear == Gear.Reverse ? way.From - way.To : way.To - way.From).Heading;
        return Line(way, gear, heading);
    }

    /// <summary>A line whose heading is known already.</summary>
    public static Curve Line(Segment way, Gear gear, double heading) =>
        new(new Pose(way.From.X, way.From.Y, heading), new Pose(way.To.X, way.To.Y, heading), gear);

    /// <summary>The arc over a chord on which the robot turns by some radians.</summary>
    public static Curve Arc(Segment chord, Gear gear, double bend)
    {
        var (start, end, _) = Line(chord, gear);
        return new Curve(start with { Yaw = start.Yaw - (bend / 2) }, end with { Yaw = end.Yaw + (bend / 2) }, gear);
    }

    /// <summary>The drive of some metres from a pose, on which the robot turns by some radians.</summary>
    public static Curve Ahead(Pose start, Gear gear, double metres, double bend)
    {
        var chord = bend == 0 ? metres : 2 * metres / bend * Math.Sin(bend / 2);
        var end = start.Position + new Point(gear == Gear.Reverse ? -chord : chord, 0).Rotated(start.Yaw + (bend / 2));
        var yaw = bend == 0 ? start.Yaw : Pose.Turn(0, start.Yaw + bend);
        return new Curve(start, start with { X = end.X, Y = end.Y, Yaw = yaw }, gear);
    }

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

    /// <summary>The fraction of the way that is abreast of a point. It is below 0 or above 1 beyond the ends.</summary>
    public double Along(Point point)
    {
        var chord = To.Position - From.Position;
        if (IsFlat)
            return chord == default ? 1 : chord.Dot(point - From.Position) / chord.Dot(chord);
        var angle = Angle;
        var centre = Chord.Middle + (new Point(-chord.Y, chord.X) * (0.5 / Math.Tan(angle / 2)));
        var toMiddle = Chord.Middle - centre;
        var toPoint = point - centre;
        return 0.5 + (Math.Atan2(toMiddle.Cross(toPoint), toMiddle.Dot(toPoint)) / angle);
    }

    public Pose Nearest(Point point) => At(Math.Clamp(Along(point), 0, 1));

    public double DistanceTo(Point point) =>
        IsFlat ? Chord.DistanceTo(point) : Nearest(point).Position.DistanceTo(point);

    /// <summary>The fewest equal pieces of at most <paramref name="longest"/> metres and <see cref="MostSag"/>.</summary>
    public Curve[] Pieces(double longest)
    {
        var metres = Math.Min(longest, Math.Sqrt(8 * MostSag * Radius));
        var pieces = new Curve[Math.Max(1, (int)Math.Ceiling((Length / metres) - 1e-9))];
        var from = From;
        for (var index = 0; index < pieces.Length; index++)
        {
            pieces[index] = new Curve(from, At((index + 1.0) / pieces.Length), Gear);
            from = pieces[index].To;
        }
        return pieces;
    }
}

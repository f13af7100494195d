namespace MaCbs.Fleet.Geometry;

/// <summary>The ways from one pose to another, in one gear, for a vehicle that turns no tighter than some radius.</summary>
internal static class Bends
{
    // Metres and radians that are put down to rounding.
    private const double Slack = 1e-6;

    // An arc is stored as curves of no more radians.
    private const double LongestArc = 1.6;

    /// <summary>
    /// The smoothest first: a line, two arcs that fill the distance (Bolton 1975), the tightest arc between two lines,
    /// and then <see cref="Shortest"/>.
    /// </summary>
    public static IEnumerable<Curve[]> Between(Pose from, Pose to, double radius, Gear gear)
    {
        var target = InFrameOf(from, to, gear);
        if (Math.Abs(target.Y) < Slack && Math.Abs(target.Yaw) < Slack && target.X > Slack)
        {
            yield return [Curve.Line(new Segment(from.Position, to.Position), gear, from.Yaw)];
            yield break;
        }
        if (Biarc(target, radius) is { } biarc)
            yield return Driven(from, to, gear, biarc);
        if (Fillet(target, radius) is { } fillet)
            yield return Driven(from, to, gear, fillet);
        foreach (var way in Shortest(from, to, radius, gear))
            yield return way;
    }

    /// <summary>The paths of Dubins (1957), the shortest first: an arc, then a line or an arc, and an arc.</summary>
    public static IEnumerable<Curve[]> Shortest(Pose from, Pose to, double radius, Gear gear)
    {
        var target = InFrameOf(from, to, gear);
        Part[]?[] words =
        [
            WithLine(target, radius, 1, 1), WithLine(target, radius, -1, -1),
            WithLine(target, radius, 1, -1), WithLine(target, radius, -1, 1),
            WithArc(target, radius, 1), WithArc(target, radius, -1),
        ];
        return words.OfType<Part[]>()
            .OrderBy(parts => parts.Sum(part => part.Metres))
            .Select(parts => Driven(from, to, gear, parts))
            .Where(way => way.Length > 0);
    }

    /// <summary>A pose as seen from another, with x in the direction of travel.</summary>
    public static Pose InFrameOf(Pose from, Pose to, Gear gear)
    {
        var offset = (to.Position - from.Position).Rotated(-from.Yaw) * (gear == Gear.Reverse ? -1 : 1);
        return new Pose(offset.X, offset.Y, Pose.Turn(from.Yaw, to.Yaw));
    }

    /// <summary>Two arcs whose tangents are all equally long.</summary>
    private static Part[]? Biarc(Pose target, double radius)
    {
        var way = target.Position;
        var arriving = new Point(1, 0).Rotated(target.Yaw);
        var along = way.Dot(arriving + new Point(1, 0));
        var tangent = way.Dot(way) / (along + Math.Sqrt((along * along) + (2 * (1 - arriving.X) * way.Dot(way))));
        if (!(along > 0 && tangent > Slack))
            return null;
        var first = (way - (arriving * tangent) - new Point(tangent, 0)).Heading;
        double[] bends = [first, Pose.Turn(first, target.Yaw)];
        var fits = Array.TrueForAll(bends, bend => tangent >= (radius - Slack) * Math.Tan(Math.Abs(bend) / 2));
        return fits ? Array.ConvertAll(bends, ArcOf) : null;

        Part ArcOf(double bend) =>
            Math.Abs(bend) < Slack ? new(2 * tangent, 0) : new(tangent * bend / Math.Tan(bend / 2), bend);
    }

    private static Part[]? Fillet(Pose target, double radius)
    {
        var (sin, cos) = Math.SinCos(target.Yaw);
        if (Math.Abs(sin) < Slack)
            return null;
        var cut = radius * Math.Tan(Math.Abs(target.Yaw) / 2);
        var after = (target.Y / sin) - cut;
        var before = target.X - (target.Y * cos / sin) - cut;
        return Math.Min(before, after) < -Slack ? null : [new(before, 0), Turned(target.Yaw, radius), new(after, 0)];
    }

    /// <summary>An arc to one side, a line and an arc to one side. 1 is the left.</summary>
    private static Part[]? WithLine(Pose target, double radius, int first, int last)
    {
        var apart = CentreOf(target, radius, last) - CentreOf(default, radius, first);
        var aside = (last - first) * radius;
        var square = apart.Dot(apart) - (aside * aside);
        if (square < -Slack)
            return null;
        var line = Math.Sqrt(Math.Max(0, square));
        var heading = apart.Length < Slack ? 0 : apart.Heading - Math.Atan2(aside, line);
        return [Turned(Sweep(0, heading, first), radius), new(line, 0), Turned(Sweep(heading, target.Yaw, last), radius)];
    }

    /// <summary>Three arcs, of which the middle one bends the other way, by more than half a turn.</summary>
    private static Part[]? WithArc(Pose target, double radius, int side)
    {
        var apart = CentreOf(target, radius, side) - CentreOf(default, radius, side);
        if (apart.Length is var metres && (metres < Slack || metres > 4 * radius))
            return null;
        var spread = side * (Math.Acos(metres / (4 * radius)) + (Math.PI / 2));
        var first = apart.Heading + spread;
        var second = apart.Heading - spread;
        return
        [
            Turned(Sweep(0, first, side), radius),
            Turned(Sweep(first, second, -side), radius),
            Turned(Sweep(second, target.Yaw, side), radius),
        ];
    }

    private static Point CentreOf(Pose pose, double radius, int side) =>
        pose.Position + new Point(0, side * radius).Rotated(pose.Yaw);

    /// <summary>The radians, signed, from one heading to another by turning to one side.</summary>
    private static double Sweep(double from, double to, int side)
    {
        var shorter = Pose.Turn(from, to);
        return shorter * side < -Slack ? shorter + (side * Math.Tau) : shorter;
    }

    private static Part Turned(double bend, double radius) => new(radius * Math.Abs(bend), bend);

    private static Curve[] Driven(Pose from, Pose to, Gear gear, Part[] parts)
    {
        List<Curve> curves = [];
        var pose = from;
        foreach (var (metres, bend) in parts.Where(part => part.Metres > 10 * Slack))
        {
            var count = Math.Max(1, Math.Ceiling(Math.Abs(bend) / LongestArc));
            for (var index = 0; index < count; index++)
            {
                curves.Add(Curve.Ahead(pose, gear, metres / count, bend / count));
                pose = curves[^1].To;
            }
        }
        // Routes are joined where their positions are exactly equal.
        if (curves is [.., var last])
            curves[^1] = last with { To = last.To with { X = to.X, Y = to.Y } };
        return [.. curves];
    }

    private readonly record struct Part(double Metres, double Bend);
}

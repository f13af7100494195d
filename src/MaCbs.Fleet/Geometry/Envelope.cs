namespace MaCbs.Fleet.Geometry;

/// <summary>
/// The space that a body and its margin take at every pose of a curve: all within some metres of a convex polygon.
/// A capsule round the chord bounds it. For a disc on a line that is exact, and no polygon is made.
/// </summary>
internal readonly struct Envelope
{
    // Metres by which rounding may shorten a distance that is exactly enough.
    private const double Tolerance = 1e-6;

    private static readonly Outline Centre = new([default(Point)]);

    private readonly Sweep? sweep;

    /// <param name="curve">That of the body's turning point.</param>
    /// <param name="outline">Null for a disc.</param>
    /// <param name="radius">Metres from the turning point to the body's farthest point.</param>
    /// <param name="margin">Metres round the body.</param>
    /// <param name="turnsRound">Whether the body may face any way between the ends of a turn.</param>
    public Envelope(in Curve curve, Outline? outline, double radius, double margin, bool turnsRound = false)
    {
        var sag = curve.Sag;
        Spine = curve.Chord;
        Reach = radius + margin + sag;
        if (outline is not null)
            sweep = new Sweep(outline, curve, margin, turnsRound);
        else if (sag > 0)
            sweep = new Sweep(Centre, curve, radius + margin);
    }

    public Segment Spine { get; }

    /// <summary>None of it is more metres than this from the spine.</summary>
    public double Reach { get; }

    /// <summary>Whether a test of it needs no polygon.</summary>
    public bool IsCapsule => sweep is null;

    private Point[] Core => sweep?.Whole ?? [Spine.From, Spine.To];

    private Point[] CoreAtStart => sweep?.AtStart ?? [Spine.From];

    private Point[] CoreAtEnd => sweep?.AtEnd ?? [Spine.To];

    private double Padding => sweep?.Padding ?? Reach;

    public bool Overlaps(in Envelope other) =>
        Spine.IsCloserThan(Reach + other.Reach - Tolerance, other.Spine)
        && ((IsCapsule && other.IsCapsule) || CoreOverlaps(Core, other));

    /// <summary>Like <see cref="Overlaps"/>, while this body stands at the start of its curve.</summary>
    public bool StartOverlaps(in Envelope other) =>
        IsNear(Spine.From, other) && ((IsCapsule && other.IsCapsule) || CoreOverlaps(CoreAtStart, other));

    /// <summary>Like <see cref="Overlaps"/>, while this body stands at the end of its curve.</summary>
    public bool EndOverlaps(in Envelope other) =>
        IsNear(Spine.To, other) && ((IsCapsule && other.IsCapsule) || CoreOverlaps(CoreAtEnd, other));

    public bool Touches(Point[] convex) => Convex.AreCloserThan(Core, convex, Math.Max(Tolerance, Padding - Tolerance));

    /// <summary>Like <see cref="Touches"/>, while this body stands at the start of its curve.</summary>
    public bool StartTouches(Point[] convex) =>
        Convex.AreCloserThan(CoreAtStart, convex, Math.Max(Tolerance, Padding - Tolerance));

    /// <summary>Whether two bodies that begin too close together come no closer, in whatever order they move.</summary>
    public bool ComesNoCloser(in Envelope other)
    {
        if (IsCapsule && other.IsCapsule)
            return Spine.DistanceTo(other.Spine) >= Spine.From.DistanceTo(other.Spine.From) - Tolerance;
        var atStart = Convex.Distance(CoreAtStart, other.CoreAtStart);
        return atStart > 0 && Convex.Distance(Core, other.Core) >= atStart - Tolerance;
    }

    private bool IsNear(Point point, in Envelope other) =>
        other.Spine.IsCloserThan(Reach + other.Reach - Tolerance, point);

    private bool CoreOverlaps(Point[] core, in Envelope other) =>
        Convex.AreCloserThan(core, other.Core, Math.Max(Tolerance, Padding + other.Padding - Tolerance));

    /// <summary>The polygons are made on first use. Threads that race make the same ones.</summary>
    private sealed class Sweep(Outline outline, Curve curve, double padding, bool turnsRound = false)
    {
        public double Padding => padding;

        public Point[] Whole => field ??=
            turnsRound ? Outline.Round(outline.Radius).At(curve.From) : outline.Sweep(curve);

        public Point[] AtStart => field ??= outline.At(curve.From);

        public Point[] AtEnd => field ??= outline.At(curve.To);
    }
}

using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Sites;

/// <summary>What a site's zones and speed mask make of the moves of one type of robot.</summary>
/// <remarks>A robot may stray by its tolerance, so a move that comes that near a zone counts as in it.</remarks>
internal sealed class ZoneRules(RobotType type, Site site, SpeedMask? mask)
{
    private const double SampleSpacing = 0.05;
    private const double ShortestStretch = 0.25;

    // Metres per second against a one-way zone that are put down to a lane that crosses it at a slight slant.
    private const double Drift = 0.015;

    // A way through the very corner of a zone crosses neither of its sides, so one that touches it counts as in it.
    private const double Touch = 1e-6;

    private readonly Zone[] zones =
        [.. site.Zones.Where(zone => zone.Binds(type)), .. site.Thresholds.Select(threshold => threshold.Zone)];

    private readonly Threshold[] cabins = [.. site.Thresholds.Where(threshold => threshold.Lift is not null)];

    // An arc is judged by its chord.
    private readonly double rim = type.Tolerance + (type.DrivesArcs ? Curve.MostSag : 0);
    private readonly LayoutRules? drawn = type.Layout is { } layout && new LayoutRules(type, layout) is { HasAny: true } rules ? rules : null;

    /// <summary>The names of no zones.</summary>
    public static IReadOnlySet<string> NoZones { get; } = new HashSet<string>();

    /// <summary>Whether no rule binds the type.</summary>
    public bool IsEmpty => zones.Length == 0 && mask is null && drawn is null;

    public bool HasCabins => cabins.Length > 0;

    public bool HasOneWay => Array.Exists(zones, zone => zone.OneWay is not null);

    /// <summary>Whether any rule is in force. A zone that can only be closed has none while it is open.</summary>
    public bool AreInForce(IReadOnlySet<string> closed) => mask is not null || Array.Exists(zones, zone =>
        closed.Contains(zone.Name) || zone is not { OneWay: null, MaxSpeed: null, NoWaiting: false, Capacity: null });

    public IEnumerable<Zone> ZonesOn(Segment way) => zones.Where(zone => IsOn(zone, way));

    /// <summary>The zones with a capacity that a way is in.</summary>
    public IEnumerable<Zone> LimitedOn(Segment way) => ZonesOn(way).Where(zone => zone.Capacity is not null);

    /// <summary>Whether <see cref="LimitedOn"/> has any zone.</summary>
    public bool IsLimitedOn(Segment way)
    {
        foreach (var zone in zones)
        {
            if (zone.Capacity is not null && IsOn(zone, way))
                return true;
        }

        return false;
    }

    /// <summary>The one-way zone that a way goes against, if any.</summary>
    public Zone? OneWayAgainst(Segment way) => IsEmpty ? null : FindOneWayAgainst(way);

    /// <summary>The one-way zone that a line or a piece of an arc goes against, if any.</summary>
    public Zone? OneWayAgainst(Curve curve)
    {
        if (IsEmpty || curve.Bend == 0)
            return OneWayAgainst(curve.Chord);
        var chord = curve.To.Position - curve.From.Position;
        return Array.Find(zones, zone =>
            (Opposes(zone, chord.Rotated(curve.Bend / 2)) || Opposes(zone, chord.Rotated(-curve.Bend / 2)))
            && zone.Area.IsWithin(curve.Sag + Touch, curve.Chord));
    }

    /// <summary>Whether a robot that keeps the rules on the two lines of a corner keeps them anywhere inside it.</summary>
    /// <param name="corner">Its arc leaves out no more than one move on each side.</param>
    /// <param name="speed">The lower limit of the two moves, in m/s.</param>
    /// <param name="closed">The names of the zones that are closed.</param>
    public bool AllowRounding(Corner corner, double speed, IReadOnlySet<string> closed)
    {
        if (IsEmpty)
            return true;
        var (inward, outward) = (corner.Inward, corner.Outward);
        var across = new Segment(inward.Middle, outward.Middle);
        var reach = rim + (corner.Cut / 2);
        var near = zones.Where(zone => zone.Area.IsWithin(reach + RimOf(zone) - rim, across));
        return near.All(IsKept) && !(mask?.LimitNear(corner.Tip, rim + corner.Cut, type.Motion.MaxSpeed) < speed);

        // A zone that neither line touches has no slot held, and nobody would brake for it if it closed.
        bool IsKept(Zone zone) => zone.Threshold is null
            && (zone.Area.IsWithin(rim, inward) || zone.Area.IsWithin(rim, outward))
            && !closed.Contains(zone.Name)
            && !(zone.MaxSpeed < speed)
            && !Opposes(zone, inward.To - inward.From)
            && !Opposes(zone, outward.To - outward.From);
    }

    /// <summary>The closed zone that a way enters, if any. A robot that is in one may drive, so as to leave it.</summary>
    public Zone? ClosedTo(Segment way, IReadOnlySet<string> closed)
    {
        foreach (var zone in zones)
        {
            if (closed.Contains(zone.Name) && IsOn(zone, way) && Nears(zone, way))
                return zone;
        }
        return null;
    }

    /// <summary>A closed zone that any of a way is in or at the rim of.</summary>
    public Zone? ClosedOn(Segment way, IReadOnlySet<string> closed) => ClosedWithin(0, way, closed);

    /// <summary>Like <see cref="ClosedOn"/>, for a rim of at least some metres.</summary>
    public Zone? ClosedWithin(double metres, Segment way, IReadOnlySet<string> closed)
    {
        if (closed.Count == 0)
            return null;
        foreach (var zone in zones)
        {
            if (closed.Contains(zone.Name) && zone.Area.IsWithin(Math.Max(metres, RimOf(zone)), way))
                return zone;
        }
        return null;
    }

    public bool MayWaitAt(Point point)
    {
        foreach (var zone in zones)
        {
            if (zone.NoWaiting && IsOn(zone, new Segment(point)))
                return false;
        }

        return drawn?.MayWaitAt(point) != false;
    }

    /// <summary>The lift's shaft that a point is in, or null.</summary>
    public Threshold? CabinAt(Point point) => Array.Find(cabins, cabin => cabin.Zone.Area.Contains(point));

    public Threshold? CabinTouchedBy(Envelope space) => Array.Find(cabins, cabin => cabin.IsTouchedBy(space));

    /// <summary>The lift's shaft that a move touches, and that the robot is clear of before it. Or null.</summary>
    public Threshold? CabinEnteredBy(in Curve curve)
    {
        foreach (var cabin in cabins)
        {
            if (!cabin.Zone.Area.IsWithin(type.Footprint + curve.Sag, curve.Chord))
                continue;
            var space = new Envelope(curve, type.Outline, type.Radius, type.SafetyMargin);
            if (space.Touches(cabin.Corners) && !space.StartTouches(cabin.Corners))
                return cabin;
        }
        return null;
    }

    /// <summary>Whether some rule may keep a robot below a speed, in m/s, on a way.</summary>
    public bool MaySlow(Segment way, double speed)
    {
        foreach (var zone in zones)
        {
            if (zone.MaxSpeed < speed && zone.Area.IsWithin(rim + (SampleSpacing / 2), way))
                return true;
        }

        return mask is not null || drawn is not null;
    }

    /// <summary>A way in parts that each have one speed, in m/s and no more than <paramref name="speed"/>.</summary>
    public List<(Segment Way, double Speed)> Stretches(Segment way, double speed)
    {
        speed = Math.Min(speed, drawn?.SpeedOn(way) ?? speed);
        var reach = rim + (SampleSpacing / 2);
        var slow = Array.FindAll(zones, zone => zone.MaxSpeed < speed && zone.Area.IsWithin(reach, way));
        if (slow.Length == 0 && mask is null)
            return [(way, speed)];

        var count = Math.Max(1, (int)Math.Ceiling(way.Length / SampleSpacing));
        var fewest = (int)(ShortestStretch / SampleSpacing);
        List<(Segment Way, double Speed)> stretches = [];
        var first = 0;
        var least = LimitAt(0);
        for (var sample = 1; sample < count; sample++)
        {
            var limit = LimitAt(sample);
            if (limit != least && sample - first >= fewest && count - sample >= fewest)
            {
                stretches.Add((Part(first, sample), least));
                first = sample;
                least = limit;
            }
            least = Math.Min(least, limit);
        }
        stretches.Add((Part(first, count), least));
        return stretches;

        Segment Part(int from, int to) => new(way.At((double)from / count), way.At((double)to / count));

        double LimitAt(int sample)
        {
            var point = way.At((sample + 0.5) / count);
            var limit = Math.Min(speed, mask?.LimitNear(point, reach, type.Motion.MaxSpeed) ?? speed);
            foreach (var zone in slow)
            {
                if (zone.Area.IsWithin(reach, new Segment(point)))
                    limit = Math.Min(limit, zone.MaxSpeed!.Value);
            }

            return limit;
        }
    }

    private double RimOf(Zone zone) => zone.Threshold is null ? rim : type.Footprint;

    private bool IsOn(Zone zone, Segment way) => zone.Area.IsWithin(RimOf(zone), way);

    private Zone? FindOneWayAgainst(Segment way)
    {
        foreach (var zone in zones)
        {
            if (zone.OneWay is not null && zone.Area.IsWithin(Touch, way) && Opposes(zone, way.To - way.From))
                return zone;
        }

        return null;
    }

    private bool Opposes(Zone zone, Point direction)
    {
        var slant = Math.Min(0.05, Drift / type.Motion.MaxSpeed) * direction.Length;
        return zone.OneWay is { } heading && direction.Dot(new Point(1, 0).Rotated(heading)) < -slant;
    }

    private static bool Nears(Zone zone, Segment way) =>
        zone.Area.DistanceTo(way) < zone.Area.DistanceTo(new Segment(way.From)) - 1e-6;
}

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

    private readonly Zone[] zones = [.. site.Zones.Where(zone => zone.Binds(type))];

    /// <summary>The names of no zones.</summary>
    public static IReadOnlySet<string> NoZones { get; } = new HashSet<string>();

    /// <summary>Whether no rule binds the type.</summary>
    public bool IsEmpty => zones.Length == 0 && mask is null;

    public bool HasOneWay => Array.Exists(zones, zone => zone.OneWay is not null);

    /// <summary>Whether any rule is in force. A zone that can only be closed has none while it is open.</summary>
    public bool AreInForce(IReadOnlySet<string> closed) => mask is not null || Array.Exists(zones, zone =>
        closed.Contains(zone.Name) || zone is not { OneWay: null, MaxSpeed: null, NoWaiting: false, Capacity: null });

    public IEnumerable<Zone> ZonesOn(Segment way) => zones.Where(zone => zone.Area.IsWithin(type.Tolerance, way));

    /// <summary>The zones with a capacity that a way is in.</summary>
    public IEnumerable<Zone> LimitedOn(Segment way) => ZonesOn(way).Where(zone => zone.Capacity is not null);

    /// <summary>The one-way zone that a way goes against, if any.</summary>
    public Zone? OneWayAgainst(Segment way) => IsEmpty ? null : FindOneWayAgainst(way);

    private Zone? FindOneWayAgainst(Segment way)
    {
        var slant = Math.Min(0.05, Drift / type.Motion.MaxSpeed) * way.Length;
        return Array.Find(zones, zone =>
            zone.OneWay is { } heading
            && (way.To - way.From).Dot(new Point(1, 0).Rotated(heading)) < -slant
            && zone.Area.IsWithin(Touch, way));
    }

    /// <summary>The closed zone that a way enters, if any. A robot that is in one may drive, so as to leave it.</summary>
    public Zone? ClosedTo(Segment way, IReadOnlySet<string> closed)
    {
        foreach (var zone in zones)
        {
            if (closed.Contains(zone.Name) && zone.Area.IsWithin(type.Tolerance, way) && Nears(zone, way))
                return zone;
        }
        return null;
    }

    /// <summary>A closed zone that any of a way is in or at the rim of.</summary>
    public Zone? ClosedOn(Segment way, IReadOnlySet<string> closed) => ClosedWithin(type.Tolerance, way, closed);

    public Zone? ClosedWithin(double metres, Segment way, IReadOnlySet<string> closed)
    {
        foreach (var zone in zones)
        {
            if (closed.Contains(zone.Name) && zone.Area.IsWithin(metres, way))
                return zone;
        }
        return null;
    }

    public bool MayWaitAt(Point point) =>
        !Array.Exists(zones, zone => zone.NoWaiting && zone.Area.IsWithin(type.Tolerance, new Segment(point)));

    /// <summary>A way in parts that each have one speed, in m/s and no more than <paramref name="speed"/>.</summary>
    public List<(Segment Way, double Speed)> Stretches(Segment way, double speed)
    {
        var reach = type.Tolerance + (SampleSpacing / 2);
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
            foreach (var zone in slow.Where(zone => zone.Area.IsWithin(reach, new Segment(point))))
                limit = Math.Min(limit, zone.MaxSpeed!.Value);
            return limit;
        }
    }

    private static bool Nears(Zone zone, Segment way) =>
        zone.Area.DistanceTo(way) < zone.Area.DistanceTo(new Segment(way.From)) - 1e-6;
}

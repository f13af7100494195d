using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>One piece of the space of a robot that will not make way.</summary>
/// <param name="Why">Follows "which", as in "is held".</param>
internal readonly record struct Blocker(string Robot, Segment Way, RobotType Type, string Why)
{
    public string Words => $"{Robot}, which {Why}, is in the way";
}

/// <summary>What bars ways for now, and may not later: closed zones, and robots that will not make way.</summary>
internal sealed class Barriers(IReadOnlySet<string> closed, IReadOnlyList<Blocker> blockers)
{
    // Lanes are exactly as far apart as two robots need, so a robot on one must not bar the next.
    private const double Slack = 0.01;

    public static Barriers None { get; } = new(ZoneRules.NoZones, []);

    public IReadOnlySet<string> Closed => closed;

    public IReadOnlyList<Blocker> Blockers => blockers;

    public bool IsSameAs(Barriers other) => closed.SetEquals(other.Closed) && blockers.SequenceEqual(other.Blockers);

    /// <summary>The names of the blockers that count towards a zone's capacity.</summary>
    public List<string> RobotsIn(Zone zone) =>
    [
        .. blockers.Where(each => zone.Binds(each.Type) && zone.Area.IsWithin(each.Type.Tolerance, each.Way))
            .Select(each => each.Robot)
            .Distinct(),
    ];

    /// <summary>Makes the function that says what bars a way to one type, or returns null.</summary>
    public Func<Segment, string?> For(Terrain terrain, Site site)
    {
        var full = site.Zones.Where(zone => RobotsIn(zone).Count >= zone.Capacity).Select(zone => zone.Name);
        var shut = closed.Union(full).ToHashSet();
        return way => terrain.Rules.ClosedTo(way, shut) is { } zone ? Describe(zone) : BlockerOn(way, terrain.Type);
    }

    public string Describe(Zone zone) => closed.Contains(zone.Name)
        ? $"the zone '{zone.Name}' is closed"
        : $"the zone '{zone.Name}' is full with {string.Join(" and ", RobotsIn(zone))}, which cannot make way";

    private string? BlockerOn(Segment way, RobotType type)
    {
        foreach (var blocker in blockers)
        {
            if (blocker.Way.DistanceTo(way) < blocker.Type.HalfWidth + type.HalfWidth - Slack)
                return blocker.Words;
        }
        return null;
    }
}

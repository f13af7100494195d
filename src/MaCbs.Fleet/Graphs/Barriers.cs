using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>One piece of the space of a robot that will not make way.</summary>
/// <param name="Why">Follows "which", as in "is held".</param>
internal readonly record struct Blocker(string Robot, Segment Way, RobotType Type, string Why)
{
    public string Floor { get; init; } = "";

    public string Words => $"{Robot}, which {Why}, is in the way";
}

/// <summary>What bars ways for now, and may not later: closed zones, robots that will not make way, and lifts.</summary>
internal sealed class Barriers(IReadOnlySet<string> closed, IReadOnlyList<Blocker> blockers)
{
    // Lanes are exactly as far apart as two robots need, so a robot on one must not bar the next.
    private const double Slack = 0.01;

    public static Barriers None { get; } = new(ZoneRules.NoZones, []);

    public IReadOnlySet<string> Closed => closed;

    public IReadOnlyList<Blocker> Blockers => blockers;

    /// <summary>The lifts that take no robot now, each with the reason.</summary>
    public IReadOnlyList<(string Lift, string Why)> Lifts { get; init; } = [];

    public bool IsSameAs(Barriers other) =>
        closed.SetEquals(other.Closed) && blockers.SequenceEqual(other.Blockers) && Lifts.SequenceEqual(other.Lifts);

    /// <summary>Why a lift takes no robot now, or null.</summary>
    public string? FaultOf(Lift lift) => Lifts.FirstOrDefault(each => each.Lift == lift.Name).Why;

    /// <summary>The names of the blockers that count towards a zone's capacity.</summary>
    public List<string> RobotsIn(Zone zone) =>
    [
        .. blockers.Where(each => each.Floor == zone.Floor && zone.Binds(each.Type))
            .Where(each => zone.Area.IsWithin(each.Type.Tolerance, each.Way))
            .Select(each => each.Robot)
            .Distinct(),
    ];

    /// <summary>Makes the function that says what bars a way to one type, or returns null.</summary>
    public Func<Segment, string?> For(Terrain terrain, Site site)
    {
        var full = site.Zones.Where(zone => RobotsIn(zone).Count >= zone.Capacity).Select(zone => zone.Name);
        var shut = closed.Union(full).ToHashSet();
        return way => terrain.Rules.ClosedTo(way, shut) is { } zone ? Describe(zone) : BlockerOn(way, terrain);
    }

    public string Describe(Zone zone) => closed.Contains(zone.Name)
        ? zone.ClosedWords
        : $"the zone '{zone.Name}' is full with {string.Join(" and ", RobotsIn(zone))}, which cannot make way";

    private string? BlockerOn(Segment way, Terrain terrain)
    {
        foreach (var blocker in blockers)
        {
            var least = blocker.Type.HalfWidth + terrain.Type.HalfWidth - Slack;
            if (blocker.Floor == terrain.Floor && blocker.Way.DistanceTo(way) < least)
                return blocker.Words;
        }
        return null;
    }
}

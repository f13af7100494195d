using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>The places that one type cannot use, each with the reason.</summary>
internal sealed record TypeSurvey(Terrain Terrain, IReadOnlyList<(SitePlace Place, string Reason)> OutOfReach)
{
    public string Name => SiteSurvey.NameOf(Terrain);

    /// <summary>Null for a type that roams the map.</summary>
    public LayoutSurvey? Layout { get; init; }

    /// <summary>Null where no zone that is closed at the start binds the type.</summary>
    public ClosedSurvey? Closed { get; init; }

    /// <summary>The places that it can use only once a zone has been opened.</summary>
    public IReadOnlyList<(SitePlace Place, string Reason)> ClosedOff { get; init; } = [];

    /// <summary>What follows the type's name where it has no lane at all, or else null.</summary>
    public string? Misfit => Terrain.Graph.Count > 0 ? null
        : Layout is null ? "fits nowhere on this map"
        : "can drive no edge of its layout";
}

/// <summary>Finds what a site's rules and walls deny to a type of robot.</summary>
internal static class SiteSurvey
{
    // Fewer vertices than this are a nook of the roadmap, which no robot is sent into unasked.
    private const int LeastTrap = 4;
    private const int MostEdgesNamed = 50;

    public static string NameOf(Terrain terrain) => terrain.Type.Name == "" ? "robots with no type" : terrain.Type.Name;

    /// <summary>The site's types, and the default too unless all of the site's robots have a type.</summary>
    public static IEnumerable<Terrain> TypesOf(Terrains terrains)
    {
        var robots = terrains.Site.Robots;
        var hasUntyped = robots.Any(robot => robot.Type is null);
        var mayHaveUntyped = robots is [] && terrains.Default.Type.Layout != Layout.Empty;
        return hasUntyped || mayHaveUntyped ? terrains.Typed.Append(terrains.Default) : terrains.Typed;
    }

    /// <summary>
    /// For each type, the edges of its layout that it cannot drive: the first with causes, the rest by name.
    /// </summary>
    public static List<string> UnusedEdges(Terrains terrains, int mostCauses)
    {
        List<string> warnings = [];
        foreach (var terrain in TypesOf(terrains))
        {
            var unused = terrain.Drawn?.Unused ?? [];
            var opening = $"{terrain.Type.Layout?.Source}: {NameOf(terrain)} cannot use";
            warnings.AddRange(unused.Take(mostCauses)
                .Select(each => $"{opening} the edge '{each.Edge.Id}': it {each.Why}"));
            var names =
                string.Join(", ", unused.Skip(mostCauses).Take(MostEdgesNamed).Select(each => $"'{each.Edge.Id}'"));
            var unnamed = unused.Count - mostCauses - MostEdgesNamed;
            var more = unnamed > 0 ? $" or {unnamed} more" : "";
            if (unused.Count > mostCauses)
                warnings.Add($"{opening} {names}{more} either; 'macbs map' gives the causes");
        }
        return warnings;
    }

    /// <summary>A one-way zone that leaves some of the floor with no way back, with its file and line, or null.</summary>
    public static string? FindTrap(Terrains terrains) =>
        terrains.InUse.Where(terrain => terrain is { Rules.HasOneWay: true, Drawn: null }).Select(FindTrap).FirstOrDefault(trap => trap is not null);

    /// <summary>Finds the places that a type cannot get to from most of its floor, or cannot leave.</summary>
    public static TypeSurvey Of(Terrain terrain, IEnumerable<SitePlace> places)
    {
        if (terrain.Drawn is not null)
        {
            var layout = new LayoutSurvey(terrain, [.. places]);
            return new TypeSurvey(terrain, layout.OutOfReach) { Layout = layout };
        }
        var home = Home(terrain.Graph);
        var reasons = places.Where(place => place.Admits(terrain.Type.Name)).Select(place =>
            (place, Reason: home is { } start ? WhyOutOfReach(terrain, start, place) : "it fits nowhere on this map"));
        return new TypeSurvey(terrain, [.. reasons.Where(each => each.Reason is not null).Select(each => (each.place, each.Reason!))]);
    }

    /// <summary>Why a type cannot get to a place from most of its floor, or cannot leave it. Or null.</summary>
    public static string? WhyOutOfReach(Terrain terrain, SitePlace place)
    {
        if (terrain.Drawn is null)
            return Of(terrain, [place]).OutOfReach.Select(each => each.Reason).FirstOrDefault();
        return terrain.Circuit.PoseAt(place) is null ? "no round trip on the main part of its layout leads there" : null;
    }

    /// <summary>For each vertex of a type's lanes, whether it can be driven to from most of the floor.</summary>
    public static bool[] Reach(MotionGraph graph)
    {
        var isReached = new Circuits(graph.Count, graph.Onward).ReachedFromLargest();
        return [.. Enumerable.Range(0, graph.Roadmap.Vertices.Count).Select(vertex => graph.Into(vertex).ToArray().Any(lane => isReached[lane]))];
    }

    private static Pose? Home(MotionGraph graph)
    {
        var circuits = new Circuits(graph.Count, graph.Onward);
        var isReached = circuits.ReachedFromLargest();
        var leadsBack = circuits.LeadingToLargest();
        var inLargest = Enumerable.Range(0, graph.Count).Where(lane => isReached[lane] && leadsBack[lane]).ToList();
        if (inLargest is [])
            return null;
        var roomiest = graph[inLargest.MaxBy(lane => graph.FreeSpace.RoughClearance(graph.FreeSpace.Cells.ToGrid(graph.Roadmap.Vertices[graph[lane].To])))];
        var point = graph.Roadmap.Vertices[roomiest.To];
        return new Pose(point.X, point.Y, roomiest.EndHeading);
    }

    private static string? WhyOutOfReach(Terrain terrain, Pose home, SitePlace place)
    {
        List<string?> reasons =
            [.. terrain.PosesAt(place).Select(pose => Obstruction.OfTrip(home, pose, terrain) ?? Obstruction.OfTrip(pose, home, terrain))];
        return reasons.Contains(null) ? null : reasons[0];
    }

    private static string? FindTrap(Terrain terrain)
    {
        var roadmap = terrain.Roadmap;
        var count = roadmap.Vertices.Count;
        var circuits = new Circuits(count, vertex => Neighbours(vertex).Where(next => Against(vertex, next) is null));
        var isReached = circuits.ReachedFromLargest();
        var leadsBack = circuits.LeadingToLargest();
        var isSeen = Enumerable.Range(0, count).Select(vertex => isReached[vertex] == leadsBack[vertex]).ToArray();
        for (var vertex = 0; vertex < count; vertex++)
        {
            var part = Circuits.Flood([vertex], Neighbours, isSeen);
            if (part.Count < LeastTrap)
                continue;
            var zone = part.SelectMany(member => Neighbours(member).Select(next => Against(member, next) ?? Against(next, member))).OfType<Zone>().First();
            var robots = terrain.Type.Name == "" ? "robots" : $"robots of the type '{terrain.Type.Name}'";
            var place = Screening.Describe(roadmap.Vertices[part[part.Count / 2]]);
            var fault = isReached[vertex] ? $"can drive to {place}, but never back" : $"can leave {place}, but never return";
            return $"{zone.Source}: the one-way zone '{zone.Name}' is a trap: {robots} {fault}; add a way back, or drop one_way";
        }
        return null;

        IEnumerable<int> Neighbours(int vertex) => roadmap.Graph.Neighbours(vertex).ToArray();

        Zone? Against(int from, int to) => terrain.Rules.OneWayAgainst(roadmap.Between(from, to));
    }
}

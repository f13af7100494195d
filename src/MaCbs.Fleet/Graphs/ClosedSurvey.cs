using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>What the zones that are closed at the start deny to a type, seen from the largest part that they leave it.</summary>
internal sealed class ClosedSurvey
{
    private readonly Terrain terrain;
    private readonly List<Zone> zones;
    private readonly bool[] isReached;
    private readonly Reachability reachability;
    private readonly Pose? home;

    private ClosedSurvey(Terrain terrain, Site site, List<Zone> zones)
    {
        this.terrain = terrain;
        this.zones = zones;
        var graph = terrain.Graph;
        var closed = zones.Select(zone => zone.Name).ToHashSet();
        var lanes = Enumerable.Range(0, graph.Count).ToList();
        var isOpen = lanes.ConvertAll(lane =>
            graph.ChordsOf(graph.CurvesOf(lane)).All(way => terrain.Rules.ClosedOn(way, closed) is null));
        var circuits = new Circuits(graph.Count, Onward);
        var working = lanes.FindAll(lane => isOpen[lane] && (terrain.Drawn is null || terrain.Circuit.Contains(lane)));
        isReached = new bool[graph.Count];
        reachability = new Reachability(terrain, site, new Barriers(closed, []));
        if (working is [])
            return;
        var best = working.MaxBy(lane => (circuits.PartSizes[circuits.PartOf[lane]], RoomAfter(lane)));
        Circuits.Flood([best], Onward, isReached);
        var point = graph.Roadmap.Vertices[graph[best].To];
        home = new Pose(point.X, point.Y, graph[best].EndHeading);

        IEnumerable<int> Onward(int lane) => graph.Onward(lane).Where(next => isOpen[next]);

        double RoomAfter(int lane) =>
            graph.FreeSpace.RoughClearance(graph.FreeSpace.Cells.ToGrid(graph.Roadmap.Vertices[graph[lane].To]));
    }

    /// <summary>Null where no closed zone binds the type.</summary>
    public static ClosedSurvey? Of(Terrain terrain, Site site)
    {
        var zones = site.Zones.Where(zone => zone.IsClosed && zone.Binds(terrain.Type)).ToList();
        return zones is [] ? null : new ClosedSurvey(terrain, site, zones);
    }

    /// <summary>Whether a vertex of the type's lanes can be driven to.</summary>
    public bool Reaches(int vertex) => terrain.Graph.Into(vertex).ToArray().Any(lane => isReached[lane]);

    /// <summary>The closed zone, in words, that bars the way to a place or back. Or null.</summary>
    public string? WhyOutOfReach(SitePlace place)
    {
        if (home is not { } start)
            return zones[0].ClosedWords;
        var obstacles = terrain.PosesAt(place).Select(pose => Obstacle(start, pose) ?? Obstacle(pose, start)).ToList();
        return obstacles.Contains(null) ? null : obstacles.Find(words => zones.Exists(zone => zone.ClosedWords == words));
    }

    private string? Obstacle(Pose from, Pose to) => reachability.ObstacleTo(reachability.OriginAt(from), to);
}

using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Where lone robots can get to on one map, and how soon. One thread at a time may use it.</summary>
internal sealed class TravelTimes(Site site)
{
    private const long MostBytes = 200L << 20;
    private const int MostAnswers = 100_000;

    // For a trip that the lanes do not serve. The planner may yet find a way, or else says why there is none.
    private const double SecondsInDoubt = 600;

    private readonly Dictionary<(Terrain, SitePlace), CostToGo> tables = [];
    private readonly Dictionary<(Terrain, Point), int?> vertices = [];
    private readonly Dictionary<(Terrain, Point), IReadOnlyList<Connector>> connectors = [];
    private readonly Dictionary<(Terrain, SitePlace), Pose> poses = [];
    private readonly Dictionary<Terrain, Reachability> reachabilities = [];
    private readonly Dictionary<Terrain, BayBlocks> blocks = [];
    private readonly Effort effort = new();
    private Barriers barriers = Barriers.None;

    /// <summary>Goes by these barriers from now on. The same object keeps all that is known.</summary>
    public void Use(Barriers present)
    {
        if (present != barriers)
            reachabilities.Clear();
        if (!present.Closed.SetEquals(barriers.Closed))
            tables.Clear();
        barriers = present;
    }

    public Origin OriginAt(Terrain terrain, Pose pose) =>
        Remember(reachabilities, terrain, MostAnswers, () => new Reachability(terrain, site, barriers)).OriginAt(pose);

    public Origin OriginAt(Terrain terrain, SitePlace place) => OriginAt(terrain, PoseFor(terrain, place));

    public BayBlocks BlocksOf(Terrain terrain) => Remember(blocks, terrain, MostAnswers, () => new BayBlocks(terrain, site));

    /// <summary>The way goes round closed zones where it can, but takes no account of robots.</summary>
    public double Between(Terrain terrain, Point from, SitePlace to)
    {
        var straight = terrain.Model.Cruise(from.DistanceTo(to.Pose.Position));
        if (from.DistanceTo(to.Pose.Position) < terrain.Graph.Roadmap.Pitch)
            return straight;
        var seconds = ByLanes(terrain, from, to);
        return double.IsFinite(seconds) ? seconds : SecondsInDoubt + straight;
    }

    /// <summary>Why a robot cannot go to a place now, or null.</summary>
    public string? ObstacleTo(Origin origin, SitePlace place) => place.Admits(origin.Terrain.Type.Name)
        ? origin.ObstacleTo(PoseFor(origin.Terrain, place))
        : $"the place '{place.Name}' is only for the type {string.Join(" or ", place.Types!)}";

    /// <summary>Why a robot cannot go to some places in turn now, or null.</summary>
    public string? ObstacleAlong(Origin origin, IEnumerable<SitePlace> places)
    {
        foreach (var place in places)
        {
            if (ObstacleTo(origin, place) is { } obstacle)
                return obstacle;
            origin = OriginAt(origin.Terrain, place);
        }
        return null;
    }

    /// <summary>Why a robot that went to a place could not get back from it, or null.</summary>
    public string? ObstacleToReturn(Origin origin, SitePlace place) =>
        origin.ObstacleToReturn(OriginAt(origin.Terrain, place));

    private static TValue Remember<TKey, TValue>(Dictionary<TKey, TValue> known, TKey key, long most, Func<TValue> find) where TKey : notnull
    {
        if (known.TryGetValue(key, out var value))
            return value;
        if (known.Count >= most)
            known.Clear();
        known[key] = find();
        return known[key];
    }

    private Pose PoseFor(Terrain terrain, SitePlace place) =>
        terrain.Type is { Outline: null, Layout: null } ? place.Pose : Remember(poses, (terrain, place), MostAnswers, () => terrain.PoseFor(place));

    private double ByLanes(Terrain terrain, Point from, SitePlace to)
    {
        var graph = terrain.Graph;
        var most = Math.Max(16, MostBytes / (1024 + (sizeof(float) * (long)graph.Count)));
        var table = Remember(
            tables, (terrain, to), most, () => new CostToGo(graph, terrain.PoseFor(to), barriers.Closed, effort));
        var nearest = Remember(vertices, (terrain, from), MostAnswers, () => graph.VertexNear(from));
        var seconds = nearest is { } vertex ? Via(vertex) : double.PositiveInfinity;
        if (double.IsFinite(seconds))
            return seconds;

        // A robot close to a wall or deep in a bay sees no lane near it, and is no farther from its job for that.
        var exits = Remember(connectors, (terrain, from), MostAnswers, () =>
            new DiscConnectors(graph).From(new Pose(from.X, from.Y), graph.LongRamp, effort));
        return exits.Select(exit => Via(exit.Vertex)).DefaultIfEmpty(double.PositiveInfinity).Min();

        double Via(int first)
        {
            var onward = table.From(first);
            var approach = terrain.Model.Drive(from.DistanceTo(graph.Roadmap.Vertices[first]));
            return double.IsFinite(onward) ? approach + (onward % CostToGo.ClosedPenalty) : onward;
        }
    }
}

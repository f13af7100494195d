using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Buildings;

/// <summary>The seconds that lone robots need within one floor. One thread at a time may use it.</summary>
/// <remarks>
/// Each place gets a table. Once a <see cref="BeginRound">round</see> has needed more than fit, which would make each anew
/// for every question, a floor's seconds are estimated from landmarks.
/// </remarks>
/// <param name="mostBytes">Of the tables.</param>
internal sealed class DrivingTimes(long mostBytes = 100L << 20)
{
    private const int MostAnswers = 100_000;

    private readonly Dictionary<(Terrain, SitePlace), CostToGo> tables = [];
    private readonly Dictionary<(Terrain, Point), int?> vertices = [];
    private readonly Dictionary<(Terrain, Point), IReadOnlyList<Connector>> connectors = [];
    private readonly Dictionary<Terrain, LandmarkTimes> landmarks = [];
    private readonly HashSet<Terrain> estimated = [];
    private readonly Effort effort = new();

    // Null for an owner that has no rounds, and so never gets an estimate.
    private HashSet<(Terrain, SitePlace)>? usedInRound;

    /// <summary>The names of the zones that are closed.</summary>
    public IReadOnlySet<string> Closed
    {
        get;
        set
        {
            if (!value.SetEquals(field))
            {
                tables.Clear();
                landmarks.Clear();
            }
            field = value;
        }
    } = ZoneRules.NoZones;

    /// <summary>Begins a set of questions that will be asked again, much the same.</summary>
    public void BeginRound() => usedInRound = [];

    /// <summary>
    /// Infinite where the lanes do not lead there. It has <see cref="CostToGo.ClosedPenalty"/> for each closed zone
    /// that there is no way round. An estimate tells of neither.
    /// </summary>
    public double Between(Terrain terrain, Point from, SitePlace to)
    {
        var graph = terrain.Graph;
        var metres = from.DistanceTo(to.Pose.Position);
        if (metres < graph.Roadmap.Pitch)
            return terrain.Model.Cruise(metres);

        if (estimated.Contains(terrain))
            return Estimate(terrain, from, to.Pose.Position);

        var table = TableOf(terrain, to);
        var seconds = VertexNear(terrain, from) is { } vertex ? Via(vertex) : double.PositiveInfinity;
        if (double.IsFinite(seconds))
            return seconds;

        // A robot close to a wall or deep in a bay sees no lane near it, and is no farther from its job for that.
        foreach (var exit in ExitsFrom(terrain, from))
            seconds = Math.Min(seconds, Via(exit.Vertex));
        return seconds;

        double Via(int first) => terrain.Model.Drive(from.DistanceTo(graph.Roadmap.Vertices[first])) + table.From(first);
    }

    private double Estimate(Terrain terrain, Point from, Point to)
    {
        var times = landmarks.Remember(terrain, () => new LandmarkTimes(terrain.Graph, Closed, effort));
        var start = VertexNear(terrain, from);
        var end = VertexNear(terrain, to);
        var byLanes = start is null || end is null ? 0 : times.Between(start.Value, end.Value);
        return terrain.Model.Lead + Math.Max(byLanes, terrain.Model.Cruise(from.DistanceTo(to)));
    }

    private CostToGo TableOf(Terrain terrain, SitePlace place)
    {
        usedInRound?.Add((terrain, place));
        if (tables.TryGetValue((terrain, place), out var table))
            return table;
        var graph = terrain.Graph;
        var most = Math.Max(16, mostBytes / (1024 + (sizeof(float) * (long)graph.Count)));
        if (tables.Count >= most)
        {
            tables.Clear();
            if (usedInRound?.Count > most)
                estimated.Add(terrain);
        }
        table = new CostToGo(graph, terrain.PoseFor(place), Closed, effort);
        tables[(terrain, place)] = table;
        return table;
    }

    private int? VertexNear(Terrain terrain, Point point) =>
        vertices.Remember((terrain, point), MostAnswers, () => terrain.Graph.VertexNear(point));

    private IReadOnlyList<Connector> ExitsFrom(Terrain terrain, Point point) =>
        connectors.Remember((terrain, point), MostAnswers, () =>
            new DiscConnectors(terrain.Graph).From(new Pose(point.X, point.Y), terrain.Graph.LongRamp, effort));
}

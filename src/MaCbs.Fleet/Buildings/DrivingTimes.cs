using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Buildings;

/// <summary>The seconds that lone robots need within one floor. One thread at a time may use it.</summary>
internal sealed class DrivingTimes
{
    private const long MostBytes = 200L << 20;
    private const int MostAnswers = 100_000;

    private readonly Dictionary<(Terrain, SitePlace), CostToGo> tables = [];
    private readonly Dictionary<(Terrain, Point), int?> vertices = [];
    private readonly Dictionary<(Terrain, Point), IReadOnlyList<Connector>> connectors = [];
    private readonly Effort effort = new();

    /// <summary>The names of the zones that are closed.</summary>
    public IReadOnlySet<string> Closed
    {
        get;
        set
        {
            if (!value.SetEquals(field))
                tables.Clear();
            field = value;
        }
    } = ZoneRules.NoZones;

    /// <summary>
    /// Infinite where the lanes do not lead there. It has <see cref="CostToGo.ClosedPenalty"/> for each closed zone
    /// that there is no way round.
    /// </summary>
    public double Between(Terrain terrain, Point from, SitePlace to)
    {
        var graph = terrain.Graph;
        var metres = from.DistanceTo(to.Pose.Position);
        if (metres < graph.Roadmap.Pitch)
            return terrain.Model.Cruise(metres);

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

    private CostToGo TableOf(Terrain terrain, SitePlace place)
    {
        if (tables.TryGetValue((terrain, place), out var table))
            return table;
        var graph = terrain.Graph;
        if (tables.Count >= Math.Max(16, MostBytes / (1024 + (sizeof(float) * (long)graph.Count))))
            tables.Clear();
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

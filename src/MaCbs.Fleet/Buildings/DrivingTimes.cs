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

        var most = Math.Max(16, MostBytes / (1024 + (sizeof(float) * (long)graph.Count)));
        var table = tables.Remember((terrain, to), most, () => new CostToGo(graph, terrain.PoseFor(to), Closed, effort));
        var nearest = vertices.Remember((terrain, from), MostAnswers, () => graph.VertexNear(from));
        var seconds = nearest is { } vertex ? Via(vertex) : double.PositiveInfinity;
        if (double.IsFinite(seconds))
            return seconds;

        // A robot close to a wall or deep in a bay sees no lane near it, and is no farther from its job for that.
        var exits = connectors.Remember((terrain, from), MostAnswers, () =>
            new DiscConnectors(graph).From(new Pose(from.X, from.Y), graph.LongRamp, effort));
        return exits.Select(exit => Via(exit.Vertex)).DefaultIfEmpty(double.PositiveInfinity).Min();

        double Via(int first) => terrain.Model.Drive(from.DistanceTo(graph.Roadmap.Vertices[first])) + table.From(first);
    }
}

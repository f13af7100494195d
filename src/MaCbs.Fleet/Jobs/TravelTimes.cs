using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>The seconds that lone robots need to places on one map, with every zone open. One thread at a time may use it.</summary>
internal sealed class TravelTimes
{
    private const long MostBytes = 200L << 20;
    private const int MostAnswers = 100_000;

    // For a trip that the lanes do not serve. The planner may yet find a way, or else says why there is none.
    private const double SecondsInDoubt = 600;

    private readonly Dictionary<(Terrain, SitePlace), CostToGo> tables = [];
    private readonly Dictionary<(Terrain, Point), int?> vertices = [];
    private readonly Dictionary<(Terrain, SitePlace?, SitePlace), string?> obstacles = [];
    private readonly Effort effort = new();

    public double Between(Terrain terrain, Point from, SitePlace to)
    {
        var straight = terrain.Model.Cruise(from.DistanceTo(to.Pose.Position));
        if (from.DistanceTo(to.Pose.Position) < terrain.Lanes.Roadmap.Pitch)
            return straight;
        var seconds = ByLanes(terrain, from, to);
        return double.IsFinite(seconds) ? seconds : SecondsInDoubt + straight;
    }

    /// <summary>Why a type cannot stand at a place, or cannot get there from the one before, or null.</summary>
    public string? ObstacleTo(Terrain terrain, SitePlace? before, SitePlace place) => Remember(obstacles, (terrain, before, place), MostAnswers, () =>
    {
        var goal = terrain.PoseFor(place);
        if (Obstruction.AtGoal(goal, terrain) is { } fault)
            return fault;
        var isServed = before is null || Between(terrain, before.Pose.Position, place) < SecondsInDoubt
            || double.IsFinite(ByLanes(terrain, before.Pose.Position, place));
        return isServed ? null : Obstruction.OnTheWay("", terrain.PoseFor(before!), goal, terrain);
    });

    private static TValue Remember<TKey, TValue>(Dictionary<TKey, TValue> known, TKey key, long most, Func<TValue> find) where TKey : notnull
    {
        if (known.TryGetValue(key, out var value))
            return value;
        if (known.Count >= most)
            known.Clear();
        known[key] = find();
        return known[key];
    }

    private double ByLanes(Terrain terrain, Point from, SitePlace to)
    {
        var lanes = terrain.Lanes;
        if (Remember(vertices, (terrain, from), MostAnswers, () => lanes.VertexNear(from)) is not { } vertex)
            return double.PositiveInfinity;
        var most = Math.Max(16, MostBytes / (1024 + (sizeof(float) * (long)lanes.Count)));
        var table = Remember(tables, (terrain, to), most, () => new CostToGo(lanes, terrain.PoseFor(to), FleetSnapshot.NoZones, effort));
        return terrain.Model.Drive(from.DistanceTo(lanes.Roadmap.Vertices[vertex])) + table.From(vertex);
    }
}

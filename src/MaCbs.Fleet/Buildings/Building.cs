using System.Collections.Concurrent;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Buildings;

/// <summary>A site with the planner of each of its floors. Any number of threads may use it.</summary>
internal sealed class Building
{
    private readonly Dictionary<string, FleetPlanner> byName;
    private readonly ConcurrentDictionary<(Terrain, string Lift), SitePlace?> berths = [];

    /// <param name="site">All of it.</param>
    /// <param name="floors">In the site's order, each made for <see cref="Site.On"/> its floor.</param>
    public Building(Site site, IReadOnlyList<FleetPlanner> floors)
    {
        Site = site;
        Floors = floors;
        byName = floors.ToDictionary(floor => floor.Site.Floor);
    }

    public Site Site { get; }

    public IReadOnlyList<FleetPlanner> Floors { get; }

    public FleetOptions Options => Floors[0].Options;

    public FleetPlanner this[string floor] => byName[floor];

    /// <summary>A site with no floors of its own is a building of one.</summary>
    public static implicit operator Building(FleetPlanner only) => new(only.Site, [only]);

    /// <summary>Makes each floor's planner. <see cref="BuildingSurvey.FindFault"/> judges the result.</summary>
    /// <param name="site">All of it.</param>
    /// <param name="options">The same on all floors.</param>
    /// <param name="mapsOf">Is asked once for each floor. A site that names none has one with the empty name.</param>
    public static Building Of(Site site, FleetOptions options, Func<SiteFloor, FloorMaps> mapsOf)
    {
        return site.Floors is []
            ? PlannerOf(site, mapsOf(new SiteFloor("")))
            : new Building(site, [.. site.Floors.Select(floor => PlannerOf(site.On(floor), mapsOf(floor)))]);

        FleetPlanner PlannerOf(Site part, FloorMaps maps) => new(maps.Map, options, maps.KeepOut, part, maps.SpeedMask);
    }

    public FleetPlanner? Find(string floor) => byName.GetValueOrDefault(floor);

    /// <summary>The terrain that the same type has on a floor.</summary>
    public Terrain On(string floor, Terrain terrain) =>
        floor == terrain.Floor ? terrain : byName[floor].Terrains.OfType(terrain.Type.Name);

    /// <summary>Where a type stands in a lift on its terrain's floor. Null if it cannot ride that from there.</summary>
    public SitePlace? BerthIn(Lift lift, Terrain terrain) =>
        berths.GetOrAdd((terrain, lift.Name), _ => Berth.In(lift, terrain));
}

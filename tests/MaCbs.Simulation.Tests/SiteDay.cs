using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation.Tests;

/// <summary>One seeded fleet of several shapes that shares a few places, under random zones that also close and open.</summary>
internal sealed class SiteDay : Day
{
    private static readonly TypeSettings[] Types = [Sites.Tug, Sites.Forklift, Sites.Quick, Sites.Large, null];

    public SiteDay(int seed) : base(seed)
    {
        var drawing = new[] { Sites.Aisle, Sites.Loop, Sites.Bays, Sites.Hall }[seed % 4];
        List<TypeSettings> types = [.. Enumerable.Range(0, 2 + (seed / 4 % 3)).Select(_ => Types[Random.Next(Types.Length)])];
        var site = Sites.Of(types, [.. ZonesOn(drawing)]);
        Planner = Sites.Planner(drawing, site);
        var places = new RandomPlaces(Planner);
        List<Pose> shared = [.. places.Draw(Random).Take(2)];
        var homes = places.Draw(Random).Take(types.Count).ToList();
        if (drawing == Sites.Bays)
            shared.AddRange([new(2.5, 5, Math.PI / 2), new(5.5, 5, -Math.PI / 2)]);
        if (drawing == Sites.Aisle && site.Zones.All(zone => !zone.NoWaiting))
            shared.Add(new Pose(6.5, 2.5, Random.Next(2) * Math.PI));
        shared.RemoveAll(place => homes.Exists(home => home.Position.DistanceTo(place.Position) < 2 * Planner.Terrains.LargestFootprint));
        var robots = places.Draw(Random).Zip(homes).Select((robot, index) => Tour(index, robot.First, shared, robot.Second));
        var closing = site.Zones.Where(_ => Random.Next(2) == 0).Select(zone => (zone.Name, At: 5 + (40 * Random.NextDouble()))).ToList();
        var events = closing.SelectMany(each => new ZoneEvent[] { new(each.At, each.Name, true), new(each.At + 80, each.Name, false) });
        Mission = new Mission([.. robots], [.. events.OrderBy(change => change.Time)]);
        Referee = new Referee(drawing, site, Mission);
        HasMeddler = seed % 3 == 1;
    }

    private IEnumerable<Zone> ZonesOn(string drawing)
    {
        if (drawing == Sites.Loop)
            return [WithRule(Sites.Zone("south", 4, 0, 9, 1)) with { OneWay = 0 }, WithRule(Sites.Zone("north", 4, 4, 9, 5)) with { OneWay = Math.PI }];
        if (drawing == Sites.Hall)
            return [WithRule(new Zone("bend", new Polygon([new(5, -1), new(6, -1), new(6, 4), new(8, 4), new(8, 7), new(5, 7)])))];
        return drawing == Sites.Aisle ? [WithRule(Sites.Zone("aisle", 4, 2, 9, 3))] : [Sites.Zone("apron", 1, 2.5, 7, 6) with { MaxSpeed = 0.25 }];
    }

    private Zone WithRule(Zone zone) => zone with
    {
        Capacity = Random.Next(3) == 0 ? 1 + Random.Next(2) : null,
        NoWaiting = Random.Next(3) == 0,
        MaxSpeed = Random.Next(3) == 0 ? 0.3 : null,
    };

    private MissionRobot Tour(int index, Pose start, List<Pose> shared, Pose home)
    {
        List<Pose> goals = [.. shared.OrderBy(_ => Random.Next()).Take(3), home];
        return new MissionRobot($"robot{index + 1}", start, goals[0], goals[1..]);
    }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>One seeded fleet of several shapes that shares a few places, under random zones that also close and open.</summary>
internal sealed class SiteDay
{
    private const double LongestDay = 4000;

    private static readonly TypeSettings[] Types = [Sites.Tug, Sites.Forklift, Sites.Quick, Sites.Large, null];

    private readonly Random random;
    private readonly FleetPlanner planner;
    private readonly Mission mission;
    private readonly int seed;

    public SiteDay(int seed)
    {
        this.seed = seed;
        random = new Random(seed);
        var drawing = new[] { Sites.Aisle, Sites.Loop, Sites.Bays, Sites.Hall }[seed % 4];
        List<TypeSettings> types = [.. Enumerable.Range(0, 2 + (seed / 4 % 3)).Select(_ => Types[random.Next(Types.Length)])];
        var site = Sites.Of(types, [.. ZonesOn(drawing)]);
        planner = Sites.Planner(drawing, site);
        var places = new RandomPlaces(planner);
        List<Pose> shared = [.. places.Draw(random).Take(2)];
        var homes = places.Draw(random).Take(types.Count).ToList();
        if (drawing == Sites.Bays)
            shared.AddRange([new(2.5, 5, Math.PI / 2), new(5.5, 5, -Math.PI / 2)]);
        if (drawing == Sites.Aisle && site.Zones.All(zone => !zone.NoWaiting))
            shared.Add(new Pose(6.5, 2.5, random.Next(2) * Math.PI));
        shared.RemoveAll(place => homes.Exists(home => home.Position.DistanceTo(place.Position) < 2 * planner.Terrains.LargestFootprint));
        var robots = places.Draw(random).Zip(homes).Select((robot, index) => Tour(index, robot.First, shared, robot.Second));
        var closing = site.Zones.Where(_ => random.Next(2) == 0).Select(zone => (zone.Name, At: 5 + (40 * random.NextDouble()))).ToList();
        var events = closing.SelectMany(each => new ZoneEvent[] { new(each.At, each.Name, true), new(each.At + 80, each.Name, false) });
        mission = new Mission([.. robots], [.. events.OrderBy(change => change.Time)]);
        Referee = new Referee(drawing, site, mission);
    }

    public Referee Referee { get; }

    /// <summary>A robot that brakes for another may then have to wait in a zone without waiting.</summary>
    public bool HasMeddler => seed % 3 == 1;

    public FleetRun Run()
    {
        var mishaps = Mishaps.Rough with { Seed = seed, SearchSeconds = 0.05 + (seed % 7 * 0.1), PoseNoise = 0.005 };
        var search = new SearchOptions();
        var fleet = new InProcessFleet(mission, planner, search, mishaps);
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), search.TimeLimit);
        var meddler = HasMeddler ? new Meddler(seed) : null;
        using var endless = new CancellationTokenSource();
        run.Run(
            () =>
            {
                meddler?.Look(fleet);
                Referee.Look(fleet);
                if (fleet.Time > LongestDay)
                    endless.Cancel();
            },
            endless.Token);
        return run;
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
        Capacity = random.Next(3) == 0 ? 1 + random.Next(2) : null,
        NoWaiting = random.Next(3) == 0,
        MaxSpeed = random.Next(3) == 0 ? 0.3 : null,
    };

    private MissionRobot Tour(int index, Pose start, List<Pose> shared, Pose home)
    {
        List<Pose> goals = [.. shared.OrderBy(_ => random.Next()).Take(3), home];
        return new MissionRobot($"robot{index + 1}", start, goals[0], goals[1..]);
    }
}

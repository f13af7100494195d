using System.Collections.Concurrent;
using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>One seeded fleet of steered vehicles and other robots that share places, some of which have an approach.</summary>
internal sealed class SteeredDay : Day
{
    private const double Up = Math.PI / 2;
    private const int MostRobots = 4;

    private static readonly string Yard = string.Join('\n', Enumerable.Repeat(new string('.', 16), 11));

    private static readonly string Rooms = string.Join('\n',
        Enumerable.Range(0, 8).Select(row => row is 3 or 4 ? "...................." : "........####........"));

    private static readonly string Docks = string.Join('\n',
        Enumerable.Range(0, 9).Select(row => row < 3 ? "###..###..####" : ".............."));

    private static readonly TypeSettings[] Reversing = [Truck, Truck, Buggy, Tug, Quick, null];
    private static readonly TypeSettings[] AllTypes = [Tugger, Tugger, .. Reversing];
    private static readonly ConcurrentDictionary<(string Floor, int Rule), Lazy<FleetPlanner>> Planners = [];

    private static readonly Floor[] Floors =
    [
        new(
            Yard,
            AllTypes,
            [new(4, 3.5), new(12, 3.5, Up), new(12, 7.5, Math.PI), new(4, 7.5, -Up)],
            [Place(8, 3.5, 0.4), Place(8, 7.5, 2.5, new(1, Gear.Forward)), Place(7, 5.5, -2)],
            Zone("middle", 9.5, -1, 10.5, 12)),
        new(
            Ring,
            AllTypes,
            [new(5, 0.7), new(11, 0.7), new(11, 9.3, Math.PI), new(5, 9.3, Math.PI)],
            [Place(8, 1.5, 0, new(1, Gear.Forward)), Place(8, 8.5, Math.PI), Place(14.5, 5, Up)],
            Zone("west", 0, 4, 3, 6) with { OneWay = -Up }),
        new(
            Rooms,
            Reversing,
            [new(2, 1.5), new(2, 6.5), new(18, 1.5, Math.PI), new(18, 6.5, Math.PI)],
            [Place(4.5, 4, 0), Place(15.5, 4, 2), Place(14, 6.5, 0, new(0.8, Gear.Forward))],
            Zone("aisle", 8, 3, 12, 5)),
        new(
            Docks,
            [Truck, Buggy, Tug],
            [new(1.5, 1), new(5, 1), new(9, 1, Math.PI), new(12.5, 1, Math.PI)],
            [Place(4, 7.7, -Up, new(1.5, Gear.Reverse)), Place(9, 7.7, Up, new(1.5, Gear.Forward)), Place(12, 4, 0)],
            Zone("apron", 6, 2.5, 7, 6)),
    ];

    private readonly Floor floor;

    public SteeredDay(int seed) : base(seed)
    {
        floor = Floors[seed % Floors.Length];
        var rule = Random.Next(4);
        Planner = Planners.GetOrAdd((floor.Drawing, rule), _ => new(() => PlannerOf(floor, rule))).Value;
        var homes = floor.Homes.OrderBy(_ => Random.Next()).Take(2 + Random.Next(MostRobots - 1));
        var closesAt = 5 + (40 * Random.NextDouble());
        ZoneEvent[] closing = [new(closesAt, floor.Zone.Name, true), new(closesAt + 60, floor.Zone.Name, false)];
        Mission = new Mission([.. homes.Select(Tour)], Random.Next(3) == 0 ? closing : []);
        Referee = new Referee(floor.Drawing, Planner.Site, Mission);
        HasMeddler = Random.Next(3) == 0;
    }

    public override string Name => $"{base.Name} (floor {Array.IndexOf(Floors, floor)})";

    private static SitePlace Place(double x, double y, double yaw, Approach approach = null) =>
        new($"{x} {y}", new Pose(x, y, yaw), HasYaw: true, PlaceKind.Station) { Approach = approach };

    /// <summary>A floor's site names robots of every type, so that all its days share the graphs.</summary>
    private static FleetPlanner PlannerOf(Floor floor, int rule)
    {
        TypeSettings[] types = [.. floor.Types.OfType<TypeSettings>().Distinct()];
        var named =
            from type in types
            from number in Enumerable.Range(1, MostRobots)
            select new SiteRobot($"{type.Name}{number}", type);
        var zone = floor.Zone with { MaxSpeed = rule == 1 ? 0.3 : null, Capacity = rule == 2 ? 1 : null, NoWaiting = rule == 3 };
        return Sites.Planner(floor.Drawing, new Site(types, [.. named], floor.Places, [zone]));
    }

    private MissionRobot Tour(Pose home, int index)
    {
        var type = index == 0 ? floor.Types[0] : floor.Types[Random.Next(floor.Types.Length)];
        List<Pose> goals = [.. floor.Places.OrderBy(_ => Random.Next()).Take(2).Select(place => place.Pose), home];
        return new MissionRobot($"{type?.Name ?? "plain"}{index + 1}", home, goals[0], goals[1..]);
    }

    private sealed record Floor(string Drawing, TypeSettings[] Types, Pose[] Homes, SitePlace[] Places, Zone Zone);
}

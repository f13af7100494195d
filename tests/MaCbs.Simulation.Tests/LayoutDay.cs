using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>
/// One seeded fleet on drawn layouts. Homes and stations are the ends of spurs, so a robot at one is in nobody's way and
/// every goal can be reached. Some idle robots stand on the lanes, and there is a free spur for each.
/// </summary>
internal sealed class LayoutDay : Day
{
    private const double Up = Math.PI / 2;

    private static readonly string Floor = string.Join('\n', Enumerable.Repeat(new string('.', 24), 16));
    private static readonly TypeSettings Disc = new("disc") { MaxSpeed = 1 };
    private static readonly TypeSettings Tote = new("tote") { Outline = Box(0.35, 0.35, 0.25), MaxSpeed = 0.8, MaxReverseSpeed = 0.4 };

    private readonly List<SiteRobot> named = [];
    private readonly List<MissionRobot> robots = [];
    private readonly List<Zone> zones = [];
    private readonly Kind kind;

    public LayoutDay(int seed) : base(seed)
    {
        Action[] kinds = [Tree, Loop, Crossings, Forklifts];
        kind = (Kind)(seed % kinds.Length);
        kinds[(int)kind]();
        TypeSettings[] types = [.. named.Select(robot => robot.Type).OfType<TypeSettings>().Distinct()];
        var mutexes = LayoutRules.MutexZones(types.Select(type => type.Layout).OfType<Layout>().Distinct(), 0.2);
        var site = new Site(types, named, [], [.. zones, .. mutexes]);
        var needsMap = named.Exists(robot => robot.Type?.Layout is null);
        Planner = new FleetPlanner(needsMap ? Floors.Map(Floor) : null, new FleetOptions(), null, site);
        var closesAt = 5 + (30 * Random.NextDouble());
        Mission = new Mission(robots, [.. zones.SelectMany(zone => new ZoneEvent[] { new(closesAt, zone.Name, true), new(closesAt + 50, zone.Name, false) })]);
        Referee = new Referee(Floor, site, Mission);
        HasMeddler = Random.Next(4) == 0;
    }

    private enum Kind
    {
        Tree,
        Loop,
        Crossings,
        Forklifts,
    }

    public override string Name => $"{base.Name} ({kind})";

    /// <summary>One two-way lane with a bend or two, and spurs to either side.</summary>
    private void Tree()
    {
        var sketch = new Sketch();
        Point[] trunk = [.. Enumerable.Range(0, 6).Select(node => new Point(3 + (2.6 * node), 8 + Pick(0, 0, 0.8)))];
        foreach (var (from, to) in trunk.Zip(trunk.Skip(1)))
            sketch.TwoWay(from, to, AnyRule());
        var ends = trunk.Select((node, index) => Spur(sketch, node, new Point(0, index % 2 == 0 ? 2 : -2))).ToList();
        if (Random.Next(3) == 0)
            sketch.WithoutWaitingAt(trunk[2]);
        var type = On(sketch.Layout, Pick(Disc, Quick, Tote));
        var count = 2 + Random.Next(2);
        AddFleet([.. Enumerable.Repeat(type, count)], ends);
        if (Random.Next(2) == 0)
            Add(type, new Pose(trunk[4].X, trunk[4].Y), []);
    }

    /// <summary>A one-way ring with a chord, of which one edge closes for a while.</summary>
    private void Loop()
    {
        var sketch = new Sketch();
        Point[] ring = [new(5, 5), new(8, 5), new(11, 5), new(14, 5), new(14, 9), new(11, 9), new(8, 9), new(5, 9)];
        foreach (var (index, node) in ring.Index())
            sketch.OneWay(node, ring[(index + 1) % ring.Length], AnyRule(), index % 4 == 3 ? Pick(0, 1.2) : 0);
        sketch.TwoWay(ring[1], ring[6]);
        var ends = ring.Select(node => Spur(sketch, node, new Point(0, node.Y < 7 ? -2 : 2))).ToList();
        var layout = sketch.Layout;
        if (Random.Next(3) == 0)
            zones.Add(new Zone("edge", new Fleet.Geometry.Strips(LayoutRules.StripsOf([layout.Edges[Random.Next(ring.Length)]], 0.2))));
        TypeSettings[] types = [On(layout, Disc), On(layout, Tote)];
        AddFleet([.. Enumerable.Range(0, 2 + Random.Next(4)).Select(_ => Pick(types))], ends);
    }

    /// <summary>Two fleets whose lanes cross with no node, and perhaps a robot that roams the map.</summary>
    private void Crossings()
    {
        var (across, along) = (new Sketch(), new Sketch());
        var slant = Pick(0, 1.5);
        across.TwoWay(new(5, 8), new(15, 8), AnyRule());
        along.TwoWay(new(10 - slant, 4), new(10 + slant, 12), AnyRule());
        Point[] fork = [new(-1.5, 1.5), new(-1.5, -1.5), new(1.5, 1.5), new(1.5, -1.5)];
        var first = fork.Select(way => Spur(across, new(way.X < 0 ? 5 : 15, 8), way)).ToList();
        var second = fork.Select(way => Spur(along, way.Y < 0 ? new(10 - slant, 4) : new(10 + slant, 12), way)).ToList();
        var (one, other) = (On(across.Layout, Pick(Disc, Tote)), On(along.Layout, Quick));
        AddFleet([one, one], first);
        AddFleet([other, other], second);
        if (Random.Next(2) == 0)
            Add(null, new Pose(6, 3), [new(14, 10.5), new(7, 12), new(6, 3)]);
    }

    /// <summary>A one-way oval with bays that are backed into, for steered vehicles and discs.</summary>
    private void Forklifts()
    {
        var sketch = new Sketch();
        double[] bays = [7, 10, 13, 16];
        Point[] south = [new(5, 5), .. bays.Select(x => new Point(x, 5)), new(18, 5)];
        Point[] north = [new(18, 9), .. bays.Reverse().Select(x => new Point(x, 9)), new(5, 9)];
        foreach (var (from, to) in south.Zip(south.Skip(1)).Concat(north.Zip(north.Skip(1))))
            sketch.OneWay(from, to, Forwards);
        sketch.OneWay(south[^1], new(20, 7), Forwards, Up).OneWay(new(20, 7), north[0], Forwards, Up);
        sketch.OneWay(north[^1], new(3, 7), Forwards, Up).OneWay(new(3, 7), south[0], Forwards, Up);
        List<Pose> ends = [];
        foreach (var x in bays)
        {
            sketch.BackedInto(new(x, 5), new(x - 1.5, 3.5), Up).BackedInto(new(x - 1.5, 3.5), new(x - 1.5, 2.5));
            sketch.BackedInto(new(x, 9), new(x + 1.5, 10.5), Up).BackedInto(new(x + 1.5, 10.5), new(x + 1.5, 11.5));
            ends.AddRange([new(x - 1.5, 2.5, Up), new(x + 1.5, 11.5, -Up)]);
        }
        var layout = sketch.Layout;
        TypeSettings[] types = [On(layout, Truck), On(layout, Large with { MaxSpeed = 0.8 })];
        AddFleet([types[0], .. Enumerable.Range(0, 1 + Random.Next(3)).Select(_ => Pick(types))], ends);

        static LayoutEdge Forwards(LayoutEdge edge) => edge with { Gear = Gear.Forward, AllowsRotation = false };
    }

    private Pose Spur(Sketch sketch, Point root, Point way)
    {
        sketch.TwoWay(root, root + way);
        return new Pose(root.X + way.X, root.Y + way.Y, Math.Tau * (Random.NextDouble() - 0.5));
    }

    private Func<LayoutEdge, LayoutEdge> AnyRule() => Pick<Func<LayoutEdge, LayoutEdge>>(
        null, null, edge => edge with { MaxSpeed = 0.4 }, edge => edge with { Mutex = "shared" }, edge => edge with { AllowsRotation = false });

    private TypeSettings On(Layout layout, TypeSettings type) => type with { Layout = layout, IsLineGuided = Random.Next(3) == 0 };

    private void AddFleet(TypeSettings[] types, List<Pose> ends)
    {
        Pose[] places = [.. ends.OrderBy(_ => Random.Next())];
        foreach (var (type, home) in types.Zip(places))
            Add(type, home, [.. places[types.Length..(types.Length + 2)].OrderBy(_ => Random.Next()), home]);
    }

    private void Add(TypeSettings type, Pose start, Pose[] goals)
    {
        var name = $"{type?.Name ?? "plain"}{robots.Count + 1}";
        named.Add(new SiteRobot(name, type));
        robots.Add(goals is [var first, .. var rest] ? new(name, start, first, rest) : new(name, start, null, []));
    }

    private T Pick<T>(params T[] choices) => choices[Random.Next(choices.Length)];
}

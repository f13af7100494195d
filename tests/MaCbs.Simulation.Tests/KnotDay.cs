using System.Collections.Concurrent;
using MaCbs.Fleet;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>One seeded fleet that is in its own way. Each kind says why its goals can all be reached.</summary>
internal sealed class KnotDay : Day
{
    private const double Up = Math.PI / 2;
    private const int MostRobots = 12;
    private const string DeadEnd = ".....#####\n.....#####\n..........\n.....#####\n.....#####";
    private const string Ring = "......\n.####.\n.####.\n......";
    private const string Airlock = "....####....\n....####....\n............\n....####....";
    private const string Chambers = "...#...#...#...\n...............\n...#...#...#...";

    // It is the one outline that turns round in a corridor of a metre.
    private static readonly TypeSettings Tote = new("tote") { Outline = Box(0.28, 0.28, 0.25) };
    private static readonly TypeSettings[] AllTypes = [Tug, Forklift, Tote, Quick, Large, null];
    private static readonly TypeSettings[] SmallTypes = [Tote, Quick, null, null];
    private static readonly ConcurrentDictionary<string, Lazy<FleetPlanner>> Planners = [];

    private readonly List<MissionRobot> robots = [];
    private readonly List<MissionEvent> events = [];
    private readonly Kind kind;
    private string drawing;
    private FleetPlanner planner;

    public KnotDay(int seed) : base(seed)
    {
        Action[] kinds = [MixedPolygons, IdleRobots, CloseStarts, OneWayLoop, DoorsInARow, BlockOfBays];
        kind = (Kind)(seed % kinds.Length);
        kinds[(int)kind]();
        Planner = planner;
        Mission = new Mission(robots, events);
        Referee = new Referee(drawing, planner.Site, Mission);
        QueueOrder = Pick(QueueOrder.Request, QueueOrder.Auto);
        HasMeddler = Random.Next(4) == 0;
        EndsWithLastGoal = kind == Kind.DoorsInARow;
    }

    private enum Kind
    {
        MixedPolygons,
        IdleRobots,
        CloseStarts,
        OneWayLoop,
        DoorsInARow,
        BlockOfBays,
    }

    public override string Name => $"{base.Name} ({kind})";

    /// <summary>Robots in a dead end change their order. All can leave it, and the room holds them all.</summary>
    private void MixedPolygons()
    {
        Use(DeadEnd);
        Pose[] slots = [new(5.7, 2.5), new(7.45, 2.5), new(9.2, 2.5), new(1.2, 1.2, Up)];
        foreach (var (start, goal) in Shuffled(slots).Zip(Shuffled(slots)).Take(2 + Random.Next(3)))
            Add(Pick(AllTypes), start, start == goal ? [] : [goal]);
    }

    /// <summary>Idle robots stand in an aisle and before it, and the rooms at its ends hold them all.</summary>
    private void IdleRobots()
    {
        Use(Aisle);
        Pose[] inTheWay = [new(2.9, 2.5), new(4.7, 2.5), new(6.5, 2.5), new(8.3, 2.5), new(10.1, 2.5)];
        foreach (var pose in Shuffled(inTheWay).Take(2 + Random.Next(3)))
            Add(Pick(AllTypes), pose);
        Add(Pick(AllTypes), Facing(1.2, 1.2), Facing(11.8, 3.8));
        if (Random.Next(2) == 0)
            Add(Pick(AllTypes), Facing(11.8, 1.2), Facing(1.2, 3.8));
    }

    /// <summary>Robots start within each other's margins, in a line or a row. The first can always drive on.</summary>
    private void CloseStarts()
    {
        Use(Hall);
        var isLine = Random.Next(2) == 0;
        var pose = new Pose(2.5, isLine ? 3 : 1.5, Pick(0, 0.4 * (Random.NextDouble() - 0.5)));
        Pose[] goals = [Facing(10.5, 1.2), Facing(10.5, 4.8), Facing(1.2, 4.8), Facing(8.2, 4.8)];
        foreach (var goal in Shuffled(goals).Take(2 + Random.Next(2)))
        {
            var type = Pick(AllTypes);
            var (ahead, behind, aside) = Extent(type);
            var gap = 0.05 + (0.045 * Random.NextDouble());
            pose = robots is [] ? pose : pose.Compose(isLine ? new Pose(gap + behind, 0) : new Pose(0, gap + aside));
            Add(type, pose, robots is [] || Random.Next(3) > 0 ? [goal] : []);
            pose = pose.Compose(isLine ? new Pose(ahead, 0) : new Pose(0, aside));
        }
    }

    /// <summary>Nobody can pass or go back, but the loop is never full, so all can move on round it.</summary>
    private void OneWayLoop()
    {
        Use(
            Ring,
            Zone("south", 1, 0, 5, 1) with { OneWay = 0 },
            Zone("east", 5, 1, 6, 3) with { OneWay = Up },
            Zone("north", 1, 3, 5, 4) with { OneWay = Math.PI },
            Zone("west", 0, 1, 1, 3) with { OneWay = -Up });
        var slots = Shuffled<Pose>(
        [
            new(0.5, 0.5), new(2.2, 0.5), new(3.8, 0.5), new(5.5, 0.5, Up), new(5.5, 2, Up),
            new(5.5, 3.5, Math.PI), new(3.8, 3.5, Math.PI), new(2.2, 3.5, Math.PI), new(0.5, 3.5, -Up),
            new(0.5, 2, -Up),
        ]);
        var count = 3 + Random.Next(6);
        var travellers = 1 + Random.Next(2);
        for (var robot = 0; robot < count; robot++)
            Add(Pick(SmallTypes), slots[robot], robot < travellers ? [slots[^(robot + 1)]] : []);
    }

    /// <summary>Doors open in turn and never together. There is room to wait between them.</summary>
    private void DoorsInARow()
    {
        const double Period = 30;
        var isAirlock = Random.Next(2) == 0;
        double[] doors = isAirlock ? [4.1, 7.6] : [3.35, 7.35, 11.35];
        var zones = doors.Select(x => Zone($"door at {x}", x, 1, x + 0.3, 2) with { IsClosed = true }).ToArray();
        Use(isAirlock ? Airlock : Chambers, zones);
        for (var turn = 0; turn < 90; turn++)
        {
            var door = zones[turn % zones.Length].Name;
            events.Add(new ZoneEvent(1 + (turn * Period), door, false));
            events.Add(new ZoneEvent(((turn + 1) * Period) - 2, door, true));
        }
        var far = isAirlock ? 11.2 : 14.2;
        (Pose, Pose)[] trips =
        [
            (Facing(0.8, 0.8), Facing(far, 2.2)),
            (Facing(far, 0.8), Facing(0.8, 2.2)),
            (Facing(2, 0.8), Facing(far - 1.2, 2.2)),
        ];
        foreach (var (start, goal) in Shuffled(trips).Take(1 + Random.Next(3)))
            Add(Pick(SmallTypes), start, goal);
    }

    /// <summary>
    /// A block of bays in a corner has no gangway. Some robots leave it and come back to each other's bays.
    /// </summary>
    private void BlockOfBays()
    {
        Use(Hall);
        var hasTugs = Random.Next(3) == 0;
        var pitch = hasTugs ? new Point(1.45, 0.85) : new Point(0.72, 0.72);
        var columns = hasTugs ? 2 : 2 + Random.Next(2);
        var bays = Shuffled([.. Enumerable.Range(0, 3 * columns).Select(Bay)]);
        var leavers = 1 + Random.Next(3);
        foreach (var (robot, bay) in bays.Index())
        {
            Pose[] trip = [Facing(5.5, 1 + (1.8 * robot)), bays[(robot + 1) % leavers]];
            Add(hasTugs ? Tug : Pick(Quick, null, null), bay, robot < leavers ? trip : []);
        }

        Pose Bay(int number) => new(0.1 + (pitch.X * (0.5 + (number / 3))), 0.1 + (pitch.Y * (0.5 + (number % 3))));
    }

    private static (double Ahead, double Behind, double Aside) Extent(TypeSettings type)
    {
        var radius = type?.Radius ?? new FleetOptions().RobotRadius;
        return type?.Outline is { Corners: var corners } outline
            ? (corners.Max(corner => corner.X), -corners.Min(corner => corner.X), outline.HalfWidth)
            : (radius, radius, radius);
    }

    /// <summary>A floor's site names robots of every type, so that all its days share the graphs.</summary>
    private void Use(string floor, params Zone[] zones)
    {
        TypeSettings[] types = [.. AllTypes.OfType<TypeSettings>()];
        var named =
            from type in types
            from number in Enumerable.Range(1, MostRobots)
            select new SiteRobot($"{type.Name}{number}", type);
        drawing = floor;
        planner = Planners.GetOrAdd(floor, _ => new(() => Sites.Planner(floor, new(types, [.. named], [], zones))))
            .Value;
    }

    private void Add(TypeSettings type, Pose start, params Pose[] goals)
    {
        var name = $"{type?.Name ?? "plain"}{robots.Count + 1}";
        robots.Add(goals is [var first, .. var rest] ? new(name, start, first, rest) : new(name, start, null, []));
    }

    private Pose Facing(double x, double y) => new(x, y, (Random.NextDouble() - 0.5) * Math.Tau);

    private T Pick<T>(params T[] choices) => choices[Random.Next(choices.Length)];

    private T[] Shuffled<T>(T[] items) => [.. items.OrderBy(_ => Random.Next())];
}

using System.Collections.Concurrent;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Roadmaps;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>A site as one type of robot meets it. Any number of threads may use it.</summary>
internal sealed class Terrain
{
    private const int MostPosesKept = 10_000;
    private const int MostMotionsKept = 16_381;

    // A goal within these radians of a place's heading, and within the tolerance of its position, is that place.
    private const double SameHeading = 0.1;

    private readonly SitePlace[] approached;
    private readonly Lazy<DrawnLanes?> drawn;
    private readonly Lazy<Roadmap> roadmap;
    private readonly Lazy<MotionGraph> graph;
    private readonly Lazy<MainCircuit> circuit;
    private readonly ConcurrentDictionary<SitePlace, Pose> posesFor = [];

    // The polygons that a shape sweeps take long to make, and one search after another asks for the same ones.
    private readonly RecentValues<(Curve Curve, double Speed, bool MustGoOn), Motion> motions;

    /// <param name="type">The robots'.</param>
    /// <param name="walls">The free space of a robot of any size.</param>
    /// <param name="cellSize">As in <see cref="FleetOptions.CellSize"/>. A larger robot gets as much more as it needs.</param>
    /// <param name="rules">Those that bind the type.</param>
    /// <param name="places">The site's.</param>
    public Terrain(RobotType type, FreeSpace walls, double cellSize, ZoneRules rules, IReadOnlyList<SitePlace> places)
    {
        var own = places.Where(place => place.Admits(type.Name)).Select(place => place.Pose).ToHashSet();
        approached = [.. places.Where(place =>
            place.Approach is not null && (place.Admits(type.Name) || !own.Contains(place.Pose)))];
        Model = new RobotModel(type);
        Rules = rules;
        motions = new(MostMotionsKept, key =>
            new Motion(key.Curve, type) { Speed = key.Speed, MustGoOn = key.MustGoOn });
        FreeSpace = walls.For(type.HalfWidth, type.Outline is null ? walls.Need : "its half width + safety_margin");
        var turning = walls.For(type.Footprint, walls.Need);
        Fit = type.Outline is { } outline ? new OutlineFit(outline, type.SafetyMargin, turning) : new DiscFit(turning);
        drawn = new(() => type.Layout is { } layout ? new DrawnLanes(this, layout) : null);
        roadmap = new(() => Drawn?.Roadmap ?? RoadmapOf(FreeSpace));
        graph = new(() => new MotionGraph(this, Model.HasShape && !type.DrivesArcs ? ForOutline() : Roadmap));
        circuit = new(() => MainCircuit.Of(this, places));

        Roadmap ForOutline() => new ShapeRoadmap(Roadmap, RoadmapOf(turning), FreeSpace, turning).Build();

        Roadmap RoadmapOf(FreeSpace freeSpace) => Roadmap.Build(freeSpace, cellSize == 0 ? 0 : Math.Max(cellSize, freeSpace.Separation));
    }

    public RobotModel Model { get; }

    public RobotType Type => Model.Type;

    public ZoneRules Rules { get; }

    /// <summary>That of a disc as wide as the robot.</summary>
    public FreeSpace FreeSpace { get; }

    public BodyFit Fit { get; }

    public string Floor { get; init; } = "";

    /// <summary>False where the floor is taken to be open, since only layouts describe it.</summary>
    public bool HasMap { get; init; } = true;

    /// <summary>Null for a type that roams the map. They are made on first use.</summary>
    public DrawnLanes? Drawn => drawn.Value;

    /// <summary>That of the layout, or else of <see cref="FreeSpace"/>. It is made on first use.</summary>
    public Roadmap Roadmap => roadmap.Value;

    /// <summary>It is made on first use.</summary>
    public MotionGraph Graph => graph.Value;

    /// <summary>It is made on first use.</summary>
    public MainCircuit Circuit => circuit.Value;

    public ReadOnlySpan<Gear> Gears => Type.MaxReverseSpeed > 0 ? [Gear.Forward, Gear.Reverse] : [Gear.Forward];

    /// <summary>Whether the walls and the one-way zones allow a curve.</summary>
    public bool Allows(Curve curve) => Fit.Fits(curve) && Rules.OneWayAgainst(curve.Chord) is null;

    /// <summary>Like <see cref="Allows"/>, for a line that may be in a gear that the robot does not have.</summary>
    public bool CanDrive(Curve line) => Type.Layout is null && Gears.Contains(line.Gear) && Allows(line);

    /// <summary>The line that a robot must drive last to get to a goal, or null if it may come in any way.</summary>
    public Curve? ApproachTo(Pose goal)
    {
        SitePlace? nearest = null;
        var metres = Type.Tolerance;
        foreach (var place in approached)
        {
            var distance = place.Pose.Position.DistanceTo(goal.Position);
            if (distance < metres && Math.Abs(Pose.Turn(place.Pose.Yaw, goal.Yaw)) <= SameHeading)
                (nearest, metres) = (place, distance);
        }
        if (nearest?.Approach is not var (length, gear))
            return null;
        var away = gear == Gear.Forward ? Gear.Reverse : Gear.Forward;
        return Curve.Ahead(goal with { Yaw = Pose.Turn(0, goal.Yaw) }, away, length, 0).Undone;
    }

    /// <summary>From the release of the first of some drives to the arrival at the end of the last.</summary>
    public double Seconds(ReadOnlySpan<Curve> curves)
    {
        var seconds = 0.0;
        for (var index = 0; index < curves.Length; index++)
        {
            var curve = curves[index];
            seconds += Model.Lead + Cruise(curve) + Model.Steering(curve);
            if (index > 0)
                seconds += Model.Pause(curves[index - 1].To.Yaw, curves[index - 1].Gear, curve.From.Yaw, curve.Gear);
        }
        return seconds;
    }

    /// <summary>The most m/s on a piece of an arc.</summary>
    public double SpeedOnArc(Curve piece)
    {
        var speed = Math.Min(Model.SpeedIn(piece.Gear), Type.SpeedOnArc(piece.Radius));
        return Rules.IsEmpty ? speed : Rules.Stretches(piece.Chord, speed).Min(stretch => stretch.Speed);
    }

    /// <summary>The motion on a curve, under the site's rules.</summary>
    /// <param name="curve">Where it leads.</param>
    /// <param name="speed">Its limit.</param>
    /// <param name="slotIn">The robot's slot in a zone that has a capacity.</param>
    /// <param name="endsAtPlace">Whether the robot is meant to stay at its end.</param>
    public Motion MotionOf(in Curve curve, double speed, Func<Zone, Slot> slotIn, bool endsAtPlace)
    {
        var limit = speed < Model.Limits.MaxSpeed ? speed : double.PositiveInfinity;
        var mustGoOn = !endsAtPlace && !Rules.IsEmpty && (!Rules.MayWaitAt(curve.To.Position) || !EndsOrder(curve));
        var resources = Rules.IsLimitedOn(curve.Chord) ? ResourcesOn(curve.Chord, slotIn) : null;
        if (Model.HasShape && resources is null)
            return motions.Of((curve, limit, mustGoOn));
        return new Motion(curve, Type) { Speed = limit, MustGoOn = mustGoOn, Resources = resources ?? Resources.None };
    }

    /// <summary>A place's pose or, where any heading will do, poses along and across the lanes near it.</summary>
    public IEnumerable<Pose> PosesAt(SitePlace place)
    {
        if (place.HasYaw || (!Model.HasShape && Drawn is null))
            return [place.Pose];
        if (Drawn is not null)
        {
            var arriving = Graph.VerticesWithin(place.Pose.Position, Type.Tolerance).SelectMany(vertex => Graph.Into(vertex).ToArray());
            var passing = Type.Layout!.EdgesNear(place.Pose.Position, Type.Tolerance).Select(each => each.Pose.Yaw);
            return arriving.Select(lane => Graph[lane].EndHeading).Concat(passing).Append(0).Select(yaw => place.Pose with { Yaw = yaw });
        }
        var along = Graph.VertexNear(place.Pose.Position) is { } vertex ? Graph.From(vertex).Select(lane => Graph[lane].Heading).FirstOrDefault() : 0;
        return Enumerable.Range(0, 4).Select(quarter => place.Pose with { Yaw = Pose.Turn(0, along + (quarter * Math.PI / 2)) });
    }

    /// <summary>
    /// The first of <see cref="PosesAt"/> in which a robot fits, or else the place's own. A robot that cannot mend its
    /// heading gets one that it can both get to and leave.
    /// </summary>
    public Pose PoseFor(SitePlace place)
    {
        if (place.HasYaw || !Type.DrivesArcs)
            return FittingPose(place);
        if (posesFor.Count >= MostPosesKept)
            posesFor.Clear();
        return posesFor.GetOrAdd(place, _ => Circuit.PoseAt(place) ?? FittingPose(place));
    }

    /// <summary>The space that a robot takes at a pose, whatever zone that is in.</summary>
    public Motion Standing(Pose pose) => Motion.Standing(pose, Type);

    private Pose FittingPose(SitePlace place) => PosesAt(place).FirstOrDefault(Fit.Fits, place.Pose);

    private double Cruise(Curve curve)
    {
        if (curve.Bend != 0)
            return (Rules.IsEmpty ? [curve] : curve.Pieces(Segment.LongestMove)).Sum(piece => piece.Length / SpeedOnArc(piece));
        var speed = Model.SpeedIn(curve.Gear);
        return Rules.MaySlow(curve.Chord, speed)
            ? Rules.Stretches(curve.Chord, speed).Sum(part => part.Way.Length / part.Speed)
            : curve.Chord.Length / speed;
    }

    /// <summary>
    /// A line-guided vehicle can be sent only to a node, and turns there only as it takes the next edge.
    /// </summary>
    private bool EndsOrder(in Curve curve) => !Type.IsLineGuided
        || (curve.Gear != Gear.Turn && Type.Layout!.NodeNear(curve.To.Position, DrawnLanes.SamePoint) is not null);

    private Resources ResourcesOn(Segment way, Func<Zone, Slot> slotIn)
    {
        return new(SlotsOn(way), SlotsOn(new Segment(way.From)), SlotsOn(new Segment(way.To)));

        Slot[] SlotsOn(Segment part) => [.. Rules.LimitedOn(part).Select(slotIn)];
    }
}

/// <summary>The terrain of each of a site's types.</summary>
internal sealed class Terrains
{
    private readonly Dictionary<string, Terrain> byType;

    public Terrains(FreeSpace freeSpace, FleetOptions options, Site site, SpeedMask? mask, bool hasMap)
    {
        Site = site;
        Options = options;
        Default = TerrainOf(RobotType.Of(options) with { Layout = site.Layout });
        byType = site.Types.ToDictionary(type => type.Name, type => TerrainOf(type.With(options)));
        LargestFootprint = InUse.Max(terrain => terrain.Model.Footprint);

        Terrain TerrainOf(RobotType stated)
        {
            var type = hasMap ? stated : stated with { Layout = stated.Layout ?? Layout.Empty };
            return new(type, freeSpace, options.CellSize, new ZoneRules(type, site, mask), site.Places)
            {
                HasMap = hasMap,
                Floor = site.Floor,
            };
        }
    }

    public Site Site { get; }

    public FleetOptions Options { get; }

    /// <summary>That of the robots with no type.</summary>
    public Terrain Default { get; }

    public IEnumerable<Terrain> Typed => byType.Values;

    /// <summary>Those of the site's robots, and the default, which a robot that joins has.</summary>
    public IEnumerable<Terrain> InUse => Site.Robots.Select(robot => Of(robot.Name)).Append(Default).Distinct();

    public double LargestFootprint { get; }

    /// <summary>The empty name is that of the default.</summary>
    public Terrain OfType(string type) => type == "" ? Default : byType[type];

    public Terrain Of(string robot) => Site.TypeOf(robot) is { } type ? byType[type.Name] : Default;
}

using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Roadmaps;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Planning;

/// <summary>A site as one type of robot meets it. Any number of threads may use it.</summary>
internal sealed class Terrain
{
    private readonly Lazy<Roadmap> roadmap;
    private readonly Lazy<Lanes> lanes;

    /// <param name="type">The robots'.</param>
    /// <param name="walls">The floor of a robot of any size.</param>
    /// <param name="cellSize">As in <see cref="FleetOptions.CellSize"/>. A larger robot gets as much more as it needs.</param>
    /// <param name="rules">Those that bind the type.</param>
    public Terrain(RobotType type, Floor walls, double cellSize, ZoneRules rules)
    {
        Model = new RobotModel(type);
        Rules = rules;
        Floor = walls.For(type.HalfWidth, type.Outline is null ? walls.Need : "its half width + safety_margin");
        Fit = type.Outline is { } outline ? new BodyFit(outline, type.SafetyMargin, walls.For(type.Footprint, walls.Need)) : null;
        IsPlain = Fit is null && rules.IsEmpty && type.MaxReverseSpeed == 0;
        roadmap = new(() => RoadmapOf(Floor));
        lanes = new(() => new Lanes(this, Fit is null ? Roadmap : new ShapeRoadmap(Roadmap, RoadmapOf(Fit.Turning), Floor, Fit.Turning).Build()));

        Roadmap RoadmapOf(Floor floor) => Roadmap.Build(floor, cellSize == 0 ? 0 : Math.Max(cellSize, floor.Separation));
    }

    public RobotModel Model { get; }

    public RobotType Type => Model.Type;

    public ZoneRules Rules { get; }

    /// <summary>That of a disc as wide as the robot.</summary>
    public Floor Floor { get; }

    /// <summary>Null for a disc.</summary>
    public BodyFit? Fit { get; }

    /// <summary>Whether the robots are discs that never reverse, and that no rule binds.</summary>
    public bool IsPlain { get; }

    /// <summary>That of <see cref="Floor"/>. It is made on first use.</summary>
    public Roadmap Roadmap => roadmap.Value;

    /// <summary>They are made on first use.</summary>
    public Lanes Lanes => lanes.Value;

    public ReadOnlySpan<Gear> Gears => Type.MaxReverseSpeed > 0 ? [Gear.Forward, Gear.Reverse] : [Gear.Forward];

    /// <summary>Whether the walls leave room for a drive.</summary>
    public bool Fits(Run run) => Fit is null
        ? Floor.Fits(run.Way)
        : Fit.Fits(new Pose(run.Way.From.X, run.Way.From.Y, run.Heading), new Pose(run.Way.To.X, run.Way.To.Y, run.Heading));

    /// <summary>From the release of a drive to the arrival at its end.</summary>
    public double Seconds(Run run) => IsPlain
        ? Model.Drive(run.Way.Length)
        : Model.Lead + Rules.Stretches(run.Way, Model.SpeedIn(run.Gear)).Sum(stretch => stretch.Way.Length / stretch.Speed);

    /// <summary>Makes what a move has beyond its way. Null if the terrain is plain.</summary>
    /// <param name="from">The pose before it.</param>
    /// <param name="to">The pose after it.</param>
    /// <param name="gear">How it is made.</param>
    /// <param name="speed">Its limit.</param>
    /// <param name="slotIn">The robot's slot in a zone that has a capacity.</param>
    /// <param name="endsAtPlace">Whether the robot is meant to stay at its end.</param>
    public Leg? LegOf(Pose from, Pose to, Gear gear, double speed, Func<Zone, Slot> slotIn, bool endsAtPlace)
    {
        if (IsPlain)
            return null;
        var slots = SlotsOn(new Segment(from.Position, to.Position));
        return new Leg(Type.Outline, from, to)
        {
            Gear = gear,
            Speed = speed < Model.Limits.MaxSpeed ? speed : double.PositiveInfinity,
            MustGoOn = !endsAtPlace && !Rules.MayWaitAt(to.Position),
            Slots = slots,
            SlotsAtStart = slots is [] ? [] : SlotsOn(new Segment(from.Position)),
            SlotsAtEnd = slots is [] ? [] : SlotsOn(new Segment(to.Position)),
        };

        Slot[] SlotsOn(Segment way) => Rules.IsEmpty ? [] : [.. Rules.ZonesOn(way).Where(zone => zone.Capacity is not null).Select(slotIn)];
    }

    /// <summary>A place's pose or, where any heading will do, poses along and across the lanes near it.</summary>
    public IEnumerable<Pose> PosesAt(SitePlace place)
    {
        if (place.HasYaw || Fit is null)
            return [place.Pose];
        var along = Lanes.VertexNear(place.Pose.Position) is { } vertex ? Lanes.From(vertex).Select(lane => Lanes[lane].Heading).FirstOrDefault() : 0;
        return Enumerable.Range(0, 4).Select(quarter => place.Pose with { Yaw = Pose.Turn(0, along + (quarter * Math.PI / 2)) });
    }

    /// <summary>The first of <see cref="PosesAt"/> in which a robot fits, or else the place's own.</summary>
    public Pose PoseFor(SitePlace place) => PosesAt(place).FirstOrDefault(pose => Fit?.Fits(pose) != false, place.Pose);

    /// <summary>The floor that a robot takes at a pose, whatever zone that is in.</summary>
    public Space Standing(Pose pose) => new(new Segment(pose.Position), Fit is null ? null : new Leg(Type.Outline, pose, pose));
}

/// <summary>The terrain of each of a site's types.</summary>
internal sealed class Terrains
{
    private readonly Dictionary<string, Terrain> byType;

    public Terrains(Floor floor, FleetOptions options, Site site, SpeedMask? mask)
    {
        Site = site;
        Options = options;
        Default = TerrainOf(RobotType.Of(options));
        byType = site.Types.ToDictionary(type => type.Name, type => TerrainOf(type.With(options)));
        IsPlain = Default.IsPlain && site.Robots.All(robot => robot.Type is null);
        LargestFootprint = InUse.Max(terrain => terrain.Model.Footprint);

        Terrain TerrainOf(RobotType type) => new(type, floor, options.CellSize, new ZoneRules(type, site, mask));
    }

    public Site Site { get; }

    public FleetOptions Options { get; }

    /// <summary>That of the robots with no type.</summary>
    public Terrain Default { get; }

    public IEnumerable<Terrain> Typed => byType.Values;

    /// <summary>Those of the site's robots, and the default, which a robot that joins has.</summary>
    public IEnumerable<Terrain> InUse => Site.Robots.Select(robot => Of(robot.Name)).Append(Default).Distinct();

    /// <summary>Whether all robots are equal discs that no rule binds.</summary>
    public bool IsPlain { get; }

    public double LargestFootprint { get; }

    public Terrain Of(string robot) => Site.TypeOf(robot) is { } type ? byType[type.Name] : Default;
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.LowLevel;

namespace MaCbs.Fleet.Sites;

/// <summary>A part of the floor with traffic rules. A robot is in it when its turning point is.</summary>
/// <param name="Name">Unique on its site.</param>
/// <param name="Area">In the map frame.</param>
/// <param name="Source">The file and line that state it, for messages.</param>
internal sealed record Zone(string Name, Polygon Area, string Source = "")
{
    /// <summary>The heading that no motion may go against.</summary>
    public double? OneWay { get; init; }

    public double? MaxSpeed { get; init; }

    /// <summary>Whether a robot enters only when it can also leave.</summary>
    public bool NoWaiting { get; init; }

    /// <summary>The most robots that may be in it at once.</summary>
    public int? Capacity { get; init; }

    /// <summary>Whether it is closed until somebody opens it.</summary>
    public bool IsClosed { get; init; }

    /// <summary>The types that it binds, or null for all robots.</summary>
    public IReadOnlyList<string>? Types { get; init; }

    public string Floor { get; init; } = "";

    /// <summary>Null unless it stands for a door or a lift. A robot is then in it when any of its body may be.</summary>
    public Threshold? Threshold { get; init; }

    public string ClosedWords =>
        Threshold?.Door is { } door ? $"the door '{door.Name}' does not open" : $"the zone '{Name}' is closed";

    public bool Binds(RobotType type) => Types is null || Types.Contains(type.Name);
}

internal enum PlaceKind
{
    Station,
    Parking,
    Charger,
}

/// <summary>The last metres to a place, which are driven straight and in one gear.</summary>
internal sealed record Approach(double Metres, Gear Gear);

/// <summary>A pose with a name.</summary>
/// <param name="Name">Unique on its site.</param>
/// <param name="Pose">In the map frame.</param>
/// <param name="HasYaw">False if it may be reached facing any way.</param>
/// <param name="Kind">What it is for.</param>
internal sealed record SitePlace(string Name, Pose Pose, bool HasYaw, PlaceKind Kind)
{
    /// <summary>The only types that are sent to it, or null for all robots.</summary>
    public IReadOnlyList<string>? Types { get; init; }

    /// <summary>Null if a robot may come in any way, and turn there.</summary>
    public Approach? Approach { get; init; }

    public string Floor { get; init; } = "";

    /// <summary>The groups that it is in. A job's stop may name one, and then any of its places will do.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    public Location Location => new(Floor, Pose.Position);

    public bool Admits(string type) => Types is null || Types.Contains(type);

    // Places are keys in the innermost loops of sharing out work, where hashing their names took longest.
    public override int GetHashCode() => HashCode.Combine(Pose.X, Pose.Y);
}

/// <summary>A robot that a site names.</summary>
/// <param name="Name">Its namespace.</param>
/// <param name="Type">Null if it goes by the parameters.</param>
/// <param name="Vehicle">Null unless it speaks VDA 5050.</param>
internal sealed record SiteRobot(string Name, TypeSettings? Type, VehicleSettings? Vehicle = null)
{
    /// <summary>Where it is taken to be until it says otherwise or is seen to ride a lift, or null.</summary>
    public string? Floor { get; init; }
}

/// <summary>What a site knows beyond its map: its robots and their types, its places and its zones.</summary>
internal sealed class Site(
    IReadOnlyList<TypeSettings> types, IReadOnlyList<SiteRobot> robots, IReadOnlyList<SitePlace> places, IReadOnlyList<Zone> zones)
{
    private readonly Dictionary<string, SiteRobot> byName = robots.ToDictionary(robot => robot.Name.TrimStart('/'));
    private readonly Dictionary<string, SitePlace> placeByName = places.ToDictionary(place => place.Name);

    private readonly Dictionary<string, SitePlace[]> groups = places
        .SelectMany(place => place.Groups, (place, group) => (Place: place, Group: group))
        .GroupBy(member => member.Group, member => member.Place)
        .ToDictionary(group => group.Key, group => group.ToArray());

    public static Site Empty { get; } = new([], [], [], []);

    /// <summary>The YAML that it was read from, or empty.</summary>
    public string Text { get; init; } = "";

    /// <summary>That of the robots with no type, or null.</summary>
    public Layout? Layout { get; init; }

    /// <summary>Each one that the site or a type names.</summary>
    public IEnumerable<Layout> Layouts => types.Select(type => type.Layout)
        .Append(Layout)
        .Concat(Floors.SelectMany(floor => floor.Layouts.Values))
        .OfType<Layout>()
        .Distinct();

    /// <summary>Warnings on how its layouts were read.</summary>
    public IEnumerable<string> Remarks =>
        Layouts.SelectMany(layout => layout.Remarks.Select(remark => $"{layout.Source}: {remark}")).Distinct();

    /// <summary>None for a site of one floor, which has no name.</summary>
    public IReadOnlyList<SiteFloor> Floors { get; init; } = [];

    public IReadOnlyList<Lift> Lifts { get; init; } = [];

    public IReadOnlyList<Door> Doors { get; init; } = [];

    /// <summary>The floor that <see cref="On"/> has cut it down to, or else empty.</summary>
    public string Floor { get; private init; } = "";

    /// <summary>Those of <see cref="Floor"/>.</summary>
    public IReadOnlyList<Threshold> Thresholds => LazyInitializer.EnsureInitialized(ref field, () =>
    [
        .. Doors.Where(door => door.Floor == Floor).Select(door => new Threshold(door)),
        .. Lifts.Where(lift => lift.CabinOn(Floor) is not null).Select(lift => new Threshold(lift, Floor)),
    ]);

    public IReadOnlyList<TypeSettings> Types => types;

    public IReadOnlyList<SiteRobot> Robots => robots;

    public IReadOnlyList<SitePlace> Places => places;

    /// <summary>The parking places and the chargers.</summary>
    public IReadOnlyList<SitePlace> RestPlaces { get; } = [.. places.Where(place => place.Kind != PlaceKind.Station)];

    public IReadOnlyList<Zone> Zones => zones;

    /// <summary>The zones, and those that stand for the doors.</summary>
    public IEnumerable<Zone> Closables => zones.Concat(Doors.Select(door => new Threshold(door).Zone));

    public IReadOnlyCollection<string> GroupNames => groups.Keys;

    /// <summary>Null for a robot that has none.</summary>
    public TypeSettings? TypeOf(string robot) => byName.GetValueOrDefault(robot.TrimStart('/'))?.Type;

    public RobotType TypeOf(string robot, FleetOptions options) => TypeOf(robot)?.With(options) ?? RobotType.Of(options) with { Layout = Layout };

    /// <summary>What there is on one of its floors, with the layouts that the types have there.</summary>
    public Site On(SiteFloor floor)
    {
        var typesThere = types.ToDictionary(
            type => type.Name, type => type with { Layout = floor.Layouts.GetValueOrDefault(type.Name) });
        return new Site(
            [.. types.Select(type => typesThere[type.Name])],
            [.. robots.Select(robot => robot with { Type = robot.Type is null ? null : typesThere[robot.Type.Name] })],
            [.. places.Where(place => place.Floor == floor.Name)],
            [.. zones.Where(zone => zone.Floor == floor.Name)])
        {
            Text = Text,
            Layout = floor.Layouts.GetValueOrDefault(""),
            Floor = floor.Name,
            Lifts = [.. Lifts.Where(lift => lift.CabinOn(floor.Name) is not null)],
            Doors = [.. Doors.Where(door => door.Floor == floor.Name)],
        };
    }

    public static string NoFloor(string floor) =>
        floor == "" ? "it names no floor, and the site has several" : $"the site has no floor '{floor}'";

    /// <summary>The floor that a name means, or null. The empty name means the only one.</summary>
    public string? FindFloor(string name) => (name, Floors) switch
    {
        ("", []) => "",
        ("", [var only]) => only.Name,
        _ => Floors.FirstOrDefault(floor => floor.Name == name)?.Name,
    };

    /// <inheritdoc cref="SiteRobot.Floor"/>
    public string? FloorOf(string robot) => byName.GetValueOrDefault(robot.TrimStart('/'))?.Floor;

    public VehicleSettings? VehicleOf(string robot) => byName.GetValueOrDefault(robot.TrimStart('/'))?.Vehicle;

    public SitePlace? FindPlace(string name) => placeByName.GetValueOrDefault(name);

    /// <summary>The places of a group. None if the site has no such group.</summary>
    public IReadOnlyList<SitePlace> FindGroup(string name) => groups.GetValueOrDefault(name) ?? [];

    public Zone? FindZone(string name) => zones.FirstOrDefault(zone => zone.Name == name);
}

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

    public bool Admits(string type) => Types is null || Types.Contains(type);
}

/// <summary>A robot that a site names.</summary>
/// <param name="Name">Its namespace.</param>
/// <param name="Type">Null if it goes by the parameters.</param>
/// <param name="Vehicle">Null unless it speaks VDA 5050.</param>
internal sealed record SiteRobot(string Name, TypeSettings? Type, VehicleSettings? Vehicle = null);

/// <summary>What a site knows beyond its map: its robots and their types, its places and its zones.</summary>
internal sealed class Site(
    IReadOnlyList<TypeSettings> types, IReadOnlyList<SiteRobot> robots, IReadOnlyList<SitePlace> places, IReadOnlyList<Zone> zones)
{
    private readonly Dictionary<string, SiteRobot> byName = robots.ToDictionary(robot => robot.Name.TrimStart('/'));
    private readonly Dictionary<string, SitePlace> placeByName = places.ToDictionary(place => place.Name);

    public static Site Empty { get; } = new([], [], [], []);

    /// <summary>The YAML that it was read from, or empty.</summary>
    public string Text { get; init; } = "";

    /// <summary>That of the robots with no type, or null.</summary>
    public Layout? Layout { get; init; }

    /// <summary>Each one that the site or a type names.</summary>
    public IEnumerable<Layout> Layouts => types.Select(type => type.Layout).Append(Layout).OfType<Layout>().Distinct();

    /// <summary>Warnings on how its layouts were read.</summary>
    public IEnumerable<string> Remarks =>
        Layouts.SelectMany(layout => layout.Remarks.Select(remark => $"{layout.Source}: {remark}")).Distinct();

    public IReadOnlyList<TypeSettings> Types => types;

    public IReadOnlyList<SiteRobot> Robots => robots;

    public IReadOnlyList<SitePlace> Places => places;

    /// <summary>The parking places and the chargers.</summary>
    public IReadOnlyList<SitePlace> RestPlaces { get; } = [.. places.Where(place => place.Kind != PlaceKind.Station)];

    public IReadOnlyList<Zone> Zones => zones;

    /// <summary>Null for a robot that has none.</summary>
    public TypeSettings? TypeOf(string robot) => byName.GetValueOrDefault(robot.TrimStart('/'))?.Type;

    public RobotType TypeOf(string robot, FleetOptions options) => TypeOf(robot)?.With(options) ?? RobotType.Of(options) with { Layout = Layout };

    public VehicleSettings? VehicleOf(string robot) => byName.GetValueOrDefault(robot.TrimStart('/'))?.Vehicle;

    public SitePlace? FindPlace(string name) => placeByName.GetValueOrDefault(name);

    public Zone? FindZone(string name) => zones.FirstOrDefault(zone => zone.Name == name);
}

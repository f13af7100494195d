using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Reads a site from YAML. An unknown key is an error, since a rule that is misspelt would not hold.</summary>
internal static class SiteFile
{
    private const int Format = 1;
    private const int MostTypes = 100;
    private const int MostPlaces = 10_000;
    private const int MostZones = 1000;
    private const int MostCorners = 1000;

    private static readonly string[] Rules = ["one_way", "max_speed", "no_waiting", "capacity", "closed"];

    /// <exception cref="InputException">The file cannot be read or is wrong.</exception>
    public static Site Read(string path) =>
        Parse(YamlReader.TextOf(path), path, Path.GetDirectoryName(Path.GetFullPath(path)));

    /// <summary>Reads another node's <see cref="Site.Text"/>. It lacks lifts, doors and what other files give.</summary>
    /// <exception cref="InputException">The text is wrong.</exception>
    public static Site ReadText(string text, string source) => text == "" ? Site.Empty : Parse(text, source, null);

    private static Site Parse(string text, string source, string? folder)
    {
        var document = YamlReader.ReadDocument(text, source);
        var keys = document.AsKeys(
            "a site", ["format", "types", "robots", "places", "groups", "zones", "floors", "lifts", "doors", .. SiteLayouts.Keys]);
        if (keys.Optional("format") is { } format && format.TryNumber() != Format)
            throw format.Mismatch("format", $"{Format}, which is what this version reads");
        var statedFloors = keys.Named("floors", SiteFloors.MostFloors);
        var layouts = new SiteLayouts(keys, statedFloors, folder);
        List<TypeSettings> types = [];
        foreach (var (name, node) in keys.Named("types", MostTypes))
            types.Add(layouts.Apply(TypeReader.Read(name.Text, node, folder), node));
        var robots = keys.Named("robots", Search.MapfSolver.MaxAgents);
        if (robots.GroupBy(entry => entry.Key.Text.TrimStart('/')).FirstOrDefault(same => same.Count() > 1)?.Last().Key is { } twin)
            throw twin.Place.Fault($"the robot {Wording.Quote(twin.Text)} is named twice");
        var hasUntyped = robots.Any(robot => (robot.Value as YamlMapping)?.Optional("type") is null);
        layouts.ApplyToUntyped(isNeeded: hasUntyped);
        var floors = new SiteFloors(statedFloors, layouts, folder);
        types = types.ConvertAll(type => type with { Layout = floors.FirstLayoutOf(type.Name) });
        var siteRobots = ReadRobots(robots, types, floors);

        var isRoamed = layouts.IsBound.Any(type => !type.Value && (type.Key != "" || hasUntyped));
        var lifts = folder is null ? [] : SiteLifts.Read(keys, layouts, floors);
        List<SitePlace> places =
            [.. keys.Named("places", MostPlaces).Select(entry => ReadPlace(entry, types, floors, lifts))];
        var onEdges = new LayoutZones(floors, types);
        var zones = keys.Named("zones", MostZones)
            .Where(entry => folder is not null || (entry.Value as YamlMapping)?.Optional("edges") is null)
            .Select(entry => ReadZone(entry, types, floors, onEdges));
        var allPlaces = LayoutPlaces.Merge(places, floors, lifts);
        return new Site(types, siteRobots, folder is null ? allPlaces : SiteGroups.Apply(keys, allPlaces), onEdges.Merge([.. zones]))
        {
            Layout = floors.FirstLayoutOf(""),
            Floors = floors.All,
            Lifts = lifts,
            Doors = folder is null ? [] : SiteDoors.Read(keys, layouts, floors, isRoamed),
            Text = text,
        };
    }

    private static SiteRobot ReadRobot(YamlEntry entry, List<TypeSettings> types, SiteFloors floors)
    {
        var name = entry.Key.Text;
        var what = $"the robot {Wording.Quote(name)}";
        var keys = entry.Value.AsKeys(what, "type", "vda5050", "floor");
        if (floors.Names.Count > 1 && (keys.Optional("vda5050") as YamlMapping)?.Optional("map_id") is { } mapId)
            throw mapId.Place.Fault($"{what}: map_id names one map, and the site has several; put it under each floor");
        return new SiteRobot(
            name,
            keys.Optional("type") is { } type ? FindType(type, types) : null,
            keys.Optional("vda5050") is { } vehicle ? VehicleReader.Read(vehicle, what) : null)
        {
            Floor = keys.Optional("floor") is { } floor ? floors.Find(floor, what) : null,
        };
    }

    private static List<SiteRobot> ReadRobots(IReadOnlyList<YamlEntry> entries, List<TypeSettings> types, SiteFloors floors)
    {
        List<SiteRobot> robots = [.. entries.Select(entry => ReadRobot(entry, types, floors))];
        var sharing = robots.Zip(entries).Where(each => each.First.Vehicle is not null).GroupBy(each => each.First.Vehicle!.Topic);
        return sharing.FirstOrDefault(same => same.Count() > 1)?.ToList() is [var first, var second, ..]
            ? throw second.Second.Key.Place.Fault($"{Wording.Quote(second.First.Name)} has the same vda5050 topic as {Wording.Quote(first.First.Name)}")
            : robots;
    }

    private static TypeSettings FindType(YamlNode node, List<TypeSettings> types)
    {
        var name = node.AsText("a type", "the name of one under 'types'");
        return types.Find(type => type.Name == name)
            ?? throw node.Place.Fault($"the site has no type {Wording.Quote(name)}{Wording.Suggestion(name, types.Select(type => type.Name))}");
    }

    private static SitePlace ReadPlace(YamlEntry entry, List<TypeSettings> types, SiteFloors floors, List<Lift> lifts)
    {
        var what = $"the place {Wording.Quote(entry.Key.Text)}";
        var keys = entry.Value.AsKeys(what, "pose", "kind", "types", "approach", "approach_gear", "floor");
        var pose = keys.Required("pose", what);
        var kind = keys.Optional("kind")?.AsChoice<PlaceKind>($"{what}: kind") ?? PlaceKind.Station;
        var hasYaw = pose is YamlSequence { Items.Count: 3 };
        var place = new SitePlace(entry.Key.Text, pose.AsPose($"{what}: pose"), hasYaw, kind)
        {
            Types = ReadTypeNames(keys.Optional("types"), what, types),
            Approach = ReadApproach(keys.Optional("approach"), keys.Optional("approach_gear"), what, hasYaw),
            Floor = floors.Require(keys, what),
        };
        return lifts.Around(place.Location) is { } lift
            ? throw pose.Place.Fault($"{what} is in the shaft of the lift {Wording.Quote(lift.Name)}, where no robot may stay")
            : place;
    }

    private static Approach? ReadApproach(YamlNode? length, YamlNode? gear, string what, bool hasYaw)
    {
        if (length is null)
            return gear is null ? null : throw gear.Place.Fault($"{what} has an approach_gear but no approach; add its metres");
        if (!hasYaw)
            throw length.Place.Fault($"{what} has an approach, so its pose needs a heading: [x, y, yaw]");
        var isReverse = gear?.AsChoice<ApproachGear>($"{what}: approach_gear") == ApproachGear.Reverse;
        return new Approach(length.AsWithin($"{what}: approach", 0.1, 100, "m"), isReverse ? Fleet.Gear.Reverse : Fleet.Gear.Forward);
    }

    private static List<string>? ReadTypeNames(YamlNode? node, string what, List<TypeSettings> types)
    {
        if (node is null)
            return null;
        var items = node.AsList($"{what}: types", "a list, such as [tug]");
        List<string> names = [.. items.Select(item => FindType(item, types).Name)];
        if (names is [])
            throw node.Place.Fault($"{what}: types is empty, so it would apply to no robot; leave it out for all");
        return names;
    }

    private static Zone ReadZone(YamlEntry entry, List<TypeSettings> types, SiteFloors floors, LayoutZones onEdges)
    {
        var what = $"the zone {Wording.Quote(entry.Key.Text)}";
        var keys = entry.Value.AsKeys(what, ["polygon", "edges", "types", "floor", .. Rules]);
        var floor = floors.Require(keys, what);
        var bound = ReadTypeNames(keys.Optional("types"), what, types);
        var edges = keys.Optional("edges");
        if (edges is not null && keys.Optional("polygon") is not null)
            throw edges.Place.Fault($"{what} has both a polygon and edges; keep one");
        var area = edges is null
            ? ReadArea(keys.Required("polygon", what), $"{what}: polygon")
            : onEdges.AreaOf(edges, what, bound, floor);
        return new Zone(entry.Key.Text, area, entry.Key.Place.ToString())
        {
            OneWay = keys.Optional("one_way")?.AsNumber($"{what}: one_way", "a heading in radians, from -6.29 to 6.29", yaw => Math.Abs(yaw) <= 6.29),
            MaxSpeed = keys.Optional("max_speed")?.AsWithin($"{what}: max_speed", 0.001, 100, "m/s"),
            NoWaiting = keys.Optional("no_waiting")?.AsFlag($"{what}: no_waiting") ?? false,
            Capacity = (int?)keys.Optional("capacity")?.AsNumber(
                $"{what}: capacity",
                $"a whole number from 1 to {Search.MapfSolver.MaxAgents}; 'closed: true' lets none in",
                count => count is >= 1 and <= Search.MapfSolver.MaxAgents && double.IsInteger(count)),
            IsClosed = keys.Optional("closed")?.AsFlag($"{what}: closed") ?? false,
            Types = bound,
            Floor = floor,
        };
    }

    private static Polygon ReadArea(YamlNode node, string what)
    {
        var area = new Polygon(node.AsCorners(what, MostCorners));
        if (area.FindCrossing() is var (first, second))
            throw node.Place.Fault($"{what} crosses itself, at the sides from its corners {first + 1} and {second + 1}; list them in order round it");
        return area.Area > 1e-6 ? area : throw node.Place.Fault($"{what} has no area");
    }

    private enum ApproachGear
    {
        Forward,
        Reverse,
    }
}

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

    /// <summary>Reads another node's <see cref="Site.Text"/>. It lacks what Nav2 files and layouts give.</summary>
    /// <exception cref="InputException">The text is wrong.</exception>
    public static Site ReadText(string text, string source) => text == "" ? Site.Empty : Parse(text, source, null);

    private static Site Parse(string text, string source, string? folder)
    {
        var document = YamlReader.ReadDocument(text, source);
        var keys = document.AsKeys("a site", ["format", "types", "robots", "places", "zones", .. SiteLayouts.Keys]);
        if (keys.Optional("format") is { } format && format.TryNumber() != Format)
            throw format.Mismatch("format", $"{Format}, which is what this version reads");
        var layouts = new SiteLayouts(keys, folder);
        List<TypeSettings> types = [];
        foreach (var (name, node) in keys.Named("types", MostTypes))
            types.Add(layouts.Apply(TypeReader.Read(name.Text, node, folder), node));
        var robots = keys.Named("robots", Search.MapfSolver.MaxAgents);
        if (robots.GroupBy(entry => entry.Key.Text.TrimStart('/')).FirstOrDefault(same => same.Count() > 1)?.Last().Key is { } twin)
            throw twin.Place.Fault($"the robot {Wording.Quote(twin.Text)} is named twice");
        var siteRobots = ReadRobots(robots, types);
        var layout = layouts.ForUntyped(isNeeded: siteRobots.Exists(robot => robot.Type is null));
        List<SitePlace> places = [.. keys.Named("places", MostPlaces).Select(entry => ReadPlace(entry, types))];
        var onEdges = new LayoutZones(layouts.Drawings, types);
        var zones = keys.Named("zones", MostZones)
            .Where(entry => folder is not null || (entry.Value as YamlMapping)?.Optional("edges") is null)
            .Select(entry => ReadZone(entry, types, onEdges));
        return new Site(types, siteRobots, LayoutPlaces.Merge(places, layouts.Drawings), onEdges.Merge([.. zones]))
        {
            Layout = layout,
            Text = text,
        };
    }

    private static SiteRobot ReadRobot(YamlEntry entry, List<TypeSettings> types)
    {
        var name = entry.Key.Text;
        var what = $"the robot {Wording.Quote(name)}";
        var keys = entry.Value.AsKeys(what, "type", "vda5050");
        return new SiteRobot(
            name,
            keys.Optional("type") is { } type ? FindType(type, types) : null,
            keys.Optional("vda5050") is { } vehicle ? VehicleReader.Read(vehicle, what) : null);
    }

    private static List<SiteRobot> ReadRobots(IReadOnlyList<YamlEntry> entries, List<TypeSettings> types)
    {
        List<SiteRobot> robots = [.. entries.Select(entry => ReadRobot(entry, types))];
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

    private static SitePlace ReadPlace(YamlEntry entry, List<TypeSettings> types)
    {
        var what = $"the place {Wording.Quote(entry.Key.Text)}";
        var keys = entry.Value.AsKeys(what, "pose", "kind", "types", "approach", "approach_gear");
        var pose = keys.Required("pose", what);
        var kind = keys.Optional("kind")?.AsChoice<PlaceKind>($"{what}: kind") ?? PlaceKind.Station;
        var hasYaw = pose is YamlSequence { Items.Count: 3 };
        return new SitePlace(entry.Key.Text, pose.AsPose($"{what}: pose"), hasYaw, kind)
        {
            Types = ReadTypeNames(keys.Optional("types"), what, types),
            Approach = ReadApproach(keys.Optional("approach"), keys.Optional("approach_gear"), what, hasYaw),
        };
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

    private static Zone ReadZone(YamlEntry entry, List<TypeSettings> types, LayoutZones onEdges)
    {
        var what = $"the zone {Wording.Quote(entry.Key.Text)}";
        var keys = entry.Value.AsKeys(what, ["polygon", "edges", "types", .. Rules]);
        var bound = ReadTypeNames(keys.Optional("types"), what, types);
        var edges = keys.Optional("edges");
        if (edges is not null && keys.Optional("polygon") is not null)
            throw edges.Place.Fault($"{what} has both a polygon and edges; keep one");
        var area = edges is null ? ReadArea(keys.Required("polygon", what), $"{what}: polygon") : onEdges.AreaOf(edges, what, bound);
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

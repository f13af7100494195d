using MaCbs.Fleet;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Layouts;

/// <summary>
/// Reads a nav graph as Open-RMF's building_map_generator writes it: in metres, and with one-way lanes.
/// </summary>
internal static class RmfGraphReader
{
    public const int MostLevels = 200;
    public const int MostLifts = 200;
    public const int MostDoors = 1000;

    /// <summary>A graph's vertices are [x, y, {...}], and a drawing's are [x, y, z, name].</summary>
    public static bool Recognises(YamlMapping root) => root.Named("levels", MostLevels)
        .Select(level => (level.Value as YamlMapping)?.Optional("vertices"))
        .OfType<YamlSequence>()
        .SelectMany(vertices => vertices.Items)
        .FirstOrDefault() is YamlSequence { Items: [_, _] or [_, _, YamlMapping] };

    public static RmfBuilding Read(YamlMapping root)
    {
        var entries = root.Named("levels", MostLevels);
        RequireCounts(root, entries);
        var doors = root.Named("doors", MostDoors).Select(ReadDoor).ToLookup(each => each.Level, each => each.Door);
        List<RmfLevel> levels = [.. entries.Select(entry => ReadLevel(entry, [.. doors[entry.Key.Text]]))];
        List<RmfLift> lifts = [.. root.Named("lifts", MostLifts).Select(entry => ReadLift(entry, levels))];
        return new RmfBuilding(root.Place.Source, levels, lifts, isGenerated: true);
    }

    public static void RequireCounts(YamlMapping root, IReadOnlyList<YamlEntry> levels) => LayoutFile.RequireCounts(
        root.Place.Source,
        levels.Sum(level => Rows(level, "vertices").Count),
        levels.Sum(level => Rows(level, "lanes").Count));

    /// <summary>The items of one of a level's lists.</summary>
    public static IReadOnlyList<YamlNode> Rows(YamlEntry level, string key) =>
        level.Value.AsMapping($"the level {Wording.Quote(level.Key.Text)}", "a set of keys")
            .Optional(key)?.AsList(key, "a list") ?? [];

    private static RmfLevel ReadLevel(YamlEntry level, List<RmfDoor> doors)
    {
        List<RmfVertex> vertices = [.. Rows(level, "vertices").Select(ReadVertex)];
        List<RmfLane> lanes = [];
        foreach (var row in Rows(level, "lanes"))
        {
            var items = RmfParameters.Row(row, "a lane", "[from, to, {parameters}]");
            var parameters = new RmfParameters(items.ElementAtOrDefault(2), "a lane");
            var from = RmfParameters.IndexOf(items[0], vertices.Count);
            var to = RmfParameters.IndexOf(items[1], vertices.Count);
            var lane = parameters.Lane(from, to, 0, "orientation_constraint", row.Place);
            lanes.Add(lane);
            if (parameters.Flag("is_bidirectional"))
                lanes.Add(lane.Reversed);
        }
        return new RmfLevel(level.Key.Text, vertices, lanes, doors);
    }

    private static RmfVertex ReadVertex(YamlNode row)
    {
        var items = RmfParameters.Row(row, "a vertex", "[x, y, {parameters}]");
        var parameters = new RmfParameters(items.ElementAtOrDefault(2), "a vertex");
        return parameters.Vertex(RmfParameters.PointOf(items[0], items[1]), parameters.Name("name"), row.Place);
    }

    private static (string Level, RmfDoor Door) ReadDoor(YamlEntry entry)
    {
        const string Form = "[[x, y], [x, y]]";
        var what = $"the door {Wording.Quote(entry.Key.Text)}";
        var keys = entry.Value.AsMapping(what, "a set of keys");
        var ends = RmfParameters.Row(keys.Required("endpoints", what), $"{what}: endpoints", Form);
        var opening = new Segment(
            ends[0].AsPose($"{what}: an end's").Position, ends[1].AsPose($"{what}: an end's").Position);
        var level = keys.Required("map", what).AsText($"{what}: map", "a level's name");
        return (level, new RmfDoor(entry.Key.Text, opening));
    }

    private static RmfLift ReadLift(YamlEntry entry, List<RmfLevel> levels)
    {
        var name = entry.Key.Text;
        var what = $"the lift {Wording.Quote(name)}";
        var keys = entry.Value.AsMapping(what, "a set of keys");
        var size = RmfParameters.Row(keys.Required("dims", what), $"{what}: dims", "[width, depth]");
        return new RmfLift(
            name,
            keys.Required("position", what).AsPose($"{what}: position"),
            size[0].AsWithin($"{what}: its width", 0.1, 100, "m"),
            size[1].AsWithin($"{what}: its depth", 0.1, 100, "m"),
            [.. levels.Where(level => level.Vertices.Any(vertex => vertex.Lift == name)).Select(level => level.Name)]);
    }
}

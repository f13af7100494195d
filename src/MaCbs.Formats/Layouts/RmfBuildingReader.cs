using MaCbs.Fleet;
using MaCbs.Formats.Text;
using static MaCbs.Formats.Layouts.RmfGraphReader;

namespace MaCbs.Formats.Layouts;

/// <summary>Reads the building.yaml of Open-RMF's traffic editor, and places it as Open-RMF's generator does.</summary>
internal sealed class RmfBuildingReader
{
    private const int HighestGraph = 1000;
    private const int MostFiducials = 200;

    // The metres between a cabin and its shaft. A vertex in the shaft is in the lift.
    private const double ShaftGap = 0.05;

    private static readonly RmfFrame Unchanged = new(1);

    private readonly bool isInPixels;
    private readonly List<YamlEntry> levels;
    private readonly YamlEntry reference;
    private readonly Dictionary<string, RmfFrame?> frames = [];

    private RmfBuildingReader(YamlMapping root)
    {
        var entries = root.Named("levels", MostLevels);
        if (entries is [])
            throw root.Place.Fault("it has no levels");
        RequireCounts(root, entries);
        isInPixels = IsInPixels(root);
        levels = [.. entries.OrderBy(ElevationOf)];
        reference = FindLevel(root.Optional("reference_level_name")) ?? entries[0];
        var measured = isInPixels ? Measure(reference) : Unchanged;
        foreach (var level in levels)
        {
            var isFitted = isInPixels && level != reference;
            frames[level.Key.Text] = isFitted ? measured?.Fit(SharedFiducials(level)) : measured;
        }
    }

    public static RmfBuilding Read(YamlMapping root)
    {
        var reader = new RmfBuildingReader(root);
        List<RmfLift> lifts = [.. root.Named("lifts", MostLifts).Select(reader.ReadLift)];
        var levels = reader.levels.ConvertAll(level => reader.ReadLevel(level, lifts));
        return new RmfBuilding(root.Place.Source, levels, lifts, isGenerated: false);
    }

    public static int GraphOf(YamlNode node, string what) => (int)node.AsNumber(
        what,
        $"a whole number from 0 to {HighestGraph}",
        index => index is >= 0 and <= HighestGraph && double.IsInteger(index));

    private static bool IsInPixels(YamlMapping root)
    {
        var node = root.Optional("coordinate_system");
        return node?.AsText("coordinate_system", "a name") switch
        {
            null or "reference_image" => true,
            "cartesian_meters" => false,
            var other => throw node.Place.Fault(
                $"the coordinate_system {Wording.Quote(other)} needs a map projection; "
                + "name a nav graph that Open-RMF's building_map_generator has made from this file"),
        };
    }

    private static double ElevationOf(YamlEntry level) =>
        (level.Value as YamlMapping)?.Optional("elevation")?.AsNumber("elevation") ?? 0;

    /// <summary>The ends and the parameters of a lane, a door or a measurement.</summary>
    private static (int From, int To, RmfParameters Parameters) ReadLine(YamlNode row, string what, int vertices)
    {
        var items = RmfParameters.Row(row, what, "[from, to, {parameters}]");
        var parameters = new RmfParameters(items.ElementAtOrDefault(2), what);
        return (RmfParameters.IndexOf(items[0], vertices), RmfParameters.IndexOf(items[1], vertices), parameters);
    }

    private static bool IsInShaft(RmfLift lift, Point point)
    {
        var offset = (point - lift.Cabin.Position).Rotated(-lift.Cabin.Yaw);
        return Math.Abs(offset.X) <= (lift.Width / 2) + ShaftGap && Math.Abs(offset.Y) <= (lift.Depth / 2) + ShaftGap;
    }

    private static RmfDoor ReadDoor(YamlNode row, List<RmfVertex> vertices)
    {
        var (from, to, parameters) = ReadLine(row, "a door", vertices.Count);
        return new RmfDoor(
            parameters.Name("name") ?? $"v{from}-v{to}", new Segment(vertices[from].Position, vertices[to].Position));
    }

    private static RmfLane[] ReadLane(YamlNode row, List<RmfVertex> vertices, List<RmfDoor> doors)
    {
        var (from, to, parameters) = ReadLine(row, "a lane", vertices.Count);
        var graph = parameters.Find("graph_idx") is { } index ? GraphOf(index, "graph_idx") : 0;
        var line = new Segment(vertices[from].Position, vertices[to].Position);
        var lane = parameters.Lane(from, to, graph, "orientation", row.Place) with
        {
            Door = doors.FindLast(door => door.Opening.IsCloserThan(1e-9, line))?.Name,
        };
        return parameters.Flag("bidirectional") ? [lane, lane.Reversed] : [lane];
    }

    private YamlEntry? FindLevel(YamlNode? node)
    {
        if (RmfParameters.NameOf(node, "a level's name") is not { } name)
            return null;
        return levels.Find(level => level.Key.Text == name)
            ?? throw node!.Place.Fault($"there is no level {Wording.Quote(name)}");
    }

    private Point Drawn(YamlNode x, YamlNode y)
    {
        var point = RmfParameters.PointOf(x, y);
        return isInPixels ? point with { Y = -point.Y } : point;
    }

    private Point Drawn(YamlNode row, string what)
    {
        var items = RmfParameters.Row(row, what, "a list that starts with x and y");
        return Drawn(items[0], items[1]);
    }

    private RmfFrame? Measure(YamlEntry level)
    {
        var vertices = Rows(level, "vertices");
        List<double> scales = [];
        foreach (var row in Rows(level, "measurements"))
        {
            var (from, to, parameters) = ReadLine(row, "a measurement", vertices.Count);
            var pixels = Drawn(vertices[from], "a vertex").DistanceTo(Drawn(vertices[to], "a vertex"));
            if (parameters.Find("distance") is not { } distance || pixels < 1e-6)
                throw row.Place.Fault("a measurement needs a distance, and two vertices that are apart");
            scales.Add(distance.AsWithin("a measurement's distance", 0.001, 100_000, "m") / pixels);
        }
        return scales is [] ? null : new RmfFrame(scales.Average());
    }

    private List<(Point Here, Point There)> SharedFiducials(YamlEntry level) =>
    [
        .. FiducialsOf(reference)
            .Join(FiducialsOf(level), each => each.Name, each => each.Name, (here, there) => (here.Point, there.Point))
            .Take(MostFiducials),
    ];

    private List<(string Name, Point Point)> FiducialsOf(YamlEntry level)
    {
        var rows = Rows(level, "fiducials");
        if (rows.Count > MostFiducials)
            throw rows[MostFiducials].Place.Fault($"a level may have at most {MostFiducials} fiducials");
        return [.. rows.Select(row => (NameOf(row), Drawn(row, "a fiducial")))];

        static string NameOf(YamlNode row) =>
            RmfParameters.NameOf((row as YamlSequence)?.Items.ElementAtOrDefault(2), "a fiducial's name") ?? "";
    }

    private RmfLift ReadLift(YamlEntry entry)
    {
        var what = $"the lift {Wording.Quote(entry.Key.Text)}";
        var keys = entry.Value.AsMapping(what, "a set of keys");
        var floor = (keys.Optional("reference_floor_name") as YamlScalar)?.Text;
        var drawnOn = levels.Find(level => level.Key.Text == floor) ?? reference;
        var middle = (frames[drawnOn.Key.Text] ?? Unchanged)
            .Place(Drawn(keys.Required("x", what), keys.Required("y", what)));
        var stops = keys.Named("level_doors", MostLevels).Select(stop => stop.Key.Text).ToHashSet();
        return new RmfLift(
            entry.Key.Text,
            new Pose(middle.X, middle.Y, keys.Required("yaw", what).AsNumber($"{what}: yaw")),
            keys.Required("width", what).AsWithin($"{what}: width", 0.1, 100, "m"),
            keys.Required("depth", what).AsWithin($"{what}: depth", 0.1, 100, "m"),
            [.. levels.Select(level => level.Key.Text).Where(stops.Contains)]);
    }

    private RmfLevel ReadLevel(YamlEntry level, List<RmfLift> lifts)
    {
        var name = level.Key.Text;
        var stopping = lifts.FindAll(lift => lift.Levels.Contains(name));
        var frame = frames[name] ?? Unchanged;
        List<RmfVertex> vertices = [.. Rows(level, "vertices").Select(row => ReadVertex(row, frame, stopping))];
        List<RmfDoor> doors = [.. Rows(level, "doors").Select(row => ReadDoor(row, vertices))];
        if (doors.Count > MostDoors)
            throw level.Key.Place.Fault($"a level may have at most {MostDoors} doors");
        List<RmfLane> lanes = [.. Rows(level, "lanes").SelectMany(row => ReadLane(row, vertices, doors))];
        return new RmfLevel(name, vertices, lanes, doors)
        {
            Elevation = ElevationOf(level),
            Unscaled = frames[name] is null ? WhyUnscaled(level) : null,
        };
    }

    private RmfVertex ReadVertex(YamlNode row, RmfFrame frame, List<RmfLift> lifts)
    {
        var items = RmfParameters.Row(row, "a vertex", "[x, y, z, name, {parameters}]");
        var position = frame.Place(Drawn(items[0], items[1]));
        var name = RmfParameters.NameOf(items.ElementAtOrDefault(3), "a vertex's name");
        var vertex = new RmfParameters(items.ElementAtOrDefault(4), "a vertex").Vertex(position, name, row.Place);
        return lifts.Find(lift => IsInShaft(lift, position)) is { } around
            ? vertex with { Lift = around.Name }
            : vertex;
    }

    private InputException WhyUnscaled(YamlEntry level)
    {
        var measured = Wording.Quote(reference.Key.Text);
        return frames[reference.Key.Text] is null
            ? reference.Key.Place.Fault($"the level {measured} has no measurements, "
                + "so its scale is unknown; add one in the traffic editor")
            : level.Key.Place.Fault($"the level {Wording.Quote(level.Key.Text)} "
                + $"shares fewer than two fiducials with {measured}, so it cannot be placed");
    }
}

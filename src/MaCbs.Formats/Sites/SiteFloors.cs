using MaCbs.Fleet.Sites;
using MaCbs.Formats.Layouts;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>A site's floors: those that it states, and the levels of its layouts.</summary>
internal sealed class SiteFloors
{
    public const int MostFloors = 200;

    private readonly string? folder;
    private readonly OrderedDictionary<string, Dictionary<string, Drawing?>> drawings = [];

    /// <param name="entries">Those under <c>floors</c>.</param>
    /// <param name="layouts">Has read every type's.</param>
    /// <param name="folder">That of the site file, where a map's path starts. With null the levels are not known.</param>
    public SiteFloors(IReadOnlyList<YamlEntry> entries, SiteLayouts layouts, string? folder)
    {
        this.folder = folder;
        List<string> stated = [.. entries.Select(entry => entry.Key.Text)];
        var levels = LevelsOf([.. layouts.Uses.Where(use => use.Floor is null)], stated);
        Names = stated is [] && levels.Count < 2 ? [""] : [.. levels.Union(stated)];
        foreach (var name in Names)
            drawings[name] = layouts.IsBound.ToDictionary(type => type.Key, type => type.Value ? Drawing.Empty : null);
        foreach (var use in layouts.Uses.OrderBy(use => use.Floor is not null))
            drawings[FloorOf(use)][use.Type] = use.Drawing;
        var read = entries.ToDictionary(entry => entry.Key.Text, entry => Read(entry, levels));
        All = [.. Names.Where(name => name != "").Select(name => Drawn(read.GetValueOrDefault(name) ?? new(name)))];
    }

    /// <summary>The one floor of a site that names none has the empty name.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>As <see cref="Site.Floors"/>.</summary>
    public IReadOnlyList<SiteFloor> All { get; }

    /// <summary>By the type's name, which is empty for the robots with no type. Null for one that roams the map.</summary>
    public IReadOnlyDictionary<string, Drawing?> DrawingsOn(string floor) => drawings[floor];

    /// <summary>A type's lanes on the first floor where it has any. Null if it roams the map on all.</summary>
    public Fleet.Layouts.Layout? FirstLayoutOf(string type) => drawings.Values
        .Select(floor => floor[type])
        .OfType<Drawing>()
        .OrderBy(drawing => drawing == Drawing.Empty)
        .FirstOrDefault()?.Layout;

    public string FloorOf(LayoutUse use) => use.Floor ?? (Names is [var only] ? only : use.Drawing.Level)
        ?? throw use.Key.Fault(
            $"the site has several floors, and {use.File.Source} names no level; put this key under its floor");

    /// <summary>The floor that a name means.</summary>
    public string Find(YamlNode node, string what) =>
        folder is null ? node.AsText($"{what}: floor", "a name") : node.AsFloor(what, Names);

    /// <summary>The <c>floor</c> of something, which may be left out where there is only one.</summary>
    public string Require(YamlMapping keys, string what) => keys.Optional("floor") is { } node
        ? Find(node, what)
        : folder is null ? Names[0] : FloorNames.Only(keys.Place, what, Names);

    /// <summary>The levels that have lanes and, in a building of several, those at which its lifts stop.</summary>
    private static List<string> LevelsOf(List<LayoutUse> uses, List<string> stated)
    {
        var files = uses.Select(use => use.File).Distinct().OrderByDescending(file => file.LevelNames.Count).ToList();
        var known = stated.Union(files is [] ? [] : files[0].LevelNames).ToList();

        // Two makers' names for one floor would put robots that can meet on different floors.
        if (uses.Find(use => use.Drawing.Level is { } level && !known.Contains(level)) is { } stranger)
        {
            throw stranger.Key.Fault($"{stranger.File.Source} has lanes on the level "
                + $"{Wording.Quote(stranger.Drawing.Level!)}, which {files[0].Source} lacks; give a floor the same "
                + "name in both files, or list that one under 'floors' if it is another");
        }
        var used = uses.Select(use => use.Drawing.Level).OfType<string>().ToHashSet();
        if (used.Union(stated).Count() > 1 || uses.Exists(use => use.Drawing.EntersLift))
            used.UnionWith(files.SelectMany(file => file.Lifts).SelectMany(lift => lift.Stops).Select(stop => stop.Floor));
        used.UnionWith(stated);
        return [.. files.SelectMany(file => file.LevelNames).Distinct().Where(used.Contains)];
    }

    private SiteFloor Read(YamlEntry entry, List<string> levels)
    {
        var name = entry.Key.Text;
        var what = $"the floor {Wording.Quote(name)}";
        var keys = entry.Value.AsKeys(
            what, "map", "keep_out", "speed_mask", "layout", "map_topic", "robot_map", "frame", "map_id");
        var floor = new SiteFloor(name)
        {
            MapFile = PathOf("map"),
            KeepOutFile = PathOf("keep_out"),
            SpeedMaskFile = PathOf("speed_mask"),
            MapTopic = Text("map_topic", "a topic's name"),
            RobotMapFile = Text("robot_map", "the path of the map on the robots"),
            Frame = Text("frame", "a frame's name")?.TrimStart('/'),
            MapId = Text("map_id", "the vehicles' name for the map"),
        };
        if (folder is null || levels.Contains(name))
            return floor;
        var hasLanes = drawings[name].Values.Any(drawing => drawing is not null && drawing != Drawing.Empty);
        var isRoamed = drawings[name].ContainsValue(null);
        if (!hasLanes && !isRoamed && levels is not [])
            throw entry.Key.Place.Fault($"{what} is no level of the layout, which has {LayoutFile.Listed(levels)}");
        return hasLanes || (floor.MapFile ?? floor.MapTopic) is not null
            ? floor
            : throw entry.Key.Place.Fault($"{what} needs a 'map', a 'map_topic' or a 'layout'");

        string? Text(string key, string form)
        {
            var node = keys.Optional(key);
            var text = node?.AsText($"{what}: {key}", form);
            return text is null || !text.Any(char.IsControl) ? text : throw node!.Mismatch($"{what}: {key}", form);
        }

        string? PathOf(string key)
        {
            var path = Text(key, "the path of a map_server YAML file");
            return path is null || folder is null ? path : Path.GetFullPath(path, folder);
        }
    }

    private SiteFloor Drawn(SiteFloor floor)
    {
        var byType = drawings[floor.Name].Where(type => type.Value is not null)
            .ToDictionary(type => type.Key, type => type.Value!.Layout);
        var maps = byType.Values.Distinct().SelectMany(layout => layout.Nodes).Select(node => node.MapId).OfType<string>();
        return floor with
        {
            Layouts = byType,
            MapId = floor.MapId ?? (maps.Distinct().ToList() is [var only] ? only : null),
        };
    }
}

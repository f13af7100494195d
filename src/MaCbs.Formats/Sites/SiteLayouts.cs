using MaCbs.Fleet.Sites;
using MaCbs.Formats.Layouts;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>What one <c>layout</c> key gives one type on one level.</summary>
/// <param name="Type">Empty for the robots with no type.</param>
/// <param name="Drawing">Its lanes.</param>
/// <param name="File">Where they are from.</param>
/// <param name="Key">Where the site names that file.</param>
/// <param name="Floor">The floor under which the key stands, or null for the site's and a type's own.</param>
internal sealed record LayoutUse(string Type, Drawing Drawing, LayoutFile File, Place Key, string? Floor);

/// <summary>Reads the layout keys of a site, of its floors and of its types, and opens each file once.</summary>
/// <param name="site">The site's own keys.</param>
/// <param name="floors">The entries under its <c>floors</c>.</param>
/// <param name="folder">That of the site file, where a layout's path starts. Null opens none.</param>
internal sealed class SiteLayouts(YamlMapping site, IReadOnlyList<YamlEntry> floors, string? folder)
{
    /// <summary>Those that both a site and a type may have.</summary>
    public static readonly string[] Keys = ["layout", "layout_graph", "layout_type", "layout_loads", "layout_height"];

    private const string None = "none";

    private readonly Dictionary<string, LayoutFile> files = [];
    private readonly List<LayoutUse> uses = [];
    private readonly OrderedDictionary<string, bool> isBound = [];

    public IReadOnlyList<LayoutUse> Uses => uses;

    /// <summary>
    /// By the type's name, which is empty for the robots with no type: whether it keeps to a layout on every floor, and
    /// so drives nowhere on one where it has no lanes.
    /// </summary>
    public IReadOnlyDictionary<string, bool> IsBound => isBound;

    /// <summary>Reads a type's own layout, or else those of the site and its floors.</summary>
    public TypeSettings Apply(TypeSettings type, YamlNode node)
    {
        var what = $"the type {Wording.Quote(type.Name)}";
        var own = node as YamlMapping ?? new YamlMapping(node.Place, []);
        YamlMapping[] scopes = own.Optional("layout") is null ? [own, site] : [own];
        var guided = own.Optional("line_guided");
        var isLineGuided = guided?.AsFlag($"{what}: line_guided") ?? false;
        if (isLineGuided && PathsOf(scopes) is [])
            throw guided!.Place.Fault($"{what} is line_guided, so it needs a layout");
        var choice = new LayoutChoice
        {
            TypeName = type.Name,
            IsLineGuided = isLineGuided,
            MaxTurnRate = type.MaxTurnRate,
        };
        isBound[type.Name] = folder is not null && (isLineGuided || PathOf(scopes) is not null);
        uses.AddRange(Read(scopes, choice, what));
        return type with { IsLineGuided = isLineGuided };
    }

    /// <summary>Reads the layouts of the robots with no type.</summary>
    /// <param name="isNeeded">
    /// False where every robot that the site names has a type. A file that only those types can use is then no fault,
    /// and any other robot may drive nowhere.
    /// </param>
    public void ApplyToUntyped(bool isNeeded)
    {
        var shared = folder is null ? [] : PathsOf([site]).ConvertAll(path => Open(path.Node));
        var servesTypes = uses.Exists(use => shared.Contains(use.File));
        try
        {
            uses.AddRange(Read([site], new LayoutChoice(), "the site"));
            isBound[""] = folder is not null && PathOf([site]) is not null;
        }
        catch (InputException) when (!isNeeded && servesTypes)
        {
            isBound[""] = true;
        }
    }

    private static YamlNode? Find(YamlMapping[] scopes, string key) =>
        scopes.Select(scope => scope.Optional(key)).FirstOrDefault(node => node is not null);

    private static YamlNode? PathOf(YamlMapping[] scopes) =>
        Find(scopes, "layout") is { } node and not YamlScalar { Text: None } ? node : null;

    private static List<string>? ReadLoads(YamlNode? node, string what)
    {
        const string Form = "a list of unloaded, loaded and the names of load sets";
        var loads = node?.AsList(what, Form).Select(item => item.AsText(what, Form)).ToList();
        return loads is [] ? throw node!.Mismatch(what, Form) : loads;
    }

    /// <summary>A floor's layout holds for those who go by the site's.</summary>
    private List<(YamlNode Node, string? Floor)> PathsOf(YamlMapping[] scopes)
    {
        List<(YamlNode, string?)> paths = PathOf(scopes) is { } path ? [(path, null)] : [];
        foreach (var (name, node) in scopes[^1] == site ? floors : [])
        {
            if (node is YamlMapping keys && PathOf([keys]) is { } own)
                paths.Add((own, name.Text));
        }
        return paths;
    }

    private List<LayoutUse> Read(YamlMapping[] scopes, LayoutChoice known, string what)
    {
        var paths = PathsOf(scopes);
        if (paths is [])
        {
            var stray = scopes[0].Entries.FirstOrDefault(entry => Keys.AsSpan(1).Contains(entry.Key.Text))?.Key;
            return stray is null ? [] : throw stray.Place.Fault($"{what} has a {stray.Text}, but no layout");
        }
        var graph = Find(scopes, "layout_graph");
        var choice = known with
        {
            Graph = graph is null ? null : RmfBuildingReader.GraphOf(graph, $"{what}: layout_graph"),
            VehicleType = Find(scopes, "layout_type")?.AsText($"{what}: layout_type", "a vehicleTypeId"),
            Loads = ReadLoads(Find(scopes, "layout_loads"), $"{what}: layout_loads"),
            Height = Find(scopes, "layout_height")?.AsWithin($"{what}: layout_height", 0.01, 100, "m"),
        };
        return folder is null ? [] : [.. paths.SelectMany(path => Draw(path.Node, path.Floor, choice, what))];
    }

    private List<LayoutUse> Draw(YamlNode path, string? floor, LayoutChoice choice, string what)
    {
        var file = Open(path);
        try
        {
            var drawings = file.For(choice);
            if (floor is not null && drawings is not [{ EntersLift: false }])
                throw InputException.In(file.Source, "it is for several levels, so name it at the top of the site file");
            return [.. drawings.Select(each => new LayoutUse(choice.TypeName ?? "", each, file, path.Place, floor))];
        }
        catch (InputException fault)
        {
            throw path.Place.Fault($"the layout of {what}: {fault.Message}");
        }
    }

    private LayoutFile Open(YamlNode node)
    {
        var name = node.AsText("layout", $"the path of a file, or {None}");
        var path = name.Contains('\0') ? name : Path.GetFullPath(name, folder!);
        try
        {
            if (!files.ContainsKey(path))
                files[path] = LayoutFile.Open(path);
            return files[path];
        }
        catch (InputException fault)
        {
            throw node.Place.Fault($"layout: {fault.Message}");
        }
    }
}

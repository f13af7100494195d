using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Layouts;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Reads the layout keys of a site and of its types, and opens each file once.</summary>
/// <param name="site">The site's own keys.</param>
/// <param name="folder">That of the site file, where a layout's path starts. Null opens none.</param>
internal sealed class SiteLayouts(YamlMapping site, string? folder)
{
    /// <summary>Those that both a site and a type may have.</summary>
    public static readonly string[] Keys = ["layout", "layout_graph", "layout_type", "layout_loads", "layout_height"];

    private const string None = "none";

    private readonly Dictionary<string, LayoutFile> files = [];
    private readonly OrderedDictionary<string, Drawing?> drawings = [];

    /// <summary>
    /// By the type's name, which is empty for the robots with no type. Null for a type that roams the map.
    /// </summary>
    public IReadOnlyDictionary<string, Drawing?> Drawings => drawings;

    /// <summary>Gives a type its own layout, or else the site's.</summary>
    public TypeSettings Apply(TypeSettings type, YamlNode node)
    {
        var what = $"the type {Wording.Quote(type.Name)}";
        var own = node as YamlMapping ?? new YamlMapping(node.Place, []);
        YamlMapping[] scopes = own.Optional("layout") is null ? [own, site] : [own];
        var guided = own.Optional("line_guided");
        var isLineGuided = guided?.AsFlag($"{what}: line_guided") ?? false;
        if (isLineGuided && PathOf(scopes) is null)
            throw guided!.Place.Fault($"{what} is line_guided, so it needs a layout");
        var choice = new LayoutChoice
        {
            TypeName = type.Name,
            IsLineGuided = isLineGuided,
            MaxTurnRate = type.MaxTurnRate,
        };
        drawings[type.Name] = Read(scopes, choice, what);
        return type with { Layout = drawings[type.Name]?.Layout, IsLineGuided = isLineGuided };
    }

    /// <summary>The layout of the robots with no type.</summary>
    /// <param name="isNeeded">
    /// False where every robot that the site names has a type. A file that only those types can use is then no fault,
    /// and any other robot may drive nowhere.
    /// </param>
    public Layout? ForUntyped(bool isNeeded)
    {
        var file = PathOf([site]) is { } path && folder is not null ? Open(path) : null;
        var servesTypes = file is not null && drawings.Values.Any(drawing => drawing?.Layout.Source == file.Source);
        try
        {
            drawings[""] = Read([site], new LayoutChoice(), "the site");
        }
        catch (InputException) when (!isNeeded && servesTypes)
        {
            drawings[""] = new Drawing(Layout.Empty, []);
        }
        return drawings[""]?.Layout;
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

    private Drawing? Read(YamlMapping[] scopes, LayoutChoice known, string what)
    {
        if (PathOf(scopes) is not { } path)
        {
            var stray = scopes[0].Entries.FirstOrDefault(entry => Keys.AsSpan(1).Contains(entry.Key.Text))?.Key;
            return stray is null ? null : throw stray.Place.Fault($"{what} has a {stray.Text}, but no layout");
        }
        var graph = Find(scopes, "layout_graph");
        var choice = known with
        {
            Graph = graph is null ? null : RmfBuildingReader.GraphOf(graph, $"{what}: layout_graph"),
            VehicleType = Find(scopes, "layout_type")?.AsText($"{what}: layout_type", "a vehicleTypeId"),
            Loads = ReadLoads(Find(scopes, "layout_loads"), $"{what}: layout_loads"),
            Height = Find(scopes, "layout_height")?.AsWithin($"{what}: layout_height", 0.01, 100, "m"),
        };
        if (folder is null)
            return null;
        var file = Open(path);
        try
        {
            return OnSameLevel(file.For(choice));
        }
        catch (InputException fault)
        {
            throw path.Place.Fault($"the layout of {what}: {fault.Message}");
        }
    }

    private Drawing OnSameLevel(Drawing drawing)
    {
        var other = drawings.Values.Select(each => each?.Level)
            .FirstOrDefault(level => level is not null && level != drawing.Level);
        if (other is null || drawing.Level is null)
            return drawing;
        var cause = $"its lanes are on the level {Wording.Quote(drawing.Level)} "
            + $"and another type's on {Wording.Quote(other)}";
        throw InputException.In(drawing.Layout.Source, $"{cause}, and a site has one floor");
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

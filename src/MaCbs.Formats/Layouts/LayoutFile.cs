using System.Text.Json;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Layouts;

/// <summary>What a site says of one type that decides which edges of a file it drives.</summary>
internal sealed record LayoutChoice
{
    /// <summary>Open-RMF's graph_idx, if stated.</summary>
    public int? Graph { get; init; }

    /// <summary>LIF's vehicleTypeId, if stated.</summary>
    public string? VehicleType { get; init; }

    /// <summary>The site's name for the type. Null for the robots with no type.</summary>
    public string? TypeName { get; init; }

    public bool IsLineGuided { get; init; }

    /// <summary>Every state of load that it may be in, as <see cref="LifLimits"/> names them, if stated.</summary>
    public IReadOnlyList<string>? Loads { get; init; }

    /// <summary>In metres, with its load, if stated.</summary>
    public double? Height { get; init; }

    /// <summary>In rad/s, if stated.</summary>
    public double? MaxTurnRate { get; init; }
}

/// <summary>A named node or a station.</summary>
/// <param name="Place">It admits every type.</param>
/// <param name="Node">The id of its node, which tells apart the places of one name.</param>
internal sealed record DrawnPlace(SitePlace Place, string Node);

/// <summary>An edge from one level to another, which stands for a ride in a lift.</summary>
internal sealed record Crossing(string Edge, Location From, Location To);

/// <summary>What a file holds for one type on one level.</summary>
internal sealed record Drawing(Layout Layout, IReadOnlyList<DrawnPlace> Places)
{
    /// <summary>That of a type which keeps to a layout, where it has no lanes.</summary>
    public static Drawing Empty { get; } = new(Layout.Empty, []);

    /// <summary>The name of the storey that it is on, where the file names one.</summary>
    public string? Level { get; init; }

    /// <summary>Those that its lanes pass through.</summary>
    public IReadOnlyList<Door> Doors { get; init; } = [];

    /// <summary>Whether a lane leads into one of the file's lifts.</summary>
    public bool EntersLift { get; init; }

    public IReadOnlyList<Crossing> Crossings { get; init; } = [];
}

/// <summary>A file of drawn lanes, in any of the formats. Every failure is an <see cref="InputException"/>.</summary>
internal abstract class LayoutFile(string source)
{
    public const int MostMegabytes = 64;
    public const int MostNodes = 100_000;
    public const int MostEdges = 400_000;
    public const double LongestEdge = 5000;
    public const double MostKilometres = 1000;

    private const int MostListed = 10;
    private const string Formats = "a Nav2 route graph has 'features', LIF has 'layouts', and Open-RMF has 'levels'";

    public string Source => source;

    /// <summary>Those of its storeys, from the lowest up where it tells. None where it names none.</summary>
    public virtual IReadOnlyList<string> LevelNames => [];

    /// <summary>All that it draws, with their levels for floors.</summary>
    public virtual IEnumerable<Door> Doors => [];

    /// <summary>All that it draws with two stops or more, with their levels for floors.</summary>
    public virtual IEnumerable<Lift> Lifts => [];

    /// <summary>The format is told from the content.</summary>
    public static LayoutFile Open(string path)
    {
        var text = TextFile.Read(path, MostMegabytes);
        if (text.AsSpan().TrimStart() is ['{' or '[' or '/', ..])
            return OpenJson(text, path);
        if (YamlReader.ReadFile(path, text) is not YamlMapping root || root.Optional("levels") is null)
            throw InputException.In(path, $"this is not a layout: {Formats}");
        return RmfGraphReader.Recognises(root) ? RmfGraphReader.Read(root) : RmfBuildingReader.Read(root);
    }

    /// <summary>The lanes and places of one type, on each level where it has any. There is at least one.</summary>
    public abstract IReadOnlyList<Drawing> For(LayoutChoice choice);

    public static void RequireCounts(string source, long nodes, long edges)
    {
        if (nodes > MostNodes)
            throw InputException.In(source, $"it has {nodes} nodes, and the limit is {MostNodes}");
        if (edges > MostEdges)
            throw InputException.In(source, $"it has {edges} edges, and the limit is {MostEdges}");
    }

    /// <summary>
    /// Edges are split into lanes of about a metre, so their length is limited as well as their number.
    /// </summary>
    protected Layout Checked(IReadOnlyList<LayoutNode> nodes, IReadOnlyList<LayoutEdge> edges, params string[] remarks)
    {
        var total = 0.0;
        foreach (var edge in edges)
        {
            var metres = edge.Way.Sum(curve => curve.Length);
            if (metres > LongestEdge)
            {
                var cause = $"is {metres:0} m long, and the limit is {LongestEdge} m; is the file in metres?";
                throw Fault($"the edge {Wording.Quote(edge.Id)} {cause}");
            }
            total += metres;
        }
        if (total > 1000 * MostKilometres)
            throw Fault($"its edges are {total / 1000:0} km long in all, and the limit is {MostKilometres} km");
        if (total == 0)
            throw Fault("none of its edges has any length");
        return new Layout(Source, nodes, edges) { Remarks = remarks };
    }

    /// <summary>Some names in quotes, for a message.</summary>
    public static string Listed(IReadOnlyCollection<string> names)
    {
        var first = string.Join(", ", names.Take(MostListed).Select(Wording.Quote));
        return names.Count > MostListed ? $"{first} and {names.Count - MostListed} more" : first;
    }

    protected InputException Fault(string cause) => InputException.In(Source, cause);

    protected void RefuseGraph(LayoutChoice choice, string format)
    {
        if (choice.Graph is not null)
            throw Fault($"layout_graph is for an Open-RMF building.yaml, and this is {format}; remove that key");
    }

    protected void RefuseLifKeys(LayoutChoice choice, string format)
    {
        var key = choice switch
        {
            { VehicleType: not null } => "layout_type",
            { Loads: not null } => "layout_loads",
            { Height: not null } => "layout_height",
            _ => null,
        };
        if (key is not null)
            throw Fault($"{key} is for LIF, and this is {format}; remove that key");
    }

    private static LayoutFile OpenJson(string text, string path)
    {
        var root = new JsonPart(Parse(text, path), path, "the file");
        if (root.Has("features"))
            return new Nav2Graph(root);
        return root.Has("layouts")
            ? new LifFile(root)
            : throw InputException.In(path, $"this is not a layout: {Formats}");
    }

    private static JsonElement Parse(string text, string path)
    {
        var options = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            AllowDuplicateProperties = false,
        };
        try
        {
            return JsonElement.Parse(text, options);
        }
        catch (JsonException fault) when (fault.LineNumber is { } line)
        {
            throw InputException.At(path, line + 1, $"not valid JSON, from byte {fault.BytePositionInLine + 1} on");
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            throw InputException.In(path, $"not valid JSON: {Wording.Printable(fault.Message)}");
        }
    }
}

using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace MaCbs.Formats.Text;

/// <summary>Builds <see cref="YamlNode"/>s from YamlDotNet's events, within limits on depth and on what aliases expand to.</summary>
internal sealed class YamlReader
{
    private const int MaxMegabytes = 16;
    private const int MaxDepth = 40;
    private const int MaxNodes = 2_000_000;

    private readonly Dictionary<AnchorName, YamlNode> anchors = [];
    private readonly Parser parser;
    private readonly Func<long, Place> placeOf;
    private long nodesRead;

    private YamlReader(string text, Func<long, Place> placeOf) => (parser, this.placeOf) = (new Parser(new StringReader(text)), placeOf);

    /// <summary>The one document of a file. That of a file of comments is a null scalar.</summary>
    /// <remarks>
    /// An empty file is refused: a failed save leaves one, and it would mean no zones or the default sizes.
    /// </remarks>
    public static YamlNode ReadFile(string path) => ReadDocument(TextOf(path), path);

    /// <summary>A file's text, as <see cref="ReadDocument"/> takes it.</summary>
    public static string TextOf(string path) => Mended(TextFile.Read(path, MaxMegabytes), path);

    /// <summary>The one document of a file whose text has been read already.</summary>
    public static YamlNode ReadFile(string path, string text) => ReadDocument(Mended(text, path), path);

    private static string Mended(string saved, string path)
    {
        // Text copied from a web page has no-break spaces, and files for OpenCV start with a directive that YAML lacks.
        var text = saved.Replace('\u00A0', ' ');
        if (string.IsNullOrWhiteSpace(text))
            throw InputException.In(path, "the file is empty");
        return text.StartsWith("%YAML:", StringComparison.Ordinal) ? "#" + text : text;
    }

    public static YamlNode ReadDocument(string text, string source) => Read(text, line => new Place(source, line));

    /// <summary>A value from a command line.</summary>
    public static YamlNode ReadValue(string text, string source) => Read(text, _ => new Place(source, 0));

    private static YamlNode Read(string text, Func<long, Place> placeOf)
    {
        var reader = new YamlReader(text, placeOf);
        try
        {
            return reader.ReadStream();
        }
        // The scanner reports some unclosed brackets and bad escapes by the last two.
        catch (Exception fault) when (fault is YamlException or InvalidOperationException or ArgumentException)
        {
            var line = (fault as YamlException)?.Start.Line ?? reader.parser.Current?.End.Line ?? 1;
            // It blames a tab on the line of the last good value, or on the first line.
            var blamesTab = fault.Message.Contains(" tab ", StringComparison.Ordinal);
            foreach (var (index, row) in text.Split('\n').Index().Skip((int)line - 1).Take(blamesTab ? int.MaxValue : 2))
            {
                if (row.TrimStart(' ').StartsWith('\t'))
                    throw placeOf(index + 1).Fault("not valid YAML: indent with spaces, not tabs");
            }
            throw placeOf(line).Fault($"not valid YAML: {(fault is YamlException ? fault.Message : "a bracket or a quote is not closed")}");
        }
    }

    private YamlNode ReadStream()
    {
        YamlNode document = new YamlScalar(placeOf(1), "", isPlain: true);
        parser.Consume<StreamStart>();
        while (parser.TryConsume<DocumentStart>(out _))
        {
            if (ReadNode(0) is { IsNull: false } next)
                document = document.IsNull ? next : throw next.Place.Fault("a second YAML document starts here; remove the '---' above it");
            parser.Consume<DocumentEnd>();
        }
        return document;
    }

    private YamlNode ReadNode(int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            var target = anchors.GetValueOrDefault(alias.Value)
                ?? throw placeOf(alias.Start.Line).Fault($"no anchor is named {Wording.Quote(alias.Value.Value)}");
            Count(target.Size, placeOf(alias.Start.Line));
            return target;
        }

        var start = parser.Consume<NodeEvent>();
        var place = placeOf(start.Start.Line);
        if (depth > MaxDepth)
            throw place.Fault($"lists and keys are nested more than {MaxDepth} deep");
        Count(1, place);
        YamlNode node = start switch
        {
            Scalar scalar => new YamlScalar(
                place,
                TextFile.RequireDecoded(scalar.Value, place),
                scalar.Style == ScalarStyle.Plain && scalar.Tag != "tag:yaml.org,2002:str"),
            SequenceStart => ReadSequence(place, depth),
            _ => ReadMapping(place, depth),
        };
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor] = node;
        return node;
    }

    private YamlSequence ReadSequence(Place place, int depth)
    {
        var items = new List<YamlNode>();
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(ReadNode(depth + 1));
        return new YamlSequence(place, items);
    }

    private YamlMapping ReadMapping(Place place, int depth)
    {
        List<YamlEntry> entries = [], merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var keyNode = ReadNode(depth + 1);
            var key = keyNode as YamlScalar ?? throw keyNode.Mismatch("a key", "a name");
            var value = ReadNode(depth + 1);
            if (key is { Text: "<<", IsPlain: true })
                merged.AddRange(((value as YamlSequence)?.Items ?? [value]).SelectMany(from => from.AsMapping("'<<'", "a set of keys").Entries));
            else
                entries.Add(new YamlEntry(key, value));
        }
        if (merged is [])
            return new YamlMapping(place, entries);
        var taken = entries.Select(entry => entry.Key.Text).ToHashSet();
        return new YamlMapping(place, [.. merged.Where(entry => taken.Add(entry.Key.Text)), .. entries]);
    }

    private void Count(long nodes, Place place)
    {
        nodesRead += nodes;
        if (nodesRead > MaxNodes)
            throw place.Fault($"the document has more than the limit of {MaxNodes} values");
    }
}

using System.Buffers;
using System.Globalization;
using MaCbs.Fleet;
using MaCbs.Formats.Text;
using MaCbs.Search;

namespace MaCbs.Formats.MovingAi;

/// <summary>A grid of the MovingAI benchmark (Sturtevant 2012), with its top row first.</summary>
internal sealed class MovingAiMap(IReadOnlyList<string> rows)
{
    private const int MaxMegabytes = 256;
    private const string Open = ".GS";

    private static readonly SearchValues<char> Terrain = SearchValues.Create(Open + "@OTW");

    /// <exception cref="InputException">The file cannot be read or is wrong.</exception>
    public static MovingAiMap Read(string path)
    {
        using var lines = TextLines.Read(path, MaxMegabytes).GetEnumerator();
        var (width, height) = ReadHeader(lines, path);
        var rows = new List<string>();
        while (lines.MoveNext())
        {
            var (place, row) = lines.Current;
            if (rows.Count == height)
                throw place.Fault($"the map has more rows than its height of {height}");
            if (row.Length != width)
                throw place.Fault($"this row has {row.Length} cells, but the width is {width}");
            if (row.AsSpan().IndexOfAnyExcept(Terrain) is var column and >= 0)
                throw place.Fault($"unknown terrain {Wording.Quote(row[column].ToString())} at x = {column}; use '.' for open and '@' for blocked");
            rows.Add(row);
        }
        return rows.Count == height
            ? new MovingAiMap(rows)
            : throw InputException.In(path, $"the map is cut off: it has {rows.Count} of its {height} rows");
    }

    public GridGraph ToGraph() => new(rows[0].Length, rows.Count, (x, y) => Open.Contains(rows[y][x]));

    private static (int Width, int Height) ReadHeader(IEnumerator<TextLine> lines, string path)
    {
        long? width = null, height = null;
        while (lines.MoveNext())
        {
            var (place, text) = lines.Current;
            long Size(string word) => long.TryParse(word, CultureInfo.InvariantCulture, out var size)
                ? size
                : throw place.Fault($"a size must be a whole number, but is {Wording.Quote(word)}");

            switch (text.ToLowerInvariant().Split((char[]?)null, 3, StringSplitOptions.RemoveEmptyEntries))
            {
                case ["type", ..]:
                    break;
                case ["width", var word]:
                    width = Size(word);
                    break;
                case ["height", var word]:
                    height = Size(word);
                    break;
                case ["map"] when width is { } columns && height is { } rows:
                    return OccupancyMap.SizeFault(columns, rows) is { } fault ? throw place.Fault(fault) : ((int)columns, (int)rows);
                default:
                    throw place.Fault($"a MovingAI map starts with 'type', 'height H', 'width W' and then 'map', but here is {Wording.Quote(text)}");
            }
        }
        throw InputException.In(path, "not a MovingAI map: it has no line 'map'");
    }
}

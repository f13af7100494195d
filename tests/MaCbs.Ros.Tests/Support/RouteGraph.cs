using System.Globalization;
using System.Text.Json;

namespace MaCbs.Testing;

/// <summary>Writes a Nav2 route graph.</summary>
internal static class RouteGraph
{
    /// <param name="ways">
    /// Each is points such as <c>0,0 > 4,0 = 4,3</c>, where <c>></c> is one-way and <c>=</c> two-way.
    /// Nodes are numbered from 0 as they first appear, and edges from 100.
    /// </param>
    public static string Of(params string[] ways)
    {
        List<string> nodes = [.. ways.SelectMany(way => way.Split(' ')).Where(word => word.Contains(',')).Distinct()];
        List<(int From, int To)> edges = [];
        foreach (var words in ways.Select(way => way.Split(' ')))
        {
            for (var index = 1; index < words.Length; index += 2)
            {
                var (from, to) = (nodes.IndexOf(words[index - 1]), nodes.IndexOf(words[index + 1]));
                edges.AddRange(words[index] == "=" ? [(from, to), (to, from)] : [(from, to)]);
            }
        }
        var points = nodes.Select((node, id) => Feature(new { id }, "Point", Coordinates(node)));
        var lines = edges.Select((edge, index) => Feature(
            new { id = 100 + index, startid = edge.From, endid = edge.To },
            "MultiLineString",
            new[] { new[] { Coordinates(nodes[edge.From]), Coordinates(nodes[edge.To]) } }));
        return JsonSerializer.Serialize(new { type = "FeatureCollection", features = points.Concat(lines) });
    }

    private static object Feature(object properties, string type, object coordinates) =>
        new { type = "Feature", properties, geometry = new { type, coordinates } };

    private static double[] Coordinates(string point) =>
        [.. point.Split(',').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
}

using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Layouts;

/// <summary>
/// The parameters of an Open-RMF vertex, lane or door. A drawing has [type, value] where a graph has the value.
/// </summary>
internal readonly struct RmfParameters(YamlNode? node, string what)
{
    private const int LongestName = 200;
    private const double Farthest = 1e9;

    private readonly IReadOnlyList<YamlEntry> entries =
        node is null or { IsNull: true } or YamlSequence { Items: [] }
            ? []
            : node.AsMapping($"{what}'s parameters", "a set of keys").Entries;

    /// <summary>The items of a row that starts with two numbers.</summary>
    public static IReadOnlyList<YamlNode> Row(YamlNode row, string what, string form) =>
        row is YamlSequence { Items: { Count: >= 2 } items } ? items : throw row.Mismatch(what, form);

    public static Point PointOf(YamlNode x, YamlNode y) => new(Coordinate(x), Coordinate(y));

    public static int IndexOf(YamlNode node, int count) =>
        node.TryNumber() is { } index && index >= 0 && index < count && double.IsInteger(index)
            ? (int)index
            : throw node.Mismatch("a vertex's index", $"a whole number below {count}, which is how many its level has");

    /// <summary>Null for a name that is empty.</summary>
    public static string? NameOf(YamlNode? node, string what) => node switch
    {
        null or { IsNull: true } => null,
        YamlScalar { Text: { Length: <= LongestName } text } when !text.Any(char.IsControl) =>
            text.Trim() == "" ? null : text,
        _ => throw node.Mismatch(what, $"one line of at most {LongestName} characters"),
    };

    public string? Name(string key) => NameOf(Find(key), key);

    public bool Flag(string key) => Find(key)?.AsFlag(key) ?? false;

    public YamlNode? Find(string key)
    {
        for (var index = 0; index < entries.Count; index++)
        {
            if (entries[index].Key.Text == key)
                return entries[index].Value is YamlSequence { Items: [_, var value] } ? value : entries[index].Value;
        }
        return null;
    }

    public RmfVertex Vertex(Point position, string? name, Place place) => new(position, name, place)
    {
        Kind = Flag("is_charger") ? PlaceKind.Charger : Flag("is_parking_spot") ? PlaceKind.Parking : PlaceKind.Station,
        MayWait = !Flag("is_passthrough_point"),
        Mutex = Name("mutex"),
        Lift = Name("lift"),
        Dock = Name("dock_name"),
    };

    public RmfLane Lane(int from, int to, int graph, string orientationKey, Place place) => new(from, to, graph, place)
    {
        Gear = Name(orientationKey) switch
        {
            null => null,
            "forward" => Gear.Forward,
            "backward" => Gear.Reverse,
            _ => throw Find(orientationKey)!.Mismatch(orientationKey, "forward or backward"),
        },
        MaxSpeed = Find("speed_limit")?.AsNumber("speed_limit") is > 0 and var speed ? speed : double.PositiveInfinity,
        Mutex = Name("mutex"),
        Door = Name("door_name"),
        MockLift = Name("demo_mock_lift_name"),
    };

    private static double Coordinate(YamlNode node) =>
        node.AsNumber("a coordinate", "a number between -1e9 and 1e9", value => Math.Abs(value) <= Farthest);
}

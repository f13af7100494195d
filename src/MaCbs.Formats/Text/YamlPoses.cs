using MaCbs.Fleet;

namespace MaCbs.Formats.Text;

/// <summary>Poses as maps and missions write them.</summary>
internal static class YamlPoses
{
    // Far beyond UTM coordinates, and near enough that a double still resolves micrometres.
    private const double Farthest = 1e9;

    /// <summary>Reads [x, y] or [x, y, yaw].</summary>
    public static Pose AsPose(this YamlNode node, string what)
    {
        if (node is not YamlSequence { Items: { Count: 2 or 3 } items })
            throw node.Mismatch(what, "[x, y] or [x, y, yaw]" + (node is YamlSequence { Items.Count: > 3 } ? " with decimal points, not commas" : ""));

        double Read(int index, string name) =>
            items[index].AsNumber($"{what} {name}", "a number between -1e9 and 1e9", value => Math.Abs(value) <= Farthest);

        return new Pose(Read(0, "x"), Read(1, "y"), items.Count == 3 ? Read(2, "yaw") : 0);
    }
}

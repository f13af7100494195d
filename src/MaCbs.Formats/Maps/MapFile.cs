using MaCbs.Fleet;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Maps;

/// <summary>Reads a map_server map: a YAML file and the image that it names.</summary>
internal static class MapFile
{
    private const string Owner = "the map";

    /// <summary>The map as Nav2 would publish it, except that unexplored space is never free.</summary>
    /// <param name="path">The YAML file.</param>
    /// <param name="warn">Hears of what is legal but likely to surprise.</param>
    /// <exception cref="InputException">A file cannot be read or is wrong.</exception>
    public static OccupancyMap Read(string path, Action<string> warn) => ReadCounted(path, warn).Map;

    /// <summary>The map, and how many of its cells are unknown here though Nav2 would publish them as free.</summary>
    /// <exception cref="InputException">A file cannot be read or is wrong.</exception>
    public static (OccupancyMap Map, int Unexplored) ReadCounted(string path, Action<string> warn) =>
        Read(path, warn, isMask: false);

    /// <summary>A keep-out or speed mask, exactly as Nav2 would publish it.</summary>
    /// <exception cref="InputException">A file cannot be read or is wrong.</exception>
    public static OccupancyMap ReadMask(string path, Action<string> warn) => Read(path, warn, isMask: true).Map;

    private static (OccupancyMap Map, int Unexplored) Read(string path, Action<string> warn, bool isMask)
    {
        if (Path.GetExtension(path).ToLowerInvariant() is ".pgm" or ".png" or ".bmp")
            throw InputException.In(path, "this is a map's image; give the YAML file that names it");
        var keys = YamlReader.ReadFile(path).AsMapping("a map file", "keys such as 'image:' and 'resolution:'");
        var resolution = keys.Required("resolution", Owner)
            .AsNumber("resolution", "metres per pixel, from 0.0001 to 100", value => value is >= 1e-4 and <= 100);
        var origin = ReadOrigin(keys.Required("origin", Owner), warn);
        var shading = ReadShading(keys);
        var imagePath = FindImage(keys.Required("image", Owner), path, warn);
        var image = ImageReader.Read(UserFile.Read(imagePath, ImageReader.MaxMegabytes), imagePath);

        var grey = shading.UnexploredGrey;
        var unexplored = !isMask && shading.ValueOf(grey) == Shading.Free ? image.CountOpaque(grey) : 0;
        if (unexplored > 0)
        {
            shading = shading with { KeepsGreyUnknown = true };
            warn($"{keys.Required("free_thresh", Owner).Place}: the grey of unexplored space ({grey}) in "
                + $"{Wording.Count(unexplored, "cell")} is unknown here, and allow_unknown opens it. Nav2's map_server "
                + "publishes it as free, unless mode is trinary and free_thresh is 0.196");
        }
        return (new OccupancyMap(image.Width, image.Height, resolution, origin, shading.CellsOf(image)), unexplored);
    }

    private static Pose ReadOrigin(YamlNode node, Action<string> warn)
    {
        if (node is YamlSequence { Items: [var x, var y, var yaw] } && yaw.TryNumber() is double.NaN)
        {
            warn($"{node.Place}: the origin's yaw is not a number, as some map savers write it; using 0");
            node = new YamlSequence(node.Place, [x, y]);
        }
        var origin = node.AsPose("origin");
        if (origin.Yaw != 0)
            warn($"{node.Place}: the origin's yaw of {origin.Yaw} rad is honoured here, but Nav2's costmaps and AMCL ignore it");
        return origin;
    }

    private static Shading ReadShading(YamlMapping keys)
    {
        double Threshold(string key) => keys.Required(key, Owner).AsNumber(key, "a number from 0 to 1", value => value is >= 0 and <= 1);

        const string Modes = "trinary, scale or raw";
        var modeNode = keys.Optional("mode");
        var mode = modeNode is null || modeNode.IsNull ? MapMode.Trinary : modeNode.AsText("mode", Modes).ToLowerInvariant() switch
        {
            "trinary" => MapMode.Trinary,
            "scale" => MapMode.Scale,
            "raw" => MapMode.Raw,
            _ => throw modeNode.Mismatch("mode", Modes),
        };

        const string Flags = "0, 1, true or false";
        var negateNode = keys.Required("negate", Owner);
        var negate = YamlScalars.Boolean(negateNode.AsText("negate", Flags)) ?? negateNode.AsNumber("negate", Flags, double.IsInteger) != 0;

        var (free, occupied) = (Threshold("free_thresh"), Threshold("occupied_thresh"));
        if (free > occupied && mode != MapMode.Raw)
            throw keys.Required("free_thresh", Owner).Place.Fault($"free_thresh {free} is above occupied_thresh {occupied}; are they swapped?");
        return new Shading(mode, negate, free, occupied);
    }

    private static string FindImage(YamlNode node, string yamlPath, Action<string> warn)
    {
        var written = node.AsText("image", "a file name");
        var folder = Path.GetDirectoryName(yamlPath) ?? "";
        var named = written.StartsWith("~/", StringComparison.Ordinal)
            ? Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), written[2..])
            : Path.Combine(folder, written);
        if (File.Exists(named))
            return named;

        // Map savers write the path that the image had on the robot, and the two files are then copied together.
        var beside = Path.Combine(folder, written.Split('/', '\\')[^1]);
        if (!File.Exists(beside))
            throw node.Place.Fault($"the image {Wording.Printable(named)} does not exist");
        warn($"{node.Place}: the image {Wording.Printable(named)} does not exist; using {Wording.Printable(beside)}");
        return beside;
    }
}

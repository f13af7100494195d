using MaCbs.Fleet;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Maps;

/// <summary>Reads a map_server map: a YAML file and the image that it names.</summary>
internal static class MapFile
{
    private const string Owner = "the map";
    private const byte UnexploredGrey = 205;

    /// <summary>The map as Nav2 would publish it. <paramref name="warn"/> hears of what is legal but likely to surprise.</summary>
    /// <exception cref="InputException">A file cannot be read or is wrong.</exception>
    public static OccupancyMap Read(string path, Action<string> warn)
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

        if (!shading.Negate && shading.ValueOf(UnexploredGrey) == Shading.Free && image.Shades.AsSpan().Count(UnexploredGrey) is var grey and > 0)
        {
            warn($"{keys.Required("free_thresh", Owner).Place}: with free_thresh {shading.FreeThreshold}, the grey of unexplored space (205) "
                + $"reads as free in {Wording.Count(grey, "cell")}, as it does in Nav2; use 0.196 to keep robots out of it");
        }
        return new OccupancyMap(image.Width, image.Height, resolution, origin, shading.CellsOf(image));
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

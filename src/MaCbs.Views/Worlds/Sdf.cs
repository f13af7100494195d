using System.Globalization;
using System.Xml.Linq;
using MaCbs.Fleet;

namespace MaCbs.Views.Worlds;

/// <summary>The files of the folder <c>worlds</c>, which the assembly carries, and SDF's way with numbers.</summary>
internal static class Sdf
{
    /// <summary>The root of such a file.</summary>
    public static XElement Pattern(string file)
    {
        using var resource = typeof(Sdf).Assembly.GetManifestResourceStream(file)!;
        return XElement.Load(resource);
    }

    public static string Numbers(params IEnumerable<double> numbers) =>
        string.Join(' ', numbers.Select(number => (Math.Round(number, 9) + 0.0).ToString(CultureInfo.InvariantCulture)));

    public static IEnumerable<double> Numbers(XElement element) => element.Value.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture));

    public static XElement Pose(Pose pose, double z = 0) => new("pose", Numbers(pose.X, pose.Y, z, 0, 0, pose.Yaw));
}

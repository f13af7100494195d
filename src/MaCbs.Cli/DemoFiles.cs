using MaCbs.Formats;

namespace MaCbs.Cli;

/// <summary>The paths of the demo's map and mission. The assembly carries config/demo, so that an installed copy has them.</summary>
internal sealed record DemoFiles(string Map, string Mission)
{
    private const string Prefix = "demo/";

    /// <summary>Writes the files into a folder, which is made if need be.</summary>
    public static DemoFiles ExtractTo(string folder)
    {
        var assembly = typeof(DemoFiles).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            using var resource = assembly.GetManifestResourceStream(name)!;
            UserFile.Write(Path.Join(folder, name[Prefix.Length..]), resource.CopyTo);
        }
        return new DemoFiles(Path.Join(folder, "warehouse.yaml"), Path.Join(folder, "mission.yaml"));
    }
}

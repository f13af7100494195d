using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Maps;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Sites;

namespace MaCbs.Cli;

/// <summary>The paths of the demo's map and mission. The assembly carries config/demo, so that an installed copy has them.</summary>
internal sealed record DemoFiles(string Map, string Mission)
{
    private const string Prefix = "demo/";

    public static (OccupancyMap Map, Mission Mission, Site Site) Read(Action<string> warn)
    {
        var folder = Directory.CreateTempSubdirectory("macbs-demo-");
        try
        {
            var files = ExtractTo(folder.FullName);
            return (MapFile.Read(files.Map, warn), MissionFile.Read(files.Mission, warn), SiteFile.Read(Path.Join(folder.FullName, "site.yaml")));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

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

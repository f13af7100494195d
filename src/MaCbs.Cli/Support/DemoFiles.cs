using MaCbs.Formats;

namespace MaCbs.Cli;

/// <summary>The paths of the demo's files. The assembly carries config/demo, so that an installed copy has them.</summary>
internal sealed record DemoFiles(string Folder)
{
    private const string Prefix = "demo/";

    public string Map => Path.Join(Folder, "warehouse.yaml");

    public string Mission => Path.Join(Folder, "mission.yaml");

    public string JobSite => Path.Join(Folder, "site.yaml");

    public string VehicleSite => Path.Join(Folder, "vda5050.yaml");

    public string PlantSite => Path.Join(Folder, "plant.yaml");

    public string PlantMission => Path.Join(Folder, "plant_jobs.yaml");

    public string ClinicSite => Path.Join(Folder, "clinic.yaml");

    public string ClinicMission => Path.Join(Folder, "clinic_jobs.yaml");

    /// <summary>Writes the files into a folder, which is made if need be.</summary>
    public static DemoFiles ExtractTo(string folder)
    {
        var assembly = typeof(DemoFiles).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            using var resource = assembly.GetManifestResourceStream(name)!;
            UserFile.Write(Path.Join(folder, name[Prefix.Length..]), resource.CopyTo);
        }
        return new DemoFiles(folder);
    }
}

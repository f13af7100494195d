namespace MaCbs.Cli.Bench;

/// <summary>Names each map after its file, or by its whole path where another has taken that name.</summary>
internal sealed class MapNames
{
    private readonly HashSet<string> taken = [];

    public string Take(string path) => Path.GetFileNameWithoutExtension(path) is var name && taken.Add(name) ? name : path;
}

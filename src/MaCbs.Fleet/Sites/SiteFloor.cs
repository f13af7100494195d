using MaCbs.Fleet.Layouts;

namespace MaCbs.Fleet.Sites;

/// <summary>One storey of a building, which has its own frame.</summary>
/// <param name="Name">Unique on its site. It is empty only for the one floor of a site that names none.</param>
internal sealed record SiteFloor(string Name)
{
    /// <summary>The path of its map_server YAML, or null.</summary>
    public string? MapFile { get; init; }

    /// <summary>By type, the layout on this floor. Robots with no type have the empty name.</summary>
    public IReadOnlyDictionary<string, Layout> Layouts { get; init; } = new Dictionary<string, Layout>();
}

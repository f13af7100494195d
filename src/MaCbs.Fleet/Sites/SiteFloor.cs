using MaCbs.Fleet.Layouts;

namespace MaCbs.Fleet.Sites;

/// <summary>One storey of a building, which has its own frame.</summary>
/// <param name="Name">Unique on its site. It is empty only for the one floor of a site that names none.</param>
internal sealed record SiteFloor(string Name)
{
    /// <summary>The path of its map_server YAML, or null.</summary>
    public string? MapFile { get; init; }

    /// <summary>The path of its keep-out mask, or null.</summary>
    public string? KeepOutFile { get; init; }

    /// <summary>The path of its speed mask, or null.</summary>
    public string? SpeedMaskFile { get; init; }

    /// <summary>The topic from which the node takes its map, in place of <see cref="MapFile"/>. Or null.</summary>
    public string? MapTopic { get; init; }

    /// <summary>The path by which a robot's own map_server loads its map. Null where that is <see cref="MapFile"/>.</summary>
    public string? RobotMapFile { get; init; }

    /// <summary>The TF frame of its poses, without a leading slash. Null where the site states none.</summary>
    public string? Frame { get; init; }

    /// <summary>VDA 5050's mapId: as stated, or the one that its layout's nodes have. Or null.</summary>
    public string? MapId { get; init; }

    /// <summary>By type, the layout on this floor. Robots with no type have the empty name.</summary>
    public IReadOnlyDictionary<string, Layout> Layouts { get; init; } = new Dictionary<string, Layout>();
}

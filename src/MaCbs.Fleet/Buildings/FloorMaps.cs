using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Buildings;

/// <summary>The grids of one floor.</summary>
/// <param name="Map">Null where only layouts describe the floor.</param>
/// <param name="KeepOut">Its occupied cells are blocked too.</param>
/// <param name="SpeedMask">Null for none.</param>
internal sealed record FloorMaps(OccupancyMap? Map, OccupancyMap? KeepOut = null, SpeedMask? SpeedMask = null)
{
    /// <summary>The cells of the map's file that map_server would publish as free, and that are taken for unknown.</summary>
    public int Unexplored { get; init; }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Maps;

namespace MaCbs.Formats.Sites;

/// <summary>Reads the maps and masks that a site's floors name. Every failure is an <see cref="InputException"/>.</summary>
internal static class BuildingFiles
{
    /// <summary>The building of a site that has floors, each with a map file or a layout.</summary>
    public static Building Read(Site site, FleetOptions options, Action<string> warn) =>
        Building.Of(site, options, floor => RequireMaps(floor, warn));

    /// <summary>The map is null for a floor that has no map file.</summary>
    public static FloorMaps ReadMaps(SiteFloor floor, Action<string> warn)
    {
        (OccupancyMap? Map, int Unexplored) read = floor.MapFile is { } map ? MapFile.ReadCounted(map, warn) : default;
        return new FloorMaps(
            read.Map,
            floor.KeepOutFile is { } keepOut ? MapFile.ReadMask(keepOut, warn) : null,
            floor.SpeedMaskFile is { } speeds ? new SpeedMask(MapFile.ReadMask(speeds, warn)) : null)
        {
            Unexplored = read.Unexplored,
        };
    }

    /// <summary>Like <see cref="ReadMaps"/>, for a program that takes no map from a topic.</summary>
    public static FloorMaps RequireMaps(SiteFloor floor, Action<string> warn) =>
        floor is { MapFile: null, MapTopic: not null }
            ? throw new InputException(
                $"the floor {Wording.Quote(floor.Name)} has a map_topic, which only the node reads; give it a map too")
            : ReadMaps(floor, warn);
}

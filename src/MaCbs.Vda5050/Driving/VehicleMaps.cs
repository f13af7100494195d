using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Vda5050.Guidance;

namespace MaCbs.Vda5050.Driving;

/// <summary>What one vehicle calls the maps of a site's floors, and what its words tell of its floor.</summary>
internal sealed class VehicleMaps(Site site, string robot, VehicleSettings settings)
{
    private readonly string type = site.TypeOf(robot) is { IsLineGuided: true } guided ? guided.Name : "";

    public bool AreSeveral => site.Floors.Count > 1;

    /// <summary>Its entry's, or else the floor's, the node's, and among several floors the floor's name.</summary>
    public string IdOf(string floor, LayoutNode? node)
    {
        if (settings.MapId != VehicleSettings.DefaultMapId && !AreSeveral)
            return settings.MapId;
        var stated = site.Floors.FirstOrDefault(each => each.Name == floor)?.MapId;
        return stated ?? node?.MapId ?? (AreSeveral ? floor : settings.MapId);
    }

    /// <summary>Why a position on a map is of no use, or null. An empty id counts as not given.</summary>
    public string? Objection(string mapId)
    {
        if (mapId == "" || FloorsWith(mapId).Any())
            return null;
        var own = $"it is on the map {Wording.Quote(mapId)}";
        if (AreSeveral)
            return $"{own}, which is no floor's map_id in the site file";
        var only = site.FindFloor("")!;
        var isKnown = mapId == settings.MapId || GuidewayOn(only)?.MapIds.Contains(mapId) == true;
        return isKnown ? null : $"{own}, and its map_id in the site file is {Wording.Quote(IdOf(only, null))}";
    }

    /// <summary>Null unless just one of several floors has that map.</summary>
    public string? FloorOfMap(string mapId) => OnlyOf(FloorsWith(mapId));

    /// <summary>Null unless just one of several floors has a node, or a place, of that name.</summary>
    public string? FloorOfNode(string id) => OnlyOf(Names.Where(floor =>
        GuidewayOn(floor) is { } guideway ? guideway.Find(id) is not null : site.FindPlace(id)?.Floor == floor));

    /// <summary>Null unless the vehicle is line-guided there.</summary>
    public Guideway? GuidewayOn(string floor)
    {
        var layout = site.Floors is []
            ? site.TypeOf(robot)?.Layout
            : site.Floors.FirstOrDefault(each => each.Name == floor)?.Layouts.GetValueOrDefault(type);
        return type == "" || layout is null ? null : Guideway.Of(layout);
    }

    private IEnumerable<string> Names => site.Floors.Select(floor => floor.Name);

    private IEnumerable<string> FloorsWith(string mapId) =>
        Names.Where(floor => IdOf(floor, null) == mapId || GuidewayOn(floor)?.MapIds.Contains(mapId) == true);

    private string? OnlyOf(IEnumerable<string> floors) => AreSeveral && floors.ToList() is [var only] ? only : null;
}

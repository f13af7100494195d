using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Buildings;

/// <summary>Finds what makes a building unfit to run.</summary>
internal static class BuildingSurvey
{
    /// <summary>A one-way trap or an airlock that would stop a robot for good, or null.</summary>
    public static string? FindFault(Building building) => building.Floors
        .Select(floor => SiteSurvey.FindTrap(floor.Terrains) ?? FindTightAirlock(floor.Terrains))
        .FirstOrDefault(fault => fault is not null);

    private static string? FindTightAirlock(Terrains terrains)
    {
        var doors = terrains.Site.Doors;
        var faults =
            from door in doors
            where door.Airlock is not null
            let other = doors.First(each => each.Name == door.Airlock)
            let gap = door.Line.DistanceTo(other.Line)
            from terrain in SiteSurvey.TypesOf(terrains)
            where terrain.Type.Layout != Layouts.Layout.Empty
            where 2 * terrain.Type.HalfWidth <= Math.Min(door.Line.Length, other.Line.Length)
            where gap <= 2 * terrain.Type.Footprint
            select $"the doors '{door.Name}' and '{other.Name}' of an airlock are {gap:0.00} m apart, and waiting "
                + $"between them takes over {2 * terrain.Type.Footprint:0.00} m for {SiteSurvey.NameOf(terrain)}";
        return faults.FirstOrDefault();
    }
}

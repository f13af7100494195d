using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>
/// The robots that make way for others to pass, but keep their places: a user put them there, or took them out of
/// service.
/// </summary>
internal sealed class Occupants(List<Outlook> fleet)
{
    private readonly List<Outlook> staying = fleet.FindAll(outlook => outlook.Robot.KeepsItsPlace);
    private readonly Dictionary<Location, Outlook?> byPlace = [];

    /// <summary>Those that stand on any of some places.</summary>
    public List<Outlook> On(SitePlace[] places) =>
        staying is [] ? [] : [.. places.Select(place => On(place.Location)).OfType<Outlook>().Distinct()];

    private Outlook? On(Location place) => byPlace.Remember(place, () =>
        staying.Find(each => each.Robot.Destination.DistanceTo(place) < 2 * each.Robot.Terrain.Type.HalfWidth));
}

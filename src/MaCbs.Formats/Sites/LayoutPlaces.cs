using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Layouts;

namespace MaCbs.Formats.Sites;

/// <summary>Makes a site's places of the named nodes and stations in its types' layouts.</summary>
internal static class LayoutPlaces
{
    /// <summary>The site file's places, and then the layouts' that have other names.</summary>
    /// <remarks>
    /// Where one name stands for several poses, all but the first are called "name/node", or "name/floor" on another
    /// floor. A node in a lift's shaft is no place.
    /// </remarks>
    public static List<SitePlace> Merge(List<SitePlace> stated, SiteFloors floors, IReadOnlyList<Lift> lifts)
    {
        List<SitePlace> places = [.. stated];
        var statedNames = stated.Select(place => place.Name).ToHashSet();
        var all =
            from floor in floors.Names
            from type in floors.DrawingsOn(floor)
            from drawn in type.Value?.Places ?? []
            let place = drawn.Place with { Floor = floor }
            where lifts.Around(place.Location) is null
            select (Type: type.Key, Drawn: drawn with { Place = place });
        var named = all
            .GroupBy(each => each.Drawn.Place.Name)
            .Where(same => !statedNames.Contains(same.Key))
            .ToList();
        var names = statedNames.Concat(named.Select(same => same.Key)).ToHashSet();
        var restSpots = stated.Where(place => place.Kind != PlaceKind.Station).Select(SpotOf).ToHashSet();
        foreach (var same in named)
        {
            var poses = same.GroupBy(each => (SpotOf(each.Drawn.Place), each.Drawn.Place.Pose.Yaw));
            foreach (var (index, users) in poses.Index())
            {
                var (place, node) = users.MaxBy(each => each.Drawn.Place.Kind).Drawn;
                var suffix = place.Floor == same.First().Drawn.Place.Floor ? node : place.Floor;
                var name = index == 0 ? same.Key : Unused($"{same.Key}/{suffix}", names);
                names.Add(name);

                // Two bays on one spot would be given to two robots at once.
                var kind = restSpots.Contains(SpotOf(place)) ? PlaceKind.Station : place.Kind;
                if (kind != PlaceKind.Station)
                    restSpots.Add(SpotOf(place));
                var types = Admitted(users.Select(each => each.Type), kind, floors.DrawingsOn(place.Floor));
                places.Add(place with { Name = name, Kind = kind, Types = types });
            }
        }
        return places;
    }

    private static Location SpotOf(SitePlace place) =>
        new(place.Floor, new Point(Math.Round(place.Pose.X, 2), Math.Round(place.Pose.Y, 2)));

    private static string Unused(string name, HashSet<string> names) =>
        Enumerable.Range(1, int.MaxValue - 1)
            .Select(count => count == 1 ? name : $"{name}/{count}")
            .First(each => !names.Contains(each));

    /// <summary>
    /// The types whose layouts have a place. Robots that roam the map may use its stations, but not its bays.
    /// </summary>
    private static List<string>? Admitted(
        IEnumerable<string> owners, PlaceKind kind, IReadOnlyDictionary<string, Drawing?> drawings)
    {
        var roaming = drawings.Where(type => type.Value is null && kind == PlaceKind.Station).Select(type => type.Key);
        List<string> types = [.. owners.Union(roaming)];
        return types.Count == drawings.Count ? null : types;
    }
}

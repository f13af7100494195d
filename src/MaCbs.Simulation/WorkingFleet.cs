using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation;

/// <summary>A fleet of any size for a site's jobs.</summary>
internal static class WorkingFleet
{
    /// <summary>The site with its first robots, or with more that repeat their types and floors.</summary>
    /// <param name="site">Has the names.</param>
    /// <param name="size">The number of robots.</param>
    /// <param name="types">One for each robot, in place of the site's.</param>
    public static Site Resized(Site site, int size, IReadOnlyList<TypeSettings>? types = null)
    {
        var numbered = Enumerable.Range(1, 2 * size).Select(number => $"robot{number}");
        var names = site.Robots.Select(robot => robot.Name).Union(numbered).Take(size);
        var robots = names.Select((name, index) => site.Robots is []
            ? new SiteRobot(name, null)
            : site.Robots[index % site.Robots.Count] with { Name = name, Vehicle = null });
        if (types is not null)
            robots = robots.Zip(types, (robot, type) => WithType(robot, type, site));
        return new Site(site.Types, [.. robots], site.Places, site.Zones)
        {
            Layout = site.Layout,
            Floors = site.Floors,
            Lifts = site.Lifts,
            Doors = site.Doors,
        };
    }

    /// <summary>The site's robots, on its parking places and then at random places.</summary>
    /// <exception cref="InputException">The floors have no room for them.</exception>
    public static List<MissionRobot> Begin(Building building, int seed)
    {
        var site = building.Site;
        List<SitePlace> parking = [.. site.RestPlaces.Where(place => place.Kind == PlaceKind.Parking)];
        var places = new BuildingPlaces(building);
        List<string> names = [.. site.Robots.Select(robot => robot.Name)];
        Dictionary<string, FloorPose> starts = [];
        foreach (var name in names)
        {
            var floors = places.StartFloors(name);
            if (parking.Find(place => floors.Contains(place.Floor) && places.PoseAt(place, name) is not null) is not { } bay)
                continue;
            parking.Remove(bay);
            starts[name] = new FloorPose(bay.Floor, places.PoseAt(bay, name)!.Value);
        }

        // Each node of a layout may be a place, so only those that robots stand on are ruled out there.
        var others = names.FindAll(name => !starts.ContainsKey(name));
        var taken = site.Layouts.Any()
            ? starts.Values.Select(start => start.Location)
            : site.Places.Select(place => place.Location);
        foreach (var (name, start) in others.Zip(places.DrawFor(others, places.StartFloors, new Random(seed), [.. taken])))
            starts[name] = start;
        if (starts.Count < names.Count)
            throw new InputException(
                $"the floor has room for about {Wording.Count(starts.Count, "robot")}, not {names.Count}");
        return names.ConvertAll(name => new MissionRobot(name, starts[name].Pose, null, []) { Floor = starts[name].Floor });
    }

    /// <summary>A type may not fit the lifts, so the robot starts where the site has one of that type.</summary>
    private static SiteRobot WithType(SiteRobot robot, TypeSettings type, Site site) => robot.Type == type
        ? robot
        : robot with { Type = type, Floor = site.Robots.FirstOrDefault(each => each.Type == type)?.Floor };
}

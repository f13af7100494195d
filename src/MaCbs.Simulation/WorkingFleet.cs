using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation;

/// <summary>A fleet of any size for a site's jobs.</summary>
internal static class WorkingFleet
{
    /// <summary>The site with its first robots, or with more that repeat their types.</summary>
    public static Site Resized(Site site, int size)
    {
        var numbered = Enumerable.Range(1, 2 * size).Select(number => $"robot{number}");
        var names = site.Robots.Select(robot => robot.Name).Union(numbered).Take(size);
        var robots = names.Select((name, index) => new SiteRobot(name, site.Robots is [] ? null : site.Robots[index % site.Robots.Count].Type));
        return new Site(site.Types, [.. robots], site.Places, site.Zones) { Layout = site.Layout };
    }

    /// <summary>The site's robots, on its parking places and then at random places.</summary>
    /// <exception cref="InputException">The floor has no room for them.</exception>
    public static List<MissionRobot> Begin(FleetPlanner planner, int seed)
    {
        var site = planner.Site;
        List<SitePlace> parking = [.. site.RestPlaces.Where(place => place.Kind == PlaceKind.Parking)];
        var places = new RandomPlaces(planner);
        List<string> names = [.. site.Robots.Select(robot => robot.Name)];
        Dictionary<string, Pose> starts = [];
        foreach (var name in names)
        {
            var terrain = planner.Terrains.Of(name);
            if (parking.Find(place => RandomPlaces.PoseAt(place, terrain) is not null) is not { } bay)
                continue;
            parking.Remove(bay);
            starts[name] = RandomPlaces.PoseAt(bay, terrain)!.Value;
        }

        // Each node of a layout may be a place, so only those that robots stand on are ruled out there.
        var others = names.FindAll(name => !starts.ContainsKey(name));
        var taken = site.Layouts.Any() ? starts.Values : site.Places.Select(place => place.Pose);
        foreach (var (name, pose) in others.Zip(
            places.DrawFor(others, new Random(seed), [.. taken.Select(pose => pose.Position)])))
            starts[name] = pose;
        if (starts.Count < names.Count)
            throw new InputException(
                $"the floor has room for about {Wording.Count(starts.Count, "robot")}, not {names.Count}");
        return names.ConvertAll(name => new MissionRobot(name, starts[name], null, []));
    }
}

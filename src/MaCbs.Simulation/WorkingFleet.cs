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
        return new Site(site.Types, [.. robots], site.Places, site.Zones);
    }

    /// <summary>The site's robots, on its parking places and then at random places.</summary>
    /// <exception cref="InputException">The floor has no room for them.</exception>
    public static List<MissionRobot> Begin(FleetPlanner planner, int seed)
    {
        var site = planner.Site;
        List<SitePlace> parking = [.. site.RestPlaces.Where(place => place.Kind == PlaceKind.Parking)];
        using var elsewhere = new RandomPlaces(planner).Draw(new Random(seed), site.Places.Select(place => place.Pose.Position)).GetEnumerator();
        List<MissionRobot> robots = [];
        foreach (var name in site.Robots.Select(robot => robot.Name))
        {
            var terrain = planner.Terrains.Of(name);
            var bay = parking.Find(place =>
                place.Admits(terrain.Type.Name)
                    && Fleet.Graphs.Obstruction.AtGoal(terrain.PoseFor(place), terrain) is null);
            if (bay is not null)
                parking.Remove(bay);
            var hasStart = bay is not null || elsewhere.MoveNext();
            if (!hasStart)
                throw new InputException($"the floor has room for about {Wording.Count(robots.Count, "robot")}, not {site.Robots.Count}");
            robots.Add(new MissionRobot(name, bay is null ? elsewhere.Current : terrain.PoseFor(bay), null, []));
        }
        return robots;
    }
}

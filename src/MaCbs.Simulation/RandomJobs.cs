using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation;

/// <summary>Seeded jobs that each take something from one of a site's stations to another.</summary>
internal sealed class RandomJobs
{
    private const double Dwell = 5;

    private readonly SitePlace[][] groups;
    private readonly Random random;
    private long count;

    /// <summary>Where the site has layouts or floors, each job has two stations that one of its robots can use.</summary>
    /// <exception cref="InputException">The site has too few stations.</exception>
    public RandomJobs(Building building, int seed)
    {
        var site = building.Site;
        SitePlace[] stations = [.. site.Places.Except(site.RestPlaces)];
        random = new Random(seed);
        if (stations.Length < 2)
            throw new InputException("random jobs need a site file with two or more places that are neither parking nor chargers");
        groups = site.Layouts.Any() || site.Floors.Count > 1 ? ByType(building, stations) : [stations];
        if (groups is [])
            throw new InputException(
                "random jobs need two stations that one robot can reach and leave; 'macbs map' tells why none can");
    }

    public Job Next()
    {
        var stations = groups is [var only] ? only : groups[random.Next(groups.Length)];
        var from = random.Next(stations.Length);
        var to = (from + 1 + random.Next(stations.Length - 1)) % stations.Length;
        count++;
        return new Job($"job-{count}", [new JobStop(stations[from].Name) { Dwell = Dwell }, new JobStop(stations[to].Name) { Dwell = Dwell }]);
    }

    /// <summary>Jobs that come independently of each other, at a mean rate.</summary>
    public IEnumerable<JobArrival> Arrivals(double perHour, double seconds)
    {
        for (var time = 0.0; time < seconds; time -= Math.Log(1 - random.NextDouble()) * 3600 / perHour)
            yield return new JobArrival(time, Next());
    }

    private static SitePlace[][] ByType(Building building, SitePlace[] stations)
    {
        var places = new BuildingPlaces(building);
        var usable = building.Site.Robots
            .DefaultIfEmpty(new SiteRobot("", null))
            .DistinctBy(robot => (robot.Type?.Name, robot.Floor))
            .Select(robot => (robot.Name, Floors: places.FloorsFrom(robot.Name, places.StartFloors(robot.Name)[0])))
            .DistinctBy(robot => (building.Site.TypeOf(robot.Name)?.Name, robot.Floors[0]))
            .Select(robot => Array.FindAll(
                stations, place => robot.Floors.Contains(place.Floor) && places.PoseAt(place, robot.Name) is not null));
        return [.. usable.Where(group => group.Length >= 2)];
    }
}

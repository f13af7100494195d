using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation;

/// <summary>Seeded jobs that each take something from one of a site's stations to another.</summary>
internal sealed class RandomJobs
{
    private const double Dwell = 5;

    private readonly SitePlace[] stations;
    private readonly Random random;
    private long count;

    /// <exception cref="InputException">The site has too few stations.</exception>
    public RandomJobs(Site site, int seed)
    {
        stations = [.. site.Places.Except(site.RestPlaces)];
        random = new Random(seed);
        if (stations.Length < 2)
            throw new InputException("random jobs need a site file with two or more places that are neither parking nor chargers");
    }

    public Job Next()
    {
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
}

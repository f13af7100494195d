using MaCbs.Fleet;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Maps;
using MaCbs.Formats.Missions;
using MaCbs.Search;
using MaCbs.Simulation;

namespace MaCbs.Benchmarks;

/// <summary>Gives the same random jobs to the same fleet under each rule of assignment. There is a station for each robot, and 20 more.</summary>
internal static class AssignmentRules
{
    private static readonly FleetOptions Robots = new() { Motion = new MotionLimits(MaxSpeed: 1) };

    /// <param name="path">The map.</param>
    /// <param name="seconds">How long jobs come for.</param>
    /// <param name="loads">Each is ROBOTS:JOBS_AN_HOUR.</param>
    public static void Run(string path, double seconds, string[] loads)
    {
        var map = MapFile.Read(path, Console.Error.WriteLine);
        Console.WriteLine("| Robots | Jobs offered an hour | Rule | Jobs done | An hour | Mean wait | Longest wait |\n|--:|--:|---|--:|--:|--:|--:|");
        foreach (var load in loads.Select(Parse))
        {
            var (planner, mission) = Muster(map, load, seconds, seed: 1);
            foreach (var rule in Enum.GetValues<AssignmentRule>())
            {
                var score = JobScore.Of(Work(planner, mission, rule));
                Console.WriteLine($"| {load[0]} | {load[1]} | {rule} | {score.Done} | {score.PerHour:0} | {score.MeanWait:0} s | {score.LongestWait:0} s |");
            }
        }
    }

    /// <summary>A third of the jobs are due within 2 minutes, a third within 5 and a third within 20.</summary>
    public static void RunWithDueTimes(string path, double seconds, string[] loads)
    {
        var map = MapFile.Read(path, Console.Error.WriteLine);
        Console.WriteLine("| Robots | Jobs offered an hour | Seed | Due times known | On time | An hour |\n|--:|--:|--:|---|--:|--:|");
        foreach (var (load, seed) in loads.Select(Parse).SelectMany(_ => Enumerable.Range(1, 3), (load, seed) => (load, seed)))
        {
            var (planner, blind) = Muster(map, load, seconds, seed);
            var random = new Random(seed);
            var dues = blind.Jobs.ToDictionary(each => each.Job.Id, each => each.Time + random.GetItems([120, 300, 1200], 1)[0]);
            var told = blind with { Events = [.. blind.Jobs.Select(each => each with { Job = each.Job with { Due = dues[each.Job.Id] } })] };
            foreach (var mission in new[] { told, blind })
            {
                var jobs = Work(planner, mission, AssignmentRule.Together);
                var score = JobScore.Of([.. jobs.Select(record => record with { Due = dues[record.Id] })]);
                Console.WriteLine($"| {load[0]} | {load[1]} | {seed} | {ReferenceEquals(mission, told)} | {score.ShareOnTime:0.0%} | {score.PerHour:0} |");
            }
        }
    }

    private static int[] Parse(string load) => Array.ConvertAll(load.Split(':'), int.Parse);

    private static (FleetPlanner Planner, Mission Mission) Muster(OccupancyMap map, int[] load, double seconds, int seed)
    {
        var poses = new RandomPlaces(new FleetPlanner(map, Robots)).Draw(new Random(1)).Take(load[0] + 20);
        SitePlace[] stations = [.. poses.Select((pose, index) => new SitePlace($"station{index}", pose, HasYaw: false, PlaceKind.Station))];
        var planner = new FleetPlanner(map, Robots, null, WorkingFleet.Resized(new Site([], [], stations, []), load[0]), null);
        return (planner, new Mission(WorkingFleet.Begin(planner, 1), [.. new RandomJobs(planner, seed).Arrivals(load[1], seconds)]));
    }

    private static IReadOnlyCollection<JobRecord> Work(FleetPlanner planner, Mission mission, AssignmentRule rule)
    {
        var search = new SearchOptions { Threads = 1 };
        var fleet = new InProcessFleet(mission, planner, search);
        fleet.Planner.Jobs.Rule = rule;
        new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), search.TimeLimit).Run(() => { }, CancellationToken.None);
        return fleet.Jobs;
    }
}

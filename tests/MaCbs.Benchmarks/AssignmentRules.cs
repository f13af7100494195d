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
        foreach (var load in loads.Select(text => Array.ConvertAll(text.Split(':'), int.Parse)))
        {
            var poses = new RandomPlaces(new FleetPlanner(map, Robots)).Draw(new Random(1)).Take(load[0] + 20);
            SitePlace[] stations = [.. poses.Select((pose, index) => new SitePlace($"station{index}", pose, HasYaw: false, PlaceKind.Station))];
            var planner = new FleetPlanner(map, Robots, null, WorkingFleet.Resized(new Site([], [], stations, []), load[0]), null);
            var mission =
                new Mission(WorkingFleet.Begin(planner, 1), [.. new RandomJobs(planner, 1).Arrivals(load[1], seconds)]);
            foreach (var rule in Enum.GetValues<AssignmentRule>())
            {
                var score = Work(planner, mission, rule);
                Console.WriteLine($"| {load[0]} | {load[1]} | {rule} | {score.Done} | {score.PerHour:0} | {score.MeanWait:0} s | {score.LongestWait:0} s |");
            }
        }
    }

    private static JobScore Work(FleetPlanner planner, Mission mission, AssignmentRule rule)
    {
        var search = new SearchOptions { Threads = 1 };
        var fleet = new InProcessFleet(mission, planner, search);
        fleet.Planner.Jobs.Rule = rule;
        new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), search.TimeLimit).Run(() => { }, CancellationToken.None);
        return JobScore.Of(fleet.Jobs);
    }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Sites;
using MaCbs.Search;
using MaCbs.Simulation;

namespace MaCbs.Benchmarks;

/// <summary>Gives a building's fleet the same backlog of random jobs under each rule for its lifts.</summary>
internal static class LiftRules
{
    public static void Run(string sitePath, int robots, int jobs)
    {
        var site = WorkingFleet.Resized(SiteFile.Read(sitePath), robots);
        var building = BuildingFiles.Read(site, new FleetOptions(), Console.Error.WriteLine);
        var search = new SearchOptions { Threads = 1 };
        Console.WriteLine("| Seed | Rule | Jobs done | An hour | Contacts |\n|--:|---|--:|--:|--:|");
        foreach (var seed in Enumerable.Range(1, 3))
        {
            var source = new RandomJobs(building, seed);
            var backlog = Enumerable.Range(0, jobs).Select(_ => new JobArrival(0, source.Next()));
            var mission = new Mission(WorkingFleet.Begin(building, seed), [.. backlog]);
            foreach (var rule in Enum.GetValues<LiftRule>())
            {
                var fleet = new InProcessFleet(mission, building, search);
                fleet.Planner.Coordinator.Equipment.Rule = rule;
                var watch = ContactWatch.Of(mission, building);
                new FleetRun(mission, fleet, watch, search.TimeLimit).Run(() => { }, CancellationToken.None);
                var score = JobScore.Of(fleet.Jobs);
                Console.WriteLine($"| {seed} | {rule} | {score.Done} | {score.PerHour:0} | {watch.Contacts} |");
            }
        }
    }
}

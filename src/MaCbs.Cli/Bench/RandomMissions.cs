using System.Diagnostics;
using System.Runtime.InteropServices;
using MaCbs.Fleet;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Simulation;

namespace MaCbs.Cli.Bench;

/// <summary>Makes seeded missions on a map_server map, as instances.</summary>
internal sealed class RandomMissions
{
    private readonly string name;
    private readonly string content;
    private readonly Dictionary<FleetOptions, FleetPlanner> planners;
    private readonly RandomPlaces places;

    /// <summary>Makes the roadmap of each setting. The missions suit the largest robot among them.</summary>
    public RandomMissions(string name, OccupancyMap map, IEnumerable<Setting> settings)
    {
        this.name = name;
        content = $"{map.Width} {map.Resolution} {map.Origin.X} {map.Origin.Y} {map.Origin.Yaw} {Digest.Of(MemoryMarshal.AsBytes(map.Cells.Span))}";
        List<FleetOptions> fleets = [.. settings.Select(setting => setting.Parameters.FleetOptions).Distinct()];
        try
        {
            planners = fleets.ToDictionary(fleet => fleet, fleet => new FleetPlanner(map, fleet));
        }
        catch (ArgumentException fault)
        {
            throw InputException.In(name, fault.Message);
        }
        places = new RandomPlaces(planners[fleets.MaxBy(fleet => fleet.Footprint)!]);
    }

    /// <summary>The mission of a seed. Its first robots are the same whatever <paramref name="robots"/> is.</summary>
    /// <exception cref="InputException">The floor has no room for so many.</exception>
    public Instance Make(int seed, int robots)
    {
        var random = new Random(seed);
        var (starts, goals) = (places.Draw(new Random(random.Next())), places.Draw(new Random(random.Next())));
        List<RobotTask> tasks = [.. starts.Zip(goals).Take(robots).Select((trip, i) => new RobotTask($"robot{i + 1}", trip.First, trip.Second))];
        return tasks.Count == robots
            ? new Mission(this, $"seed {seed}", tasks)
            : throw InputException.In(name, $"has room for about {Wording.Count(tasks.Count, "robot")} at random places, not {robots}; "
                + "lower --agents, or check robot_radius and safety_margin");
    }

    private sealed class Mission(RandomMissions site, string name, List<RobotTask> tasks) : Instance(site.name, name)
    {
        public override int Size => tasks.Count;

        public override string Content(int agents) =>
            $"{site.content} {string.Join(' ', tasks.Take(agents).Select(task => (task.Start.X, task.Start.Y, task.Goal.X, task.Goal.Y)))}";

        public override Outcome Run(int agents, ParameterSet parameters, CancellationToken cancellation)
        {
            var stopwatch = Stopwatch.StartNew();
            var plan = site.planners[parameters.FleetOptions].Plan(tasks[..agents], parameters.SearchOptions, cancellation);
            var outcome = Outcome.Of(plan.Search, stopwatch.Elapsed);
            if (plan.Robots.All(robot => robot.Rejection is null))
                return outcome with { TripSeconds = Math.Round(plan.Robots.Average(robot => robot.Waypoints[^1].Departure), 3) };
            return outcome.IsSolved ? outcome with { Status = Outcome.Rejected, Cost = null } : outcome;
        }
    }
}

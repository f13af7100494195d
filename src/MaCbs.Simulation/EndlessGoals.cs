using MaCbs.Fleet;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>
/// A dispatcher that gives each robot a new random goal as soon as it reaches one, at a place that no other robot is
/// bound for. With stations, every second goal is one of those, which all the robots share.
/// </summary>
/// <param name="seconds">How long it goes on.</param>
/// <param name="stationCount">0 for none.</param>
internal sealed class EndlessGoals(FleetPlanner planner, int seed, double seconds, int stationCount = 0)
{
    private const int TripsSampled = 200;

    private readonly RandomPlaces places = new(planner);
    private readonly Random random = new(seed);
    private readonly List<RobotTask> sample = [];
    private Pose[] goals = [];
    private string[] names = [];
    private Pose[][] stationsOf = [];

    public double Seconds => seconds;

    /// <summary>There are fewer than were asked for if the floor is full.</summary>
    public IReadOnlyList<Pose> Stations { get; private set; } = [];

    /// <summary>The starts and the first goals, of the site's robots first. It has fewer robots than were asked for if the floor is full.</summary>
    public Mission Begin(int robots)
    {
        var numbered = Enumerable.Range(1, 2 * robots).Select(number => $"robot{number}");
        names = [.. planner.Site.Robots.Select(robot => robot.Name).Union(numbered).Take(robots)];
        var inTurn = Enumerable.Range(0, stationCount).Select(station => names[station % robots]);
        Stations = [.. places.DrawFor(inTurn, random)];
        List<Pose> starts = [.. places.DrawFor(names, random)];
        goals = [.. places.DrawFor(names.Take(starts.Count), random, Stations.Select(station => station.Position))];
        stationsOf = [.. names.Select(name => Stations.Where(station => places.Suits(name, station)).ToArray())];
        var trips = starts.Zip(goals).Select((trip, index) => new MissionRobot(names[index], trip.First, trip.Second, []));
        return new Mission([.. trips], []);
    }

    /// <summary>The next goal of a robot that has reached its last, or null if the time is up or no place is free.</summary>
    /// <remarks>A robot always leaves a station, so that those behind it are served.</remarks>
    public Pose? Next(int robot, double time)
    {
        var isAtStation = Stations.Contains(goals[robot]);
        if (time >= seconds && !isAtStation)
            return null;
        var stations = stationsOf[robot];
        var next = isAtStation || stations is [] ? FreePlace(names[robot]) : stations[random.Next(stations.Length)];
        if (next is null)
            return null;
        if (sample.Count < TripsSampled)
            sample.Add(new RobotTask(names[robot], goals[robot], next.Value));
        goals[robot] = next.Value;
        return next;
    }

    /// <summary>The goals an hour of a fleet whose robots drove through each other, from a sample of the trips; null without one.</summary>
    public double? IdealGoalsPerHour() => sample.Count == 0 ? null : goals.Length * 3600 / sample.Average(SecondsAlone);

    private double SecondsAlone(RobotTask trip) =>
        planner.Plan([trip], new SearchOptions { Threads = 1 }).Robots[0].Waypoints[^1].Departure;

    private Pose? FreePlace(string robot) =>
        places.DrawFor([robot], random, goals.Concat(Stations).Select(goal => goal.Position)).Cast<Pose?>()
            .FirstOrDefault();
}

using MaCbs.Fleet;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>A dispatcher that gives each robot a new random goal as soon as it reaches one, at a place that no other robot is bound for.</summary>
/// <param name="seconds">How long it goes on.</param>
internal sealed class EndlessGoals(FleetPlanner planner, int seed, double seconds)
{
    private const int TripsSampled = 200;

    private readonly RandomPlaces places = new(planner);
    private readonly Random random = new(seed);
    private readonly List<RobotTask> sample = [];
    private Pose[] goals = [];

    public double Seconds => seconds;

    /// <summary>The starts and the first goals. It has fewer robots than were asked for if the floor is full.</summary>
    public Mission Begin(int robots)
    {
        List<Pose> starts = [.. places.Draw(random).Take(robots)];
        goals = [.. places.Draw(random).Take(starts.Count)];
        return new Mission([.. starts.Zip(goals).Select((trip, index) => new MissionRobot($"robot{index + 1}", trip.First, trip.Second, []))], []);
    }

    /// <summary>The next goal of a robot that has reached its last, or null if the time is up or no place is free.</summary>
    public Pose? Next(int robot, double time)
    {
        if (time >= seconds || places.Draw(random, goals.Select(goal => goal.Position)).Cast<Pose?>().FirstOrDefault() is not { } next)
            return null;
        if (sample.Count < TripsSampled)
            sample.Add(new RobotTask("alone", goals[robot], next));
        return goals[robot] = next;
    }

    /// <summary>The goals an hour of a fleet whose robots drove through each other, from a sample of the trips; null without one.</summary>
    public double? IdealGoalsPerHour() => sample.Count == 0 ? null
        : goals.Length * 3600 / sample.Average(trip => planner.Plan([trip], new SearchOptions { Threads = 1 }).Robots[0].Waypoints[^1].Departure);
}

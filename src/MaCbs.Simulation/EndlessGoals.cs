using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>
/// A dispatcher that gives each robot a new random goal as soon as it reaches one, at a place that no other robot is
/// bound for. With stations, every second goal is one of those, which all the robots share.
/// </summary>
/// <param name="seconds">How long it goes on.</param>
/// <param name="stationCount">0 for none.</param>
internal sealed class EndlessGoals(Building building, int seed, double seconds, int stationCount = 0)
{
    private const int TripsSampled = 200;

    private readonly BuildingPlaces places = new(building);
    private readonly Random random = new(seed);
    private readonly List<(string Robot, FloorPose From, FloorPose To)> sample = [];
    private FloorPose[] goals = [];
    private string[] names = [];
    private FloorPose[][] stationsOf = [];
    private Dictionary<string, List<string>> floorsOf = [];
    private double metresOfTrips;
    private int trips;

    public double Seconds => seconds;

    /// <summary>There are fewer than were asked for if the floor is full.</summary>
    public IReadOnlyList<FloorPose> Stations { get; private set; } = [];

    /// <summary>The starts and the first goals, of the site's robots first. It has fewer robots than were asked for if the floor is full.</summary>
    public Mission Begin(int robots)
    {
        var numbered = Enumerable.Range(1, 2 * robots).Select(number => $"robot{number}");
        names = [.. building.Site.Robots.Select(robot => robot.Name).Union(numbered).Take(robots)];
        var inTurn = Enumerable.Range(0, stationCount).Select(station => names[station % robots]);
        Stations = [.. places.DrawFor(inTurn, places.Served, random)];
        List<FloorPose> starts = [.. places.DrawFor(names, places.StartFloors, random)];
        names = names[..starts.Count];
        floorsOf = names.Zip(starts, (name, start) => (name, places.FloorsFrom(name, start.Floor))).ToDictionary();
        goals = [.. places.DrawFor(names, name => floorsOf[name], random, Stations.Select(station => station.Location))];
        stationsOf = Array.ConvertAll(names, name => Stations
            .Where(station => floorsOf[name].Contains(station.Floor) && places.Suits(name, station))
            .ToArray());
        var trips = goals.Select((goal, index) => new MissionRobot(names[index], starts[index].Pose, goal.Pose, [])
        {
            Floor = starts[index].Floor,
            GoalFloor = goal.Floor,
        });
        return new Mission([.. trips], []);
    }

    /// <summary>The next goal of a robot that has reached its last, or null if the time is up or no place is free.</summary>
    /// <remarks>A robot always leaves a station, so that those behind it are served.</remarks>
    public FloorPose? Next(int robot, double time)
    {
        var isAtStation = Stations.Contains(goals[robot]);
        if (time >= seconds && !isAtStation)
            return null;
        var stations = stationsOf[robot];
        var next = isAtStation || stations is [] ? FreePlace(names[robot]) : stations[random.Next(stations.Length)];
        if (next is null)
            return null;
        if (sample.Count < TripsSampled)
            sample.Add((names[robot], goals[robot], next.Value));
        metresOfTrips += MetresBetween(goals[robot], next.Value);
        trips++;
        goals[robot] = next.Value;
        return next;
    }

    /// <summary>The goals an hour of a fleet whose robots drove through each other, from a sample of the trips; null without one.</summary>
    /// <remarks>Each finds a lift open whenever it comes to one.</remarks>
    public double? IdealGoalsPerHour()
    {
        var journeys = new Journeys(building, new DrivingTimes());
        var mean = sample.Average(trip => SecondsAlone(trip.Robot, trip.From, trip.To, journeys));
        return goals.Length * 3600 / (mean * LengthOverSample());
    }

    private static double MetresBetween(FloorPose from, FloorPose to) => from.Pose.Position.DistanceTo(to.Pose.Position);

    /// <summary>How much longer all the trips are than those of the sample, which chance alone puts some per cent off.</summary>
    /// <remarks>Between floors a straight line says nothing.</remarks>
    private double LengthOverSample() => building.Floors.Count == 1 && trips > sample.Count
        ? metresOfTrips / trips / sample.Average(trip => MetresBetween(trip.From, trip.To))
        : 1;

    private double? SecondsAlone(string robot, FloorPose from, FloorPose to, Journeys journeys)
    {
        var planner = building[from.Floor];
        if (from.Floor == to.Floor)
        {
            var plan = planner.Plan([new RobotTask(robot, from.Pose, to.Pose)], new SearchOptions { Threads = 1 });
            return plan.Robots[0].Waypoints[^1].Departure;
        }
        var place = new SitePlace("", to.Pose, HasYaw: true, PlaceKind.Station) { Floor = to.Floor };
        return journeys.Find(planner.Terrains.Of(robot), from.Pose.Position, place, (_, _, arrival) => arrival)?.Seconds;
    }

    private FloorPose? FreePlace(string robot) =>
        places.DrawFor([robot], name => floorsOf[name], random, goals.Concat(Stations).Select(goal => goal.Location))
            .Cast<FloorPose?>()
            .FirstOrDefault();
}

using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>When and where one robot will be free, and how long its battery lasts. Times are seconds from now.</summary>
internal sealed class Outlook
{
    // For a robot that reports its charge, though its type states no battery.
    private static readonly Battery UsualBattery = new(4 * 3600, 3600);

    public Outlook(Candidate robot, Site site, TravelTimes travel, StationQueues queues)
    {
        Robot = robot;
        FreeIn = robot.Delay;
        End = robot.Position;
        foreach (var (index, stop) in robot.StopsAhead.Index())
        {
            if (stop.On(site) is not { } place)
                continue;
            var dwelt = index == 0 ? robot.Dwelt : null;
            var arrival = FreeIn + (dwelt is null ? travel.Between(robot.Terrain, End, place) : 0);
            var stay = Math.Max(0, StationQueues.StayAt(stop) - (dwelt ?? 0));
            queues.Book(place, arrival, stay);
            FreeIn = arrival + stay;
            End = place.Pose.Position;
        }
    }

    public Candidate Robot { get; }

    public double FreeIn { get; }

    public Point End { get; }

    public bool IsLoaded => Robot.StopsAhead.Count > 0;

    public Battery Battery => Robot.Terrain.Type.Battery ?? UsualBattery;

    /// <summary>Until only its reserve is left. Infinite for a robot that reports no charge.</summary>
    public double Endurance => Robot.Charge is { } charge ? ((charge - ChargePlan.Reserve) * Battery.Seconds) - ChargePlan.Changeover : double.PositiveInfinity;

    /// <summary>Whether a job has been denied it for want of charge.</summary>
    public bool IsShortOfCharge { get; set; }

    /// <summary>The duty that it has, or will take up after its job.</summary>
    public Duty? Intended => IsLoaded ? Robot.Next : Robot.Duty;
}

/// <summary>Forecasts the queues at stations, from the later stops of the jobs that are under way.</summary>
internal sealed class StationQueues
{
    private const double SecondsToChangeOver = 4;
    private const double SecondsOfOpenStop = 30;

    private readonly Dictionary<Point, List<(double Arrival, double Stay)>> visits = [];

    public static double StayAt(JobStop stop) => Math.Max(stop.Dwell, stop.NeedsConfirmation || stop.Actions is not [] ? SecondsOfOpenStop : 0);

    public void Book(SitePlace place, double arrival, double stay)
    {
        visits.TryAdd(place.Pose.Position, []);
        visits[place.Pose.Position].Add((arrival, stay));
        visits[place.Pose.Position].Sort();
    }

    /// <summary>The seconds that a robot which arrives then would wait for those before it.</summary>
    public double WaitAt(SitePlace place, double arrival)
    {
        if (!visits.TryGetValue(place.Pose.Position, out var queue))
            return 0;
        var free = 0.0;
        foreach (var visit in queue)
        {
            if (visit.Arrival <= arrival)
                free = Math.Max(free, visit.Arrival) + visit.Stay + SecondsToChangeOver;
        }
        return Math.Max(0, free - arrival);
    }
}

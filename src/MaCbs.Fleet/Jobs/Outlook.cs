using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>When and where one robot will be free, and how long its battery lasts. Times are seconds from now.</summary>
internal sealed class Outlook
{
    // A charge that has stopped rising may waver by this share.
    private const double Wavering = 0.01;

    public Outlook(Candidate robot, Site site, TravelTimes travel, StationQueues queues)
    {
        Robot = robot;
        FreeIn = robot.Delay;
        End = robot.Position;
        Origin = travel.OriginAt(robot.Terrain, robot.Start);
        StaysPut = robot.StaysPut;
        MostCharge = robot.Ceiling - Wavering ?? 1;
        Battery = (robot.Terrain.Type.Battery ?? Battery.Usual).FullAt(MostCharge);
        foreach (var (index, stop) in robot.StopsAhead.Index())
        {
            if (stop.On(site) is not { } place)
                continue;
            var dwelt = index == 0 ? robot.Dwelt : null;
            var arrival = FreeIn + (dwelt is null ? travel.Between(robot.Terrain, End, place) : 0);
            var stay = Math.Max(0, StationQueues.StayAt(stop) - (dwelt ?? 0));
            queues.Book(place, arrival, stay);
            FreeIn = arrival + stay;
            End = place.Location;
            Origin = travel.OriginAt(robot.Terrain, place);
        }
    }

    public Candidate Robot { get; }

    public double FreeIn { get; }

    public Location End { get; }

    /// <summary>What it can reach from <see cref="End"/>.</summary>
    public Origin Origin { get; }

    public bool IsLoaded => Robot.StopsAhead.Count > 0;

    /// <summary>With thresholds that its charge can really reach.</summary>
    public Battery Battery { get; }

    public double MostCharge { get; }

    /// <summary>Until only its reserve is left. Infinite for a robot that reports no charge.</summary>
    public double Endurance => EnduranceAt(Robot.Charge);

    public double MostEndurance => EnduranceAt(Robot.Charge is { } charge ? Math.Max(charge, MostCharge) : null);

    /// <summary>Whether a job has been denied it for want of charge.</summary>
    public bool IsShortOfCharge { get; set; }

    /// <summary>Whether it is left where it is, and not sent to park.</summary>
    public bool StaysPut { get; set; }

    /// <summary>The duty that it has, or will take up after its job.</summary>
    public Duty? Intended => IsLoaded ? Robot.Next : Robot.Duty;

    private double EnduranceAt(double? charge) =>
        ((charge - Battery.Reserve) * Battery.Seconds) - ChargePlan.Changeover ?? double.PositiveInfinity;
}

/// <summary>Forecasts the queues at stations, from the later stops of the jobs that are under way.</summary>
internal sealed class StationQueues
{
    private const double SecondsToChangeOver = 4;
    private const double SecondsOfOpenStop = 30;

    private readonly Dictionary<Location, List<(double Arrival, double Stay)>> visits = [];

    public static double StayAt(JobStop stop) => Math.Max(stop.Dwell, stop.NeedsConfirmation || stop.Actions is not [] ? SecondsOfOpenStop : 0);

    public void Book(SitePlace place, double arrival, double stay)
    {
        visits.TryAdd(place.Location, []);
        visits[place.Location].Add((arrival, stay));
        visits[place.Location].Sort();
    }

    /// <summary>The seconds that a robot which arrives then would wait for those before it.</summary>
    public double WaitAt(SitePlace place, double arrival)
    {
        if (!visits.TryGetValue(place.Location, out var queue))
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

using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>One robot's terms for one job.</summary>
/// <param name="Seconds">Until it would start, and those that it would queue for.</param>
/// <param name="ChargesFirst">Whether it has to charge before it can finish the job.</param>
/// <param name="Finish">The seconds until it would be done.</param>
internal readonly record struct Offer(Outlook Robot, double Seconds, bool ChargesFirst, double Finish);

/// <summary>Works out whether a robot can do a job, and at what cost.</summary>
internal sealed class JobPricing(
    WorkSnapshot work, TravelTimes travel, StationQueues queues, ChargePlan charging, GroupChoice groups)
{
    private const string TooLong = "it takes longer than a battery lasts";

    // The seconds that it is worth that a robot keeps its job, and by which its charge may then fall short.
    private const double Loyalty = 4;
    private const double ChargeSlack = ChargePlan.Changeover / 2;

    // A forecast of travel is only this exact, so a smaller gain is no reason to call back a robot that has set off.
    private const double ForecastError = 0.15;

    private readonly Dictionary<Outlook, SitePlace?> chargers = [];

    /// <inheritdoc cref="GroupChoice.PlacesOf"/>
    public SitePlace[] PlacesOf(Job job, Outlook outlook) => groups.PlacesOf(job, outlook);

    /// <summary>
    /// Why a robot cannot make a job's stops now and get away again, or null. It searches nothing anew.
    /// </summary>
    public string? ObstacleTo(Outlook outlook, Job job, SitePlace[] places)
    {
        var barred = places.Select(place => outlook.Robot.Barred.GetValueOrDefault(place.Location));
        var obstacle = travel.ObstacleAlong(outlook.Origin, places)
            ?? barred.FirstOrDefault(reason => reason is not null);
        if (obstacle is not null)
            return obstacle;
        if (travel.ObstacleToReturn(outlook.Origin, places[^1]) is { } trap)
            return $"it could not leave the last stop: {trap}";
        return job.Stops.Sum(StationQueues.StayAt) > outlook.MostEndurance ? TooLong : null;
    }

    /// <summary>Why no charging would let a robot finish a job, or null.</summary>
    public string? ShortfallOf(Outlook outlook, Job job, SitePlace[] places)
    {
        if (outlook.Robot.Charge is null)
            return null;
        var approach = charging.SecondsToCharger(outlook, places[0].Location);
        var driving = (approach ?? 0) + Legs(outlook.Robot.Terrain, places).Sum();
        var need = Need(outlook, driving, places[^1]) + job.Stops.Sum(StationQueues.StayAt);
        if (approach is null)
            return need > outlook.Endurance ? $"{outlook.Robot.Name} lacks the charge, and can reach no charger" : null;
        return need > outlook.MostEndurance ? TooLong : null;
    }

    /// <param name="robots">All of one type, and with no obstacle to the job.</param>
    public List<Offer> Offers(JobRecord record, List<Outlook> robots, bool mayChargeFirst)
    {
        var namesGroup = record.Job.Stops.Any(stop => stop.GroupOn(work.Site) is not []);
        var alike = robots.Chunk(namesGroup ? 1 : Math.Max(1, robots.Count));
        return [.. alike.SelectMany(some => Offers(record, PlacesOf(record.Job, some[0]), some, mayChargeFirst))];
    }

    private List<Offer> Offers(JobRecord record, SitePlace[] places, Outlook[] robots, bool mayChargeFirst)
    {
        List<Offer> offers = [];
        var legs = Legs(robots[0].Robot.Terrain, places);
        foreach (var outlook in robots.Where(outlook => record.Robot is null || !outlook.Robot.IsPending))
        {
            var isKept = outlook.Intended is JobDuty duty && duty.Job == record.Id;
            var start = outlook.FreeIn + travel.Between(outlook.Robot.Terrain, outlook.End, places[0]);
            var (waits, stays) = Stays(record.Job, places, legs, start);
            var doing = legs.Sum() + waits + stays;
            var need = outlook.Robot.Charge is null ? 0 : Need(outlook, start + legs.Sum(), places[^1]) + waits + stays;
            if (need <= outlook.Endurance + (isKept ? ChargeSlack : 0))
            {
                var queueing = work.Rule == AssignmentRule.Together ? waits : 0;
                var loyalty = isKept ? Loyalty + (outlook.IsLoaded ? 0 : ForecastError * start) : 0;
                offers.Add(new Offer(outlook, start + queueing - loyalty, ChargesFirst: false, start + doing));
                continue;
            }
            outlook.IsShortOfCharge = true;
            if (mayChargeFirst && StartAfterCharging(outlook, places, legs.Sum(), waits + stays) is { } later)
                offers.Add(new Offer(outlook, later, ChargesFirst: true, later + doing));
        }
        return offers;
    }

    private double? StartAfterCharging(Outlook outlook, SitePlace[] places, double driving, double standing)
    {
        if (!chargers.ContainsKey(outlook))
            chargers[outlook] = outlook.Robot.IsAvailable ? charging.ChargerOnOffer(outlook) : null;
        if (chargers[outlook] is not { } charger)
            return null;
        var terrain = outlook.Robot.Terrain;
        var approach = travel.Between(terrain, charger.Location, places[0]);
        var need = Need(outlook, approach + driving, places[^1]) + standing;
        if (need > outlook.MostEndurance)
            return null;
        var docked = outlook.FreeIn + travel.Between(terrain, outlook.End, charger);
        var lack = Math.Max(0, need - outlook.Endurance + docked) / outlook.Battery.Seconds;
        return docked + (lack * outlook.Battery.ChargeSeconds) + approach;
    }

    private double Need(Outlook outlook, double driving, SitePlace last) =>
        ChargePlan.Slowdown * (driving + (charging.SecondsToCharger(outlook, last.Location) ?? 0));

    /// <summary>The seconds to each stop from the one before it.</summary>
    private double[] Legs(Terrain terrain, SitePlace[] places) =>
        [.. places.Select((place, index) =>
            index == 0 ? 0 : travel.Between(terrain, places[index - 1].Location, place))];

    private (double Waits, double Stays) Stays(Job job, SitePlace[] places, double[] legs, double start)
    {
        var time = start;
        var waits = 0.0;
        var stays = 0.0;
        for (var stop = 0; stop < places.Length; stop++)
        {
            var wait = queues.WaitAt(places[stop], time + legs[stop]);
            var stay = StationQueues.StayAt(job.Stops[stop]);
            time += legs[stop] + wait + stay;
            waits += wait;
            stays += stay;
        }
        return (waits, stays);
    }
}

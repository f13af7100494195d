using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Chooses the place for each stop that names a group.</summary>
internal sealed class GroupChoice(WorkSnapshot work, TravelTimes travel, Allocation allocation)
{
    // What it costs in seconds, beside the stay, that another robot is at a place or bound for it.
    private const double SecondsPerRival = 30;

    // A smaller gain is no reason to turn a robot round.
    private const double Loyalty = 10;

    private const double SecondsIfKept = 1e5;

    private readonly Dictionary<string, HashSet<Candidate>> rivals = [];
    private readonly Dictionary<(string Group, string Robot, Location From, double Stay), SitePlace> forecasts = [];

    /// <summary>The work with a place for each group that a loaded robot has yet to go to.</summary>
    public WorkSnapshot Resolve() =>
        work.Site.GroupNames.Count == 0 ? work : work with { Robots = [.. work.Robots.Select(WithPlaces)] };

    /// <summary>The places that one robot would take for a job's stops, all of which the site must have.</summary>
    public SitePlace[] PlacesOf(Job job, Outlook outlook)
    {
        var places = new SitePlace[job.Stops.Count];
        for (var index = 0; index < places.Length; index++)
        {
            var stop = job.Stops[index];
            var from = index == 0 ? outlook.End : places[index - 1].Location;
            places[index] = Forecast(stop, outlook.Robot, outlook.Origin, from) ?? stop.On(work.Site)!;
        }
        return places;
    }

    /// <summary>Chooses the first stops of the jobs that now have a robot.</summary>
    public void ChooseFirstStops()
    {
        if (work.Site.GroupNames.Count == 0)
            return;
        var jobs = work.Jobs.ToDictionary(record => record.Id);
        foreach (var robot in work.Robots.Where(robot => robot.Begun is null))
        {
            if (allocation.Duties.GetValueOrDefault(robot.Name, robot.Duty) is JobDuty duty && jobs.TryGetValue(duty.Job, out var record))
                Choose(robot, record, 0);
        }
    }

    private Candidate WithPlaces(Candidate robot)
    {
        if (robot.Begun is not { } record)
            return robot;
        var isAtStop = robot.Dwelt is not null && robot.Detour is null;
        var next = record.StopsDone + (isAtStop ? 1 : 0);
        var stops = robot.StopsAhead.Select((stop, ahead) => record.StopsDone + ahead == next
            ? stop with { Place = Choose(robot, record, next) ?? stop.Place }
            : stop with { Place = Forecast(stop, robot, OriginOf(robot), robot.Position)?.Name ?? stop.Place });
        return robot with { StopsAhead = [.. stops] };
    }

    /// <summary>The place that a robot would choose as things stand, or null where the stop names no group.</summary>
    private SitePlace? Forecast(JobStop stop, Candidate robot, Origin origin, Location from)
    {
        if (stop.GroupOn(work.Site) is not [var first, ..] group)
            return null;
        var key = (stop.Place!, robot.Name, from, StationQueues.StayAt(stop));
        return forecasts.Remember(key, () =>
            group.Where(place => CanReach(robot, origin, place)).MinBy(place => SecondsTo(place, stop, robot, from)) ?? first);
    }

    /// <summary>Returns the name of the place, or null where the stop names no group.</summary>
    private string? Choose(Candidate robot, JobRecord record, int index)
    {
        var stop = record.Job.Stops[index];
        if (stop.GroupOn(work.Site) is not [var first, ..] group)
            return null;
        var before = record.Robot == robot.Name ? record.Chosen.GetValueOrDefault(index) : null;
        var origin = OriginOf(robot);
        var best = group.Where(place => CanReach(robot, origin, place)).MinBy(CostOf)
            ?? group.FirstOrDefault(place => place.Name == before, first);
        foreach (var place in group.Where(place => robot.Dwelt is null || !IsAt(robot, place)))
            RivalsAt(place).Remove(robot);
        RivalsAt(best).Add(robot);
        allocation.Choices.Add(new PlaceChoice(record.Id, robot.Name, index, best.Name));
        return best.Name;

        double CostOf(SitePlace place) =>
            SecondsTo(place, stop, robot, robot.Position) - (place.Name == before ? Loyalty : 0);
    }

    private double SecondsTo(SitePlace place, JobStop stop, Candidate robot, Location from) =>
        travel.Between(robot.Terrain, from, place)
        + (RivalsAt(place).Count(rival => rival.Name != robot.Name) * (SecondsPerRival + StationQueues.StayAt(stop)))
        + (IsKept(place) ? SecondsIfKept : 0);

    private static bool IsAt(Candidate robot, SitePlace place) =>
        robot.Destination.DistanceTo(place.Location) < robot.Terrain.Type.HalfWidth;

    private bool IsKept(SitePlace place) => RivalsAt(place).Any(robot => robot.KeepsItsPlace);

    private HashSet<Candidate> RivalsAt(SitePlace place) => rivals.Remember(place.Name, () => new HashSet<Candidate>(
        work.Robots.Where(robot => IsAt(robot, place) || IsBoundFor(robot, place)), ReferenceEqualityComparer.Instance));

    /// <summary>Whether it will go there once it has left the stop at which it stands.</summary>
    private static bool IsBoundFor(Candidate robot, SitePlace place) =>
        robot is { Dwelt: not null, StopsAhead: [_, var next, ..] } && next.Place == place.Name;

    private Origin OriginOf(Candidate robot) => travel.OriginAt(robot.Terrain, robot.Start);

    private bool CanReach(Candidate robot, Origin origin, SitePlace place) => !robot.Barred.ContainsKey(place.Location)
        && (travel.ObstacleTo(origin, place) ?? travel.ObstacleToReturn(origin, place)) is null;
}

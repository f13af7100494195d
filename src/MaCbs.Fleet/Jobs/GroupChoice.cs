using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Chooses the place for each stop that names a group, so that the rest of a round sees only places.</summary>
internal sealed class GroupChoice(WorkSnapshot work, TravelTimes travel, Allocation allocation)
{
    // What it costs in seconds, beside the stay, that another robot is at a place or bound for it.
    private const double SecondsPerRival = 30;

    // A smaller gain is no reason to turn a robot round.
    private const double Loyalty = 10;

    private const double SecondsIfKept = 1e5;

    private readonly Dictionary<string, HashSet<Candidate>> rivals = [];
    private readonly Dictionary<(string Group, string? Robot, string? Type), string> standIns = [];

    /// <summary>The work with a place for each group: the best for a loaded robot's next stop, and else one that will do.</summary>
    public WorkSnapshot Resolve() => work.Site.GroupNames.Count == 0
        ? work
        : work with { Robots = [.. work.Robots.Select(WithPlaces)], Jobs = [.. work.Jobs.Select(WithPlaces)] };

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
            : WithStandIn(stop, record.Job with { Robot = robot.Name }));
        return robot with { StopsAhead = [.. stops] };
    }

    private JobRecord WithPlaces(JobRecord record) => record.Job.Stops.Any(stop => stop.GroupOn(work.Site) is not [])
        ? record with { Job = record.Job with { Stops = [.. record.Job.Stops.Select(stop => WithStandIn(stop, record.Job))] } }
        : record;

    private JobStop WithStandIn(JobStop stop, Job job)
    {
        if (stop.GroupOn(work.Site) is not [var first, ..] group)
            return stop;
        var key = (stop.Place!, job.Robot, job.Type);
        if (standIns.GetValueOrDefault(key) is { } known)
            return stop with { Place = known };
        var crew = work.Robots.Where(robot => job.IsOpenTo(robot.Name, robot.Terrain.Type));
        var usable = group.Where(place => !IsKept(place) && crew.Any(robot => CanReach(robot, place)));
        var name = usable.FirstOrDefault(first).Name;
        standIns[key] = name;
        return stop with { Place = name };
    }

    /// <summary>Returns the name of the place, or null where the stop names no group.</summary>
    private string? Choose(Candidate robot, JobRecord record, int index)
    {
        var stop = record.Job.Stops[index];
        if (stop.GroupOn(work.Site) is not [var first, ..] group)
            return null;
        var before = record.Robot == robot.Name ? record.Chosen.GetValueOrDefault(index) : null;
        var best = group.Where(place => CanReach(robot, place)).MinBy(SecondsTo)
            ?? group.FirstOrDefault(place => place.Name == before, first);
        foreach (var place in group.Where(place => robot.Dwelt is null || !IsAt(robot, place)))
            RivalsAt(place).Remove(robot);
        RivalsAt(best).Add(robot);
        allocation.Choices.Add(new PlaceChoice(record.Id, robot.Name, index, best.Name));
        return best.Name;

        double SecondsTo(SitePlace place) => travel.Between(robot.Terrain, robot.Position, place)
            + (RivalsAt(place).Count(rival => rival.Name != robot.Name) * (SecondsPerRival + StationQueues.StayAt(stop)))
            + (IsKept(place) ? SecondsIfKept : 0)
            - (place.Name == before ? Loyalty : 0);
    }

    private static bool IsAt(Candidate robot, SitePlace place) =>
        robot.Destination.DistanceTo(place.Location) < robot.Terrain.Type.HalfWidth;

    private bool IsKept(SitePlace place) => RivalsAt(place).Any(robot => robot.KeepsItsPlace);

    private HashSet<Candidate> RivalsAt(SitePlace place)
    {
        if (rivals.GetValueOrDefault(place.Name) is { } known)
            return known;
        var bound = work.Robots.Where(robot => IsAt(robot, place) || IsBoundFor(robot, place));
        var found = new HashSet<Candidate>(bound, ReferenceEqualityComparer.Instance);
        rivals[place.Name] = found;
        return found;
    }

    /// <summary>Whether it will go there once it has left the stop at which it stands.</summary>
    private static bool IsBoundFor(Candidate robot, SitePlace place) =>
        robot is { Dwelt: not null, StopsAhead: [_, var next, ..] } && next.Place == place.Name;

    private bool CanReach(Candidate robot, SitePlace place)
    {
        var origin = travel.OriginAt(robot.Terrain, robot.Start);
        return !robot.Barred.ContainsKey(place.Location)
            && (travel.ObstacleTo(origin, place) ?? travel.ObstacleToReturn(origin, place)) is null;
    }
}

using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Jobs;

/// <summary>Matches robots to jobs, so that the seconds until they start, and those that they will queue for, are fewest in sum.</summary>
internal sealed class JobMatcher(
    WorkSnapshot work, List<Outlook> fleet, JobPricing pricing, ChargePlan charging, Allocation allocation)
{
    // A robot that is free within so many seconds is counted on.
    private const double Horizon = 60;

    // What it is worth in seconds that a job has waited one second.
    private const double Ageing = 0.1;

    // Far more than any trip, so that each step of priority outweighs all distances.
    private const double WorthOfRank = 1e6;

    // The seconds of a job that outranks another count so many times, which gives it the robot that can start soonest.
    private const double Haste = 4;
    // A job that could still be on time is urgent for so many seconds before it could not.
    private const double SecondsOfUrgency = 600;

    // What each second by which it is nearer to that moment is worth, in seconds of driving.
    private const double Urgency = 0.2;

    // A trip takes about so many times its forecast, which knows of no traffic.
    private const double Slowdown = 1.2;

    private const int SpareJobs = 50;

    private readonly Dictionary<(string? Robot, string? Type), Crew> crews = [];
    private readonly HashSet<string> settled = [];
    private readonly Occupants occupants = new(fleet);

    public void Match()
    {
        foreach (var job in work.Jobs.Select(record => record.Job).DistinctBy(job => (job.Robot, job.Type)))
            crews[(job.Robot, job.Type)] = new Crew(job, fleet);
        if (work.IsTurnOfOldest)
            allocation.Favourite = OldestThatCanBeDone()?.Id;
        var outOfHand = fleet.Where(outlook => !outlook.Robot.IsAvailable).Select(outlook => outlook.Robot.Name);
        var keepers = outOfHand.ToHashSet();
        settled.UnionWith(work.Jobs.Where(record => keepers.Contains(record.Robot ?? "")).Select(record => record.Id));

        var unserved = Assign(fleet.FindAll(IsFree), mayChargeFirst: true);
        if (unserved is not [])
            Assign(unserved, mayChargeFirst: false);
    }

    private static int[] InTurn(List<Outlook> robots, List<JobRecord> jobs, List<Pairing> pairings)
    {
        int[] columns = [.. robots.Select(outlook => jobs.FindIndex(record => record.Robot == outlook.Robot.Name))];
        var byColumn = pairings.OrderBy(pairing => pairing.Row).ToLookup(pairing => pairing.Column);
        foreach (var column in Enumerable.Range(0, jobs.Count).Except(columns).ToList())
        {
            var idle = byColumn[column].Where(pairing => columns[pairing.Row] == Matching.None && pairing.Gain > 0).ToList();
            if (idle is not [])
                columns[idle.MaxBy(pairing => pairing.Gain).Row] = column;
        }
        return columns;
    }

    private bool IsFree(Outlook outlook) =>
        outlook.Robot is { Unfitness: null } and ({ IsAvailable: true } or { IsPending: true })
        && !allocation.Duties.ContainsKey(outlook.Robot.Name)
        && outlook.FreeIn <= Horizon
        && (!outlook.IsLoaded || work.Rule == AssignmentRule.Together);

    /// <summary>Returns the robots that were to charge for a job, and for which no charger was left.</summary>
    private List<Outlook> Assign(List<Outlook> robots, bool mayChargeFirst)
    {
        var rows = robots.Index().ToDictionary(each => each.Item, each => each.Index);
        var shortlist = Shortlist(rows, mayChargeFirst);
        var jobs = shortlist.ConvertAll(entry => entry.Record);
        var ranks = jobs.Select(Precedence).Distinct().Order().ToList();
        List<Pairing> pairings = [];
        foreach (var (column, (record, offers)) in shortlist.Index())
        {
            var rank = ranks.IndexOf(Precedence(record));
            var worth = (WorthOfRank * (1 + rank)) + (Ageing * Math.Clamp(work.Time - record.ReadyAt, 0, 3600));
            var urgency = Urgency * Math.Max(0, SecondsOfUrgency - offers.Max(offer => SlackOf(record, offer)));
            foreach (var offer in offers)
            {
                var punctuality = SlackOf(record, offer) >= 0 ? urgency : 0;
                var gain = worth + punctuality - (offer.Seconds * (rank > 0 ? Haste : 1));
                pairings.Add(new Pairing(rows[offer.Robot], column, gain));
            }
        }
        var columns = work.Rule == AssignmentRule.Together
            ? Matching.OfGreatestGain(robots.Count, jobs.Count, pairings)
            : InTurn(robots, jobs, pairings);
        var pairs = robots.Zip(columns).Where(pair => pair.Second != Matching.None);
        List<Outlook> unserved = [];
        foreach (var (outlook, column) in pairs.OrderByDescending(pair => Precedence(jobs[pair.Second])))
        {
            var chargesFirst = shortlist[column].Offers.Find(offer => offer.Robot == outlook).ChargesFirst;
            if (!Give(outlook, jobs[column], chargesFirst))
                unserved.Add(outlook);
        }
        return unserved;
    }

    private bool Give(Outlook outlook, JobRecord record, bool chargesFirst)
    {
        var name = outlook.Robot.Name;
        if (chargesFirst)
        {
            var isSent = charging.SendForJob(outlook);
            if (!isSent)
                return false;
            allocation.Obstacles[record.Id] = new Obstacle($"{name} charges first, so that it can finish it");
        }
        else if (outlook.Robot.IsAvailable)
        {
            allocation.Duties[name] = new JobDuty(record.Id);
        }
        settled.Add(record.Id);
        return true;
    }

    private long Precedence(JobRecord record) => record.Id == allocation.Favourite ? long.MaxValue : record.Priority;

    /// <summary>The seconds by which a job would be early. One that is late anyway must not make others late too.</summary>
    private double SlackOf(JobRecord record, Offer offer) =>
        record.Due - work.Time - (Slowdown * offer.Finish) ?? double.PositiveInfinity;

    private double UrgentAt(JobRecord record) =>
        record.Due - work.Time is > 0 and < SecondsOfUrgency ? record.Due!.Value : double.PositiveInfinity;

    private JobRecord? OldestThatCanBeDone() => work.Jobs
        .Where(record => work.Time - record.ReadyAt > Seniority.SecondsToBeOverdue)
        .OrderBy(record => record.Number)
        .FirstOrDefault(
            record => TeamsFor(record.Job).Teams is [_, ..] teams && ShortfallOf(record.Job, teams) is null);

    /// <summary>
    /// The jobs that have a robot, and the first that each team can do. A job with no offer takes up no room.
    /// </summary>
    private List<(JobRecord Record, List<Offer> Offers)> Shortlist(Dictionary<Outlook, int> robots, bool mayChargeFirst)
    {
        List<Team> all = [.. crews.Values.SelectMany(crew => crew.Teams)];
        var free = all.ToDictionary(team => team, team => team.Members.FindAll(robots.ContainsKey));
        var room = all.ToDictionary(team => team, team => free[team] is [] ? 0 : (2 * team.Members.Count) + SpareJobs);
        var bidding = new Bidding(work.Site, pricing, mayChargeFirst);
        List<(JobRecord, List<Offer>)> shortlist = [];
        var waiting = work.Jobs.Where(record => !settled.Contains(record.Id));
        foreach (var record in waiting.OrderByDescending(Precedence).ThenBy(UrgentAt).ThenBy(record => record.Number))
        {
            var (teams, obstacle) = TeamsFor(record.Job);
            if (obstacle is not null)
                allocation.Obstacles[record.Id] = obstacle;
            if (obstacle is not null || (record.Robot is null && teams.TrueForAll(team => room[team] <= 0)))
                continue;
            var occupant = occupants.On(pricing.PlacesOf(record.Job, teams[0].Strongest)).FirstOrDefault();
            List<Offer> offers = [];
            foreach (var team in teams)
            {
                var bidders = occupant is null ? free[team] : free[team].FindAll(outlook => outlook == occupant);
                var theirs = bidding.Offers(record, bidders);
                offers.AddRange(theirs);
                room[team] -= theirs is [] ? 0 : 1;
            }
            if (offers is not [])
                shortlist.Add((record, offers));
            else if (ShortfallOf(record.Job, teams) is { } shortfall)
                allocation.Obstacles[record.Id] = Explain(record.Job, shortfall);
            else if (teams.Exists(team => free[team].Exists(outlook => outlook.IsShortOfCharge)))
                allocation.Obstacles[record.Id] = new Obstacle("no free robot has the charge to finish it");
        }
        return shortlist;
    }

    private Crew CrewFor(Job job) => crews[(job.Robot, job.Type)];

    private Obstacle Explain(Job job, string? obstacle) => CrewFor(job).Explain(obstacle, allocation.ObstacleOf);

    /// <summary>The teams that can make a job's stops, or else why none can.</summary>
    private (List<Team> Teams, Obstacle? Obstacle) TeamsFor(Job job)
    {
        if (job.Stops.FirstOrDefault(stop => stop.On(work.Site) is null) is { } lost)
            return ([], new Obstacle(lost.MissingWords));
        var crew = CrewFor(job);
        var verdicts =
            crew.Teams.ConvertAll(team => (Team: team, Obstacle: pricing.ObstacleTo(team.Strongest, job, PlacesOf(team))));
        List<Team> teams = [.. verdicts.Where(each => each.Obstacle is null).Select(each => each.Team)];
        if (teams is [var first, ..])
            return OccupantAgainst(teams, PlacesOf(first)) is { } occupant ? ([], Explain(job, occupant)) : (teams, null);
        var telling = verdicts.OrderByDescending(each => IsAdmitted(each.Team)).Select(each => each.Obstacle);
        return ([], Explain(job, telling.FirstOrDefault()));

        SitePlace[] PlacesOf(Team team) => pricing.PlacesOf(job, team.Strongest);

        bool IsAdmitted(Team team) =>
            Array.TrueForAll(PlacesOf(team), place => place.Admits(team.Strongest.Robot.Terrain.Type.Name));
    }

    /// <summary>
    /// A robot that keeps its place on one of a job's stops bars the job, unless it can do it itself.
    /// </summary>
    private string? OccupantAgainst(List<Team> teams, SitePlace[] places)
    {
        var standing = occupants.On(places);
        if (standing is [] || (standing is [var only] && teams.Exists(team => team.Members.Contains(only))))
            return null;
        return $"{standing[^1].Robot.Name} stands on one of its stops";
    }

    /// <summary>Null if the charge of one of the teams can be made to last.</summary>
    private string? ShortfallOf(Job job, List<Team> teams)
    {
        var shortfalls =
            teams.ConvertAll(team => pricing.ShortfallOf(team.Strongest, job, pricing.PlacesOf(job, team.Strongest)));
        return shortfalls.Contains(null) ? null : shortfalls[0];
    }
}

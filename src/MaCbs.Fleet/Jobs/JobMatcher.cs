using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Matches robots to jobs, so that the seconds until they start, and those that they will queue for, are fewest in sum.</summary>
internal sealed class JobMatcher(WorkSnapshot work, TravelTimes travel, StationQueues queues, ChargePlan charging, Allocation allocation)
{
    // A robot that is free within so many seconds is counted on.
    private const double Horizon = 60;

    // What it is worth in seconds that a robot keeps its job, and that a job has waited one second.
    private const double Loyalty = 4;
    private const double Ageing = 0.1;

    // Far more than any trip, so that each step of priority outweighs all distances.
    private const double WorthOfRank = 1e6;

    // The seconds of a job that outranks another count so many times, which gives it the robot that can start soonest.
    private const double Haste = 4;
    private const int SpareJobs = 50;

    public void Match(List<Outlook> free)
    {
        var robots = free.FindAll(outlook => outlook.FreeIn <= Horizon && (!outlook.IsLoaded || work.Rule == AssignmentRule.Together));
        foreach (var robot in robots.Select(outlook => outlook.Robot).Where(robot => robot is { Charge: null, Terrain.Type.Battery: not null }))
            allocation.Remarks[robot.Name] = "it takes no job until it reports its charge on battery_state";
        robots.RemoveAll(outlook => outlook.Robot is { Charge: null, Terrain.Type.Battery: not null });
        var jobs = Shortlist(robots);
        var ranks = jobs.Select(Precedence).Distinct().Order().ToList();
        var gains = new double[robots.Count, jobs.Count];
        foreach (var (column, record) in jobs.Index())
            Price(record, ranks.IndexOf(Precedence(record)), robots, (row, gain) => gains[row, column] = gain);
        var columns = work.Rule == AssignmentRule.Together ? Matching.OfGreatestGain(gains) : InTurn(robots, jobs, gains);
        foreach (var (outlook, column) in robots.Zip(columns).Where(pair => pair.Second != Matching.None))
            allocation.Duties[outlook.Robot.Name] = new JobDuty(jobs[column].Id);
    }

    private static int[] InTurn(List<Outlook> robots, List<JobRecord> jobs, double[,] gains)
    {
        int[] columns = [.. robots.Select(outlook => jobs.FindIndex(record => record.Robot == outlook.Robot.Name))];
        foreach (var column in Enumerable.Range(0, jobs.Count).Except(columns).ToList())
        {
            var idle = Enumerable.Range(0, robots.Count).Where(row => columns[row] == Matching.None && gains[row, column] > 0).ToList();
            if (idle is not [])
                columns[idle.MaxBy(row => gains[row, column])] = column;
        }
        return columns;
    }

    private long Precedence(JobRecord record) => record.Id == work.Favourite ? long.MaxValue : record.Job.Priority;

    /// <summary>The jobs that have a robot, and the first of those that wait for each kind of robot.</summary>
    private List<JobRecord> Shortlist(List<Outlook> robots)
    {
        var offered = robots.Select(outlook => outlook.Robot.Name).ToHashSet();
        var kept = work.Robots.Where(robot => !offered.Contains(robot.Name) && !allocation.Duties.ContainsKey(robot.Name) && !robot.IsAvailable);
        var outOfHand = kept.Select(robot => robot.Name).ToHashSet();
        List<JobRecord> shortlist = [];
        foreach (var kind in work.Jobs.GroupBy(record => (record.Job.Robot, record.Job.Type)))
        {
            var job = kind.First().Job;
            List<Candidate> able = [.. work.Robots.Where(robot => job.IsOpenTo(robot.Name, robot.Terrain.Type))];
            List<Terrain> terrains = [.. able.Select(robot => robot.Terrain).Distinct()];
            var room = (2 * able.Count) + (job.Robot is null ? SpareJobs : 0);
            foreach (var record in kind.OrderByDescending(Precedence).ThenBy(record => record.Number))
            {
                if (record.Robot is null ? room <= 0 && able is not [] : outOfHand.Contains(record.Robot))
                    continue;
                if (ObstacleTo(record.Job, able, terrains) is { } obstacle)
                {
                    allocation.Obstacles[record.Id] = obstacle;
                    continue;
                }
                shortlist.Add(record);
                room--;
            }
        }
        return shortlist;
    }

    private string? ObstacleTo(Job job, List<Candidate> able, List<Terrain> terrains)
    {
        if (able is [])
            return job.Robot is not null ? $"{job.Robot} is not in the fleet, or has sent no pose" : "no robot that may do it has sent a pose";
        if (job.Stops.FirstOrDefault(stop => stop.On(work.Site) is null) is { } lost)
            return $"the site no longer has the place '{lost.Place}'";
        var places = PlacesOf(job);
        var byType = terrains.ToDictionary(terrain => terrain, terrain => ObstacleOn(terrain, places));
        return able.TrueForAll(robot => Obstacle(robot) is not null) ? $"no robot can do it: {Obstacle(able[0])}" : null;

        string? Obstacle(Candidate robot) => byType[robot.Terrain] ?? BarTo(robot, places);
    }

    private SitePlace[] PlacesOf(Job job) => [.. job.Stops.Select(stop => stop.On(work.Site)!)];

    private static string? BarTo(Candidate robot, SitePlace[] places) => robot.Barred.Count == 0
        ? null
        : places.Select(place => robot.Barred.GetValueOrDefault(place.Pose.Position)).FirstOrDefault(reason => reason is not null);

    private string? ObstacleOn(Terrain terrain, SitePlace[] places) => places
        .Select((place, index) => travel.ObstacleTo(terrain, index == 0 ? null : places[index - 1], place))
        .FirstOrDefault(obstacle => obstacle is not null);

    /// <summary>Works out what it is worth that each robot does a job. One that cannot is left out.</summary>
    private void Price(JobRecord record, int rank, List<Outlook> robots, Action<int, double> offer)
    {
        var job = record.Job;
        var places = PlacesOf(job);
        Dictionary<Terrain, double[]?> legs = [];
        var isShortOfCharge = false;
        var isOffered = false;
        foreach (var (row, outlook) in robots.Index())
        {
            var robot = outlook.Robot;
            if (!job.IsOpenTo(robot.Name, robot.Terrain.Type) || BarTo(robot, places) is not null)
                continue;
            if (!legs.ContainsKey(robot.Terrain))
                legs[robot.Terrain] = ObstacleOn(robot.Terrain, places) is null ? Legs(robot.Terrain, places) : null;
            if (legs[robot.Terrain] is not { } onward)
                continue;
            var start = outlook.FreeIn + travel.Between(robot.Terrain, outlook.End, places[0]);
            var (waits, stays) = Stays(job, places, onward, start);
            if (robot.Charge is not null && Need(robot, start + onward.Sum(), places[^1]) + waits + stays > outlook.Endurance)
            {
                outlook.IsShortOfCharge = true;
                isShortOfCharge = true;
                continue;
            }
            var seconds = start + (work.Rule == AssignmentRule.Together ? waits : 0) - (outlook.Intended == new JobDuty(job.Id) ? Loyalty : 0);
            offer(row, (WorthOfRank * (1 + rank)) + (Ageing * Math.Clamp(work.Time - record.Submitted, 0, 3600)) - (seconds * (rank > 0 ? Haste : 1)));
            isOffered = true;
        }
        if (isShortOfCharge && !isOffered)
            allocation.Obstacles[record.Id] = "no free robot has the charge to finish it";
    }

    private double Need(Candidate robot, double driving, SitePlace last) =>
        ChargePlan.Slowdown * (driving + charging.SecondsToCharger(robot, last.Pose.Position));

    /// <summary>The seconds to each stop from the one before it.</summary>
    private double[] Legs(Terrain terrain, SitePlace[] places) =>
        [.. places.Select((place, index) => index == 0 ? 0 : travel.Between(terrain, places[index - 1].Pose.Position, place))];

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

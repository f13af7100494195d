using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Missions;

/// <summary>Reads a mission from YAML.</summary>
internal static class MissionFile
{
    private const double LongestSeconds = 1e7;

    /// <summary>The mission. <paramref name="warn"/> hears of keys that mean nothing to us.</summary>
    /// <exception cref="InputException">The file cannot be read or is wrong.</exception>
    public static Mission Read(string path, Action<string> warn, Site? site = null, bool hasOtherJobs = false)
    {
        site ??= Site.Empty;
        var keys = YamlReader.ReadFile(path).AsMapping("a mission", "'robots:' with a list of robots");
        var list = keys.Required("robots", "the mission");
        var jobs = keys.Optional("jobs")?.AsList("jobs", "a list, with '- ' before each job");
        var robots = new List<MissionRobot>();
        var lineOfName = new Dictionary<string, long>();
        foreach (var node in list.AsList("robots", "a list, with '- ' before each robot"))
        {
            if (robots.Count == Search.MapfSolver.MaxAgents)
                throw node.Place.Fault($"a fleet may have at most {Search.MapfSolver.MaxAgents} robots");
            var robot = ReadRobot(node, site, needsGoal: jobs is null && !hasOtherJobs, warn);
            if (!lineOfName.TryAdd(robot.Name, node.Place.Line))
                throw node.Place.Fault($"two robots are named {Wording.Quote(robot.Name)}; the first is on line {lineOfName[robot.Name]}");
            robots.Add(robot);
        }
        if (robots.Count == 0)
            throw list.Place.Fault("the mission has no robots");

        var events = keys.Optional("events")?.AsList("events", "a list, with '- ' before each event") ?? [];
        WarnOfOtherKeys(keys, ["robots", "events", "jobs"], warn);
        var happenings = events.SelectMany(node => ReadEvents(node, lineOfName.Keys, site, warn)).Concat(ReadJobs(jobs ?? [], lineOfName.Keys, site));
        return new Mission(robots, [.. happenings.OrderBy(each => each.Time)]);
    }

    private static List<JobArrival> ReadJobs(IReadOnlyList<YamlNode> nodes, IReadOnlyCollection<string> robots, Site site)
    {
        var jobs = new JobList();
        foreach (var node in nodes)
        {
            var job = JobReader.Read(node, "time");
            if (JobCheck.FindFault(job, site, robots) is { } fault)
                throw node.Place.Fault(fault + (site.Places is [] && job.Stops.Any(stop => stop.Place is not null) ? "; give a site file with --site" : ""));
            if ((job.Due ?? job.NotBefore) > LongestSeconds)
                throw node.Place.Fault($"a job's due and not_before must be from 0 to {LongestSeconds} s after the start");
            var time = ((YamlMapping)node).Optional("time")?.AsWithin("a job's time", 0, LongestSeconds, "s") ?? 0;
            jobs.Add(new JobArrival(time, job), node.Place);
        }
        return jobs.InOrder();
    }

    private static MissionRobot ReadRobot(YamlNode node, Site site, bool needsGoal, Action<string> warn)
    {
        var keys = node.AsMapping("a robot", "{name: ..., start: [x, y, yaw], goal: [x, y, yaw]}");
        var nameNode = keys.Required("name", "a robot");
        var name = nameNode.AsText("a robot's name", "text");
        if (name.Any(char.IsControl))
            throw nameNode.Mismatch("a robot's name", "one line of printable text");
        var nextGoals = keys.Optional("next_goals")?.AsList($"{name}: next_goals", "a list of poses") ?? [];
        var robot = new MissionRobot(
            name,
            keys.Required("start", name).AsPose($"{name}: start"),
            (needsGoal ? keys.Required("goal", name) : keys.Optional("goal"))?.AsPose($"{name}: goal"),
            [.. nextGoals.Select(goal => goal.AsPose($"{name}: each of next_goals"))])
        {
            Floor = keys.Optional("floor")?.AsFloor(name, FloorNames.Of(site))
                ?? site.FloorOf(name)
                ?? FloorNames.Only(node.Place, name, FloorNames.Of(site)),
            Charge = keys.Optional("charge")?.AsNumber($"{name}: charge", "a share from 0 to 1", charge => charge is >= 0 and <= 1) ?? 1,
        };
        WarnOfOtherKeys(keys, ["name", "start", "goal", "next_goals", "charge", "floor", "goal_floor"], warn);
        if (keys.Optional("goal_floor") is not { } goalFloor)
            return robot;
        return robot.Goals.Any()
            ? robot with { GoalFloor = goalFloor.AsFloor($"{name}'s goal", FloorNames.Of(site)) }
            : throw goalFloor.Place.Fault($"{name} has a goal_floor, but no goal");
    }

    private static IEnumerable<MissionEvent> ReadEvents(YamlNode node, Dictionary<string, long>.KeyCollection robots, Site site, Action<string> warn)
    {
        static double Seconds(YamlNode value, string what) =>
            value.AsNumber(what, $"seconds, from 0 to {LongestSeconds}", seconds => seconds is >= 0 and <= LongestSeconds);

        var keys = node.AsMapping("an event", "{time: ..., robot: ..., stall: ...} or {time: ..., robot: ..., goal: ...}");
        var time = Seconds(keys.Required("time", "an event"), "an event's time");
        if (keys.Optional("zone") is { } zone && keys.Optional("robot") is null)
        {
            WarnOfOtherKeys(keys, ["time", "zone", "closed"], warn);
            yield return new ZoneEvent(time, ZoneName(zone, site), keys.Required("closed", "an event of a zone").AsFlag("closed"));
            yield break;
        }
        if (keys.Optional("lift") is { } lift && keys.Optional("robot") is null)
        {
            WarnOfOtherKeys(keys, ["time", "lift", "in_service"], warn);
            var isInService = keys.Required("in_service", "an event of a lift").AsFlag("in_service");
            yield return new LiftEvent(time, LiftName(lift, site), isInService);
            yield break;
        }
        var robotNode = keys.Required("robot", "an event");
        var robot = robotNode.AsText("an event's robot", "a name");
        if (!robots.Contains(robot))
            throw robotNode.Place.Fault($"the mission has no robot {Wording.Quote(robot)}{Wording.Suggestion(robot, robots)}");
        WarnOfOtherKeys(keys, ["time", "robot", "stall", "goal", "floor"], warn);

        var (stall, goal) = (keys.Optional("stall"), keys.Optional("goal"));
        if (stall is null && goal is null)
            throw node.Place.Fault("an event needs a 'stall' or a 'goal'");
        var floor = keys.Optional("floor");
        if (floor is not null && goal is not YamlSequence)
            throw floor.Place.Fault("an event's 'floor' goes only with a 'goal' that is a pose");
        if (stall is not null)
            yield return new StallEvent(time, robot, Seconds(stall, "stall"));
        if (goal is not null)
            yield return ReadGoal(new GoalEvent(time, robot, default), goal, floor, site);
    }

    /// <summary>A goal is a pose, or the name of a place.</summary>
    private static GoalEvent ReadGoal(GoalEvent blank, YamlNode goal, YamlNode? floor, Site site)
    {
        const string What = "an event's goal";
        if (goal is not YamlScalar { IsNull: false } name || site.Places is [])
            return blank with { Goal = goal.AsPose(What), Floor = floor?.AsFloor(What, FloorNames.Of(site)) };
        var place = site.FindPlace(name.Text.Trim()) ?? throw goal.Place.Fault(site.NoPlace(name.Text));
        return blank with { Goal = place.Pose, Floor = place.Floor, Place = place };
    }

    private static string LiftName(YamlNode node, Site site)
    {
        var name = node.AsText("an event's lift", "a name");
        var names = site.Lifts.Select(lift => lift.Name).ToList();
        var advice = names is [] ? "; give a site file that has it, with --site" : Wording.Suggestion(name, names);
        return names.Contains(name) ? name : throw node.Place.Fault($"there is no lift {Wording.Quote(name)}{advice}");
    }

    private static string ZoneName(YamlNode node, Site site)
    {
        var name = node.AsText("an event's zone", "a name");
        var advice = site.Zones is [] ? "; give a site file that has it, with --site" : Wording.Suggestion(name, site.Zones.Select(zone => zone.Name));
        return site.FindZone(name)?.Name ?? throw node.Place.Fault($"there is no zone {Wording.Quote(name)}{advice}");
    }

    private static void WarnOfOtherKeys(YamlMapping keys, string[] known, Action<string> warn)
    {
        foreach (var (key, _) in keys.Entries.Where(entry => !known.Contains(entry.Key.Text)))
            warn($"{key.Place}: ignoring the unknown key {Wording.Quote(key.Text)}{Wording.Suggestion(key.Text, known)}");
    }
}

using MaCbs.Search;

namespace MaCbs.Fleet.Coordination;

/// <summary>
/// Runs a fleet: it takes goals and poses, asks for searches, and releases waypoints as robots are seen to move.
/// A released part is its robot's alone and is never taken back, so the fleet stops safely whenever the orders do.
/// </summary>
/// <remarks>
/// It has no clock and no thread. Its owner feeds it, then sends <see cref="TakeChangedOrders"/>, and runs whatever
/// <see cref="TakeRequest"/> returns. Robot names are taken as given.
/// </remarks>
internal sealed class Coordinator
{
    private readonly OrderedDictionary<string, TrackedRobot> robots = [];
    private readonly Dictionary<string, RobotOrder> sent = [];
    private ReleaseRule release;
    private FleetPlanner? planner;
    private FleetPlanner? plannerOfRoutes;
    private PlanRequest? running;
    private bool needsSearch;
    private bool isRunningStale;
    private long goalCount;
    private long revision;

    /// <param name="firstRevision">Below every revision of this coordinator's, and above those of any before it.</param>
    public Coordinator(long firstRevision = 0) => (revision, release) = (firstRevision, new ReleaseRule(new FleetOptions(), robots));

    public SearchResult? LastSearch { get; private set; }

    /// <summary>Whether nothing will happen until there is a new goal or map.</summary>
    public bool IsSettled => running is null && !needsSearch && robots.Values.All(robot =>
        robot.IsAtEndOfRoute && robot.Goal is null or { WasReached: true } or { IsGivenUp: true });

    public bool IsSearching => running is not null;

    public IEnumerable<RobotReport> Reports => robots.Values.Select(ReportOf);

    /// <summary>Plans with this map and these options from now on. Routes under way are planned again.</summary>
    public void UsePlanner(FleetPlanner newPlanner)
    {
        (planner, release) = (newPlanner, new ReleaseRule(newPlanner.Options, robots));
        needsSearch |= robots.Values.Any(robot => robot.Goal is { WasReached: false, IsGivenUp: false });
    }

    public void Join(string robot) => robots.TryAdd(robot, new TrackedRobot(robot));

    /// <summary>Takes a robot's pose, which must be finite and in the map frame.</summary>
    public void Observe(string name, Pose pose)
    {
        var robot = Robot(name);
        var (wasUnseen, wasUnderWay) = (robot.Pose is null, !robot.IsAtEndOfRoute);
        robot.See(pose, release.Tolerance);
        // Routes that were planned without a robot do not keep clear of it.
        if (wasUnseen)
            DistrustRoutes();
        else if (wasUnderWay && robot.IsAtEndOfRoute)
            needsSearch |= robots.Values.Any(other => other.Goal is { Rejection: not null, IsGivenUp: false });
    }

    /// <summary>Takes a user's word for where a robot that reports no poses now stands. Its old route is over.</summary>
    public void Place(string name, Pose pose)
    {
        Robot(name).Restart(pose);
        DistrustRoutes();
    }

    /// <summary>Replaces a robot's goal. It waits for the map and for the robot's pose where they are missing.</summary>
    public void SetGoal(string robot, Pose goal) => (Robot(robot).Goal, needsSearch) = (new Goal(goal, ++goalCount), true);

    /// <summary>Drops a robot's goal, so that it stops at the end of its released part. False where it had none left to reach.</summary>
    public bool Cancel(string name)
    {
        if (robots.GetValueOrDefault(name) is not { Goal.WasReached: false } robot)
            return false;
        (robot.Goal, needsSearch) = (null, true);
        return true;
    }

    /// <summary>The search that is due, or null. No other is asked for, and nothing is released, until it is completed.</summary>
    public PlanRequest? TakeRequest()
    {
        if (!needsSearch || running is not null || planner is null)
            return null;
        needsSearch = isRunningStale = false;
        var seen = robots.Values.Where(robot => robot.Pose is not null).OrderBy(robot => LiveGoal(robot)?.Number ?? 0).ToList();
        if (seen.All(robot => robot.IsAtEndOfRoute && LiveGoal(robot) is null or { WasReached: true }))
            return null;
        return running = new PlanRequest(planner, [.. seen.Select(robot => robot.Task(LiveGoal(robot)?.Pose, release.Tolerance))], [.. seen.Select(LiveGoal)]);
    }

    /// <summary>The search that these goals would start. It changes nothing, and its result is not to be completed.</summary>
    /// <exception cref="ArgumentException">The map or a robot's pose is missing.</exception>
    public PlanRequest Preview(IReadOnlyList<AskedGoal> goals)
    {
        var named = goals.Select(asked => asked.Robot).ToHashSet();
        var others = robots.Values.Where(robot => robot.Pose is not null && !named.Contains(robot.Name));
        RobotTask[] tasks = [.. others.Select(robot => robot.Task(LiveGoal(robot)?.Pose, release.Tolerance)), .. goals.Select(asked =>
            asked.Start is { } start ? new RobotTask(asked.Robot, start, asked.Goal)
            : robots.GetValueOrDefault(asked.Robot) is { Pose: not null } robot ? robot.Task(asked.Goal, release.Tolerance)
            : throw new ArgumentException($"{asked.Robot}: its pose is not known; give a start"))];
        return new PlanRequest(planner ?? throw new ArgumentException("there is no map yet"), tasks, []);
    }

    /// <summary>Takes the result of the running search. <paramref name="now"/> is the clock's seconds.</summary>
    public void Complete(FleetPlan plan, double now)
    {
        var request = running ?? throw new InvalidOperationException("no search is running");
        (running, LastSearch) = (null, plan.Search);
        if (isRunningStale)
            return;
        var wasAtRest = robots.Values.All(robot => robot.IsAtEndOfRoute);
        var results = request.Goals.Zip(plan.Robots).ToList();
        // A new goal must not cost another robot the route that it has.
        var loss = results.Find(result => result.First is { HasRoute: true, WasReached: false } && result.Second.Rejection is not null).Second;
        if (loss is not null && request.Planner == plannerOfRoutes)
        {
            foreach (var (goal, result) in results.Where(result => result.First is { HasRoute: false }))
                goal!.Rejection = result.Rejection ?? $"serving it now would strand {loss.Name}: {loss.Rejection}";
            return;
        }

        plannerOfRoutes = request.Planner;
        revision++;
        var isFinal = wasAtRest && plan.Robots.All(robot => robot.Waypoints.Count == 1);
        foreach (var ((goal, result), task) in results.Zip(request.Tasks))
        {
            if (goal is { WasReached: false })
                (goal.HasRoute, goal.Rejection, goal.IsGivenUp) = (result.Rejection is null, result.Rejection, isFinal && result.Rejection is not null);
            robots[task.Name].Follow(new RobotOrder(task.Name, revision, now, result.Waypoints, 1 + task.Released.Count), release.Tolerance);
        }
    }

    /// <summary>Ends the running search without a result. The routes stay as they are, and the search is asked for again.</summary>
    public void Abandon() => (running, needsSearch) = (null, true);

    /// <summary>Releases what can be released, and returns the orders that changed since the last call.</summary>
    public List<RobotOrder> TakeChangedOrders()
    {
        var changed = new List<RobotOrder>();
        foreach (var robot in robots.Values.Where(robot => robot.Order is not null))
        {
            // A search starts from the ends of the released parts, so they stay put from when it is due until it is done.
            if (running is null && !needsSearch)
                robot.Order = release.Extend(robot);
            if (robot.Order!.Supersedes(sent.GetValueOrDefault(robot.Name)))
                changed.Add(sent[robot.Name] = robot.Order);
        }
        return changed;
    }

    public RobotReport ReportOf(string robot) => ReportOf(robots[robot]);

    private static Goal? LiveGoal(TrackedRobot robot) => robot.Goal is { IsGivenUp: false } goal ? goal : null;

    private void DistrustRoutes() => (plannerOfRoutes, needsSearch, isRunningStale) = (null, true, running is not null);

    private TrackedRobot Robot(string name)
    {
        if (!robots.TryGetValue(name, out var robot))
            robots[name] = robot = new TrackedRobot(name);
        return robot;
    }

    private RobotReport ReportOf(TrackedRobot robot)
    {
        string[] awaited = robot is { IsAtEndOfReleasedPart: true, IsAtEndOfRoute: false } ? [.. release.Awaited(robot.Order!).Distinct()] : [];
        var (state, reason) = robot.Goal switch
        {
            { Rejection: { } rejection } => (RobotState.Rejected, rejection),
            { HasRoute: false } => (RobotState.Pending, Missing(robot)),
            _ when awaited.Length > 0 => (RobotState.Waiting, $"waiting for {string.Join(", ", awaited)} to pass"),
            _ when !robot.IsAtEndOfRoute => (RobotState.Driving, robot.Goal is { WasReached: false } ? "" : "making way, or coming to a stop"),
            null => (RobotState.Idle, ""),
            { WasReached: true } => (RobotState.Arrived, ""),
            _ => (RobotState.Driving, ""),
        };
        return new RobotReport(robot.Name, state, reason, awaited, robot.Goal?.Pose, robot.Pose);
    }

    private string Missing(TrackedRobot robot) => (planner, robot.Pose) switch
    {
        (null, null) => "waiting for the map and for the robot's pose",
        (null, _) => "waiting for the map",
        (_, null) => "waiting for the robot's pose",
        _ => "searching",
    };
}

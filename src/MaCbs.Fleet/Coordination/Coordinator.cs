using MaCbs.Fleet.Replanning;
using MaCbs.Search;

namespace MaCbs.Fleet.Coordination;

/// <summary>
/// Runs a fleet: it takes goals and poses, asks for updates of the routes, and releases waypoints as robots are seen to move.
/// A released part is its robot's alone and is never taken back, so the fleet stops safely whenever the orders do.
/// </summary>
/// <remarks>
/// It has no clock and no thread. Its owner calls <see cref="Tick"/> and feeds it, then sends <see cref="TakeChangedOrders"/>, and runs
/// whatever <see cref="TakeRequest"/> returns. Robot names are taken as given.
/// </remarks>
internal sealed class Coordinator
{
    // While a robot is held, ways round it are sought this often.
    private const double SecondsBetweenDetours = 5;

    private readonly OrderedDictionary<string, TrackedRobot> robots = [];
    private readonly Outbox outbox;
    private ReleaseRule release;
    private FleetPlanner? planner;
    private FleetPlanner? plannerOfRoutes;
    private Running? running;
    private long goalCount;
    private int updateCount;
    private double clock;
    private double detourDueAt;

    // Seconds that never run back, unlike the owner's clock.
    private double now;

    // Counts the robots that came, went or were moved. Nothing is released until an update has taken account of all.
    private (long Known, long Planned) upsets;

    /// <param name="firstRevision">Below every revision of this coordinator's, and above those of any before it.</param>
    public Coordinator(long firstRevision = 0) => (outbox, release) = (new Outbox(firstRevision), new ReleaseRule(new FleetOptions(), robots));

    public Timeouts Timeouts { get; set; } = new();

    public FleetPlanner? Planner => planner;

    public SearchResult? LastSearch { get; private set; }

    /// <summary>Whether nothing will happen until there is a new goal or map.</summary>
    public bool IsSettled => running is null && robots.Values.All(robot => robot.IsAtEndOfRoute && robot.Goal is null or { WasReached: true } or { IsGivenUp: true });

    public bool IsSearching => running is not null;

    public IEnumerable<RobotReport> Reports => robots.Values.Select(ReportOf);

    public IReadOnlyList<RobotView> Views => [.. robots.Values.Select(robot => new RobotView(ReportOf(robot), robot.Order, robot.Reached))];

    public IReadOnlyList<RobotMemo> Memos => [.. robots.Values.Select(robot => robot.Memo)];

    private bool AreRoutesInDoubt => upsets.Known != upsets.Planned || planner != plannerOfRoutes;

    /// <summary>Takes the clock's seconds. A clock that stands or jumps back times nothing out.</summary>
    public void Tick(double seconds)
    {
        // The first reading, and a leap, say nothing of how long the robots have been quiet.
        (now, clock) = (now + Math.Clamp(seconds - clock, 0, Timeouts.Pose / 2), seconds);
        foreach (var robot in robots.Values)
        {
            if (robot.IsAtEndOfReleasedPart)
                robot.Vigil.NoteNothingToDrive(now);
            robot.Trouble = robot.IsPlaced ? robot.Vigil.Trouble(now, Timeouts) : null;
            // A follower that has been off its route drives again only on a new revision.
            if (robot.Trouble is not null && robot.Vigil.IsSeenOnRoute(now, Timeouts) && now - robot.NudgedAt > Timeouts.Stall)
            {
                outbox.Reissue(robot.Name);
                robot.NudgedAt = now;
            }
        }
    }

    /// <summary>Plans with this map and these options from now on. The routes that it cuts are planned again.</summary>
    public void UsePlanner(FleetPlanner newPlanner) => (planner, release) = (newPlanner, new ReleaseRule(newPlanner.Options, robots));

    public void Join(string robot) => Robot(robot);

    /// <summary>Forgets a robot, and frees its space. False where it is unknown.</summary>
    public bool Leave(string robot)
    {
        outbox.Forget(robot);
        upsets.Known += robots.ContainsKey(robot) ? 1 : 0;
        return robots.Remove(robot);
    }

    /// <summary>Takes what an earlier planner knew. The robot keeps its space until it is seen to leave it, and its goal is resumed.</summary>
    public void Restore(RobotMemo memo)
    {
        Waypoint[] space = [.. memo.Space.Select(point => new Waypoint(new Pose(point.X, point.Y), 0, 0, []))];
        Upset(Robot(memo.Robot), space.Length == 0 ? null : new RobotOrder(memo.Robot, 0, clock, space, space.Length));
        if (memo.Goal is { } goal)
            SetGoal(memo.Robot, goal);
    }

    /// <summary>Takes a robot's pose, which must be fresh, finite and in the map frame.</summary>
    public void Observe(string name, Pose pose)
    {
        var robot = Robot(name);
        var wasPlaced = robot.IsPlaced;
        robot.Vigil.See(pose, now, planner?.Options.Motion.MaxSpeed ?? double.PositiveInfinity);
        robot.Track(release.Tolerance);
        if (!wasPlaced || robot.Vigil.HasSettledAstray)
            Upset(robot, null);
    }

    /// <summary>Takes a user's word for where a robot that reports no poses now stands. Its old route is over.</summary>
    public void Place(string name, Pose pose)
    {
        Robot(name).Vigil.State(pose);
        Upset(robots[name], null);
    }

    /// <summary>Replaces a robot's goal, unless it is the same. It waits for the map and for the robot's pose where they are missing.</summary>
    public void SetGoal(string name, Pose goal)
    {
        if (Robot(name) is var robot && !(robot.Goal is { IsLive: true } present && present.Pose == goal))
            (robot.Goal, robot.MustStop) = (new Goal(goal, ++goalCount), false);
    }

    /// <summary>Drops a robot's goal, so that it stops as soon as it is in nobody's way. False where it had none left to reach.</summary>
    public bool Cancel(string name)
    {
        if (robots.GetValueOrDefault(name) is not { Goal.WasReached: false } robot)
            return false;
        (robot.Goal, robot.MustStop) = (null, true);
        return true;
    }

    /// <summary>The update that is due, or null. No other is asked for, and nothing is released, until it is completed.</summary>
    public PlanRequest? TakeRequest()
    {
        if (running is not null || planner is null || !IsUpdateDue())
            return null;
        List<TrackedRobot> placed = [.. robots.Values.Where(robot => robot.IsPlaced).OrderBy(robot => robot.Goal?.Number ?? 0)];
        var request = new PlanRequest(planner, placed.ConvertAll(TaskOf), AreRoutesInDoubt, ++updateCount);
        running = new Running(request, placed.ConvertAll(robot => (robot, robot.Goal)), upsets.Known, goalCount);
        detourDueAt = robots.Values.Any(robot => robot.Trouble is not null) ? now + SecondsBetweenDetours : now;
        return request;
    }

    /// <summary>The fleet as it would be with these goals. It changes nothing, and is not to be completed.</summary>
    /// <exception cref="ArgumentException">The map or a robot's pose is missing.</exception>
    public PlanRequest Preview(IReadOnlyList<AskedGoal> goals)
    {
        var named = goals.Select(asked => asked.Robot).ToHashSet();
        RunningTask[] tasks = [.. robots.Values.Where(robot => robot.IsPlaced && !named.Contains(robot.Name)).Select(TaskOf), .. goals.Select(asked =>
            asked.Start is { } start ? new RunningTask(new RobotTask(asked.Robot, start, asked.Goal), [], Need.Goal)
            : robots.GetValueOrDefault(asked.Robot) is { IsPlaced: true } robot ? robot.Task(asked.Goal, Need.Goal)
            : throw new ArgumentException($"{asked.Robot}: its pose is not known; give a start"))];
        return new PlanRequest(planner ?? throw new ArgumentException("there is no map yet"), tasks);
    }

    /// <summary>Takes the result of the running update.</summary>
    public void Complete(FleetUpdate update)
    {
        var (request, members, upsetsKnown, goalsKnown) = running ?? throw new InvalidOperationException("no update is running");
        (running, LastSearch) = (null, update.Search ?? LastSearch);
        if (upsetsKnown != upsets.Known)
            return;
        (plannerOfRoutes, upsets.Planned) = (request.Planner, upsetsKnown);
        foreach (var ((robot, goal), (task, _, need), (waypoints, refusal)) in members.Zip(request.Tasks, update.Routes))
        {
            // A goal that came meanwhile may be about to free what a fleet at rest was blocking.
            if (goal is { IsLive: true } && (need == Need.Goal || refusal is not null || waypoints[^1].Pose == goal.Pose))
                goal.Settle(refusal is { IsFinal: true } && goalsKnown != goalCount ? refusal with { IsFinal = false } : refusal, now);
            robot.MustStop &= need != Need.Stop;
            robot.Follow(new RobotOrder(robot.Name, 0, clock, waypoints, 1 + task.Released.Count), release.Tolerance);
        }
        outbox.Renew([.. members.Zip(request.Tasks, (member, task) => (member.Robot.Order!, task.Passed))]);
    }

    /// <summary>Ends the running update without a result. The routes stay as they are, and the update is asked for again.</summary>
    public void Abandon() => running = null;

    /// <summary>Releases what can be released, and returns the orders that changed since the last call.</summary>
    public List<RobotOrder> TakeChangedOrders()
    {
        List<TrackedRobot> strays = [.. robots.Values.Where(robot => robot.Stray is not null)];
        var changed = new List<RobotOrder>();
        foreach (var robot in robots.Values)
        {
            // A robot that was restored and not yet seen is told nothing. It still has the order that it needs.
            if (robot is not { Order: not null, Vigil.Pose: not null })
                continue;
            // An update starts from the ends of the released parts, so they stay put until it is done.
            if (running is null && !AreRoutesInDoubt && robot is { Trouble: null, MustStop: false } && robot.Goal is not { NeedsRoute: true, Refusal: null })
                robot.Order = release.Extend(robot, strays);
            if (outbox.TakeIfChanged(robot.Order) is { } order)
                changed.Add(order);
        }
        return changed;
    }

    public bool HasRoute(string robot) => robots[robot].Goal is { HasRoute: true };

    public RobotReport ReportOf(string robot) => ReportOf(robots[robot]);

    private TrackedRobot Robot(string name)
    {
        if (!robots.TryGetValue(name, out var robot))
            robots[name] = robot = new TrackedRobot(name);
        return robot;
    }

    private void Upset(TrackedRobot robot, RobotOrder? order)
    {
        robot.Follow(order, release.Tolerance);
        outbox.Forget(robot.Name);
        if (robot.Goal is { IsLive: true } goal)
            robot.Goal = new Goal(goal.Pose, goal.Number);
        upsets.Known++;
    }

    private bool IsUpdateDue()
    {
        var (isAsked, isAnyHeld, isAnyUnderWay) = (false, false, false);
        foreach (var robot in robots.Values)
        {
            isAsked |= robot.IsPlaced && (robot.MustStop || IsDue(robot.Goal));
            isAnyHeld |= robot.Trouble is not null && (!robot.IsAtEndOfRoute || robot.Stray is not null);
            isAnyUnderWay |= !robot.IsAtEndOfRoute && robot.Trouble is null;
        }
        return isAsked || (isAnyUnderWay && isAnyHeld && now >= detourDueAt) || (AreRoutesInDoubt && robots.Values.Any(robot => !robot.IsAtEndOfRoute));
    }

    private bool IsDue(Goal? goal) => goal is { NeedsRoute: true } && goal.DueAt <= now;

    // A goal that is taken goes into every update, so that it is first in line when the place comes free, or can be swapped for.
    private Need NeedOf(TrackedRobot robot) =>
        robot.MustStop ? Need.Stop : IsDue(robot.Goal) || robot.Goal is { NeedsRoute: true, Refusal.IsTaken: true } ? Need.Goal : Need.Nothing;

    private RunningTask TaskOf(TrackedRobot robot) => robot.Task(robot.Goal is { IsLive: true } ? robot.Goal.Pose : null, NeedOf(robot));

    private RobotReport ReportOf(TrackedRobot robot) => new Reporter(robots, release, hasMap: planner is not null).Of(robot);

    /// <summary>An update in progress, and how things stood when it was asked for.</summary>
    private sealed record Running(PlanRequest Request, List<(TrackedRobot Robot, Goal? Goal)> Members, long Upsets, long Goals);
}

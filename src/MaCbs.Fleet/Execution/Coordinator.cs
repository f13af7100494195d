using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Execution;

/// <summary>
/// Runs a fleet: it takes goals and poses, asks for rounds of planning, and releases waypoints as robots are seen to move.
/// A released part is its robot's alone until it is seen to have left it or to stand, so the fleet stops safely whenever
/// the orders do.
/// </summary>
/// <remarks>
/// It has no clock and no thread: the fleet's loop steps it. Robot names are taken as given.
/// </remarks>
internal sealed class Coordinator
{
    private readonly OrderedDictionary<string, TrackedRobot> robots = [];
    private readonly Dictionary<string, bool> switched = [];
    private readonly Outbox outbox;
    private readonly PlanningRounds rounds;
    private Routes routes = new(new FleetOptions().Footprint);
    private long goalCount;
    private double clock;
    private double now;

    /// <param name="firstRevision">Below every revision of this coordinator's, and above all earlier ones.</param>
    public Coordinator(long firstRevision = 0)
    {
        outbox = new Outbox(firstRevision);
        rounds = new PlanningRounds(robots);
    }

    /// <summary>Seconds that never run back, unlike the owner's clock.</summary>
    public double Now => now;

    /// <summary>To read from. Only the coordinator changes them.</summary>
    public IReadOnlyDictionary<string, TrackedRobot> Robots => robots;

    public Timeouts Timeouts { get; set; } = new();

    public QueueOrder QueueOrder { get; set; }

    public LiveTechniques Techniques { get; set; } = LiveTechniques.All;

    /// <summary>Set while a restart would not know what is released. Every robot is then held.</summary>
    public bool IsStorageDown { get; set; }

    public FleetPlanner? Planner { get; private set; }

    /// <summary>The zones that have been opened or closed, whatever the site says of them. True is closed.</summary>
    public IReadOnlyDictionary<string, bool> SwitchedZones => switched;

    public IReadOnlySet<string> ClosedZones { get; private set; } = ZoneRules.NoZones;

    public IEnumerable<ZoneReport> ZoneReports => ZoneReport.Of(Planner?.Site.Zones ?? [], ClosedZones, [.. Placed], NewReporter());

    /// <inheritdoc cref="PlanningRounds.LastSearch"/>
    public SearchReport? LastSearch => rounds.LastSearch;

    public GoalsServed GoalsServed => rounds.GoalsServed;

    /// <summary>Whether nothing will happen until there is a new goal or map.</summary>
    public bool IsSettled => ProgressWatch.IsSettled(robots.Values, ClosedZones, now);

    public bool IsSearching => rounds.IsRunning;

    /// <summary>Names the robots that have goals and get nowhere. Null while there are none.</summary>
    public string? Standstill => Planner is null ? null : ProgressWatch.Check(robots.Values, now);

    public IEnumerable<RobotReport> Reports => robots.Values.Select(NewReporter().Of);

    public IReadOnlyList<RobotView> Views =>
        [.. robots.Values.Zip(Reports, (robot, report) => new RobotView(report, robot.Order, robot.Reached - robot.OrderOffset, robot.Model.Type))];

    public IReadOnlyList<RobotMemo> Memos => [.. robots.Values.Select(robot => robot.Memo)];

    private IEnumerable<TrackedRobot> Placed => robots.Values.Where(robot => robot.IsBooked);

    /// <summary>Takes the clock's seconds. A clock that stands or jumps back times nothing out.</summary>
    public void Tick(double seconds)
    {
        // The first reading, and a leap, say nothing of how long the robots have been quiet.
        now += Math.Clamp(seconds - clock, 0, Timeouts.Pose / 2);
        clock = seconds;
        foreach (var robot in robots.Values)
        {
            // A robot that could not stop before a closed zone may stall before it, or come to another.
            if (robot is { IsBooked: true, Hazard: null })
                robot.Warn(Braking.FromZones(robot, ClosedZones, now));
            robot.Tick(now, Timeouts);
            robot.ReviewHold(now, Timeouts, IsStorageDown);

            // A follower that has been off its route drives again only on a new revision.
            if (robot.Hold is not null && robot.Monitor.IsSeenOnRoute(now, Timeouts))
                outbox.Nudge(robot, now, Timeouts.Stall);
        }
    }

    /// <summary>Plans with this map and these options from now on. The routes that it cuts are planned again.</summary>
    public void UsePlanner(FleetPlanner planner)
    {
        var keepsRoutes = Planner?.HasSameRulesAs(planner) == true;
        var before = Planner?.Terrains;
        Planner = planner;
        rounds.ForgetPlanner();
        foreach (var robot in robots.Values)
            robot.UseTerrain(planner.Terrains.Of(robot.Name));
        if (!keepsRoutes)
        {
            routes = new Routes(planner.Options.Footprint);
            routes.Adopt([.. Placed], now);
        }
        foreach (var robot in Placed.Where(robot => (robot.Order?.Type ?? robot.Model.Type with { Name = "" }) != robot.Model.Type))
            outbox.Reissue(robot);
        foreach (var robot in Placed.Where(robot => robot.Hazard is not { IsSolid: true }))
            robot.Warn(Braking.FromTerrain(robot, before?.Of(robot.Name), now));
        ApplyZones();
    }

    /// <summary>Opens or closes a zone, now or once a site has it. A robot that cannot stop before it drives through.</summary>
    public void SetZone(string zone, bool isClosed)
    {
        switched[zone] = isClosed;
        if (Planner is not null && ClosedZones.Contains(zone) != isClosed)
            ApplyZones();
    }

    public void Join(string robot) => Robot(robot);

    /// <summary>Forgets a robot, and frees its space. False where it is unknown.</summary>
    public bool Leave(string name)
    {
        if (!robots.TryGetValue(name, out var robot))
            return false;
        robots.Remove(name);
        routes.Remove(robot);
        outbox.Remove(robot);
        rounds.AskForRound();
        return true;
    }

    /// <summary>Takes what an earlier planner knew. The robot keeps its space until it is seen to leave it, and its goal is resumed.</summary>
    public void Restore(RobotMemo memo)
    {
        var robot = Robot(memo.Robot);
        if (memo.Space.Count > 0)
            routes.Restore(robot, memo, now);
        if (memo.Goal is not { } pose)
            return;
        goalCount++;
        var goal = new Goal(pose, goalCount, now) { IsSuspended = memo.Stage == GoalStage.Suspended };
        if (memo.Stage == GoalStage.Reached)
            goal.NoteReached(now);
        robot.TakeGoal(goal, now);
        if (goal.IsSuspended)
            Brake(memo.Robot, HazardCause.OldRoute);
    }

    /// <summary>Makes a robot stop as soon as it may, and then give up the rest of its released part.</summary>
    public void Brake(string name, HazardCause cause)
    {
        if (robots[name] is { IsBooked: true, IsAtEndOfReleasedPart: false } robot)
            robot.Warn(new Hazard(cause, now));
    }

    /// <summary>Takes a robot's pose, which must be fresh, finite and in the map frame.</summary>
    /// <param name="word">What a bridge sent with it, or null if the robot reports for itself.</param>
    public void Observe(string name, Pose pose, VehicleWord? word = null)
    {
        var robot = Robot(name);
        robot.Monitor.See(pose, now, robot.Terrain?.Type.Motion.MaxSpeed ?? double.PositiveInfinity, word);
        if (robot.IsBooked)
            routes.Track(robot, now);
        if (!robot.IsBooked || robot.Monitor.HasSettledAstray)
            routes.InvalidateRoute(robot, now);
        else if (Braking.HasStopped(robot, now))
            routes.EndRoute(robot, now);
    }

    /// <summary>Takes a user's word for where a robot that reports no poses now stands. Its old route is over.</summary>
    public void Place(string name, Pose pose)
    {
        var robot = Robot(name);
        robot.Monitor.State(pose);
        routes.InvalidateRoute(robot, now);
    }

    /// <summary>Replaces a robot's goal, unless it is the same. It waits for the map and for the robot's pose where they are missing.</summary>
    public void SetGoal(string name, Pose goal, Errand? errand = null)
    {
        var robot = Robot(name);
        if (robot.Goal is { IsLive: true } present && present.Pose == goal && present.Errand == errand)
            return;
        goalCount++;
        robot.TakeGoal(new Goal(goal, goalCount, now, errand), now);
    }

    /// <summary>Drops a user's goal, so that its robot stops as soon as it is in nobody's way. False where it had none.</summary>
    public bool Cancel(string name)
    {
        if (robots.GetValueOrDefault(name) is not { Goal: { Errand: null } } robot)
            return false;
        robot.DropGoal(now);
        return true;
    }

    /// <summary>Drops a robot's errand, whether or not it has got there.</summary>
    public void EndErrand(string name)
    {
        if (robots.GetValueOrDefault(name) is { Goal.Errand: not null } robot)
            robot.DropGoal(now);
    }

    /// <summary>Releases nothing more to a robot, and makes it brake for a pause, until the cause is <see cref="HoldCause.None"/>.</summary>
    public void Hold(string name, HoldCause cause)
    {
        var robot = Robot(name);
        if ((robot.ImposedHold?.Cause ?? HoldCause.None) == cause)
            return;
        robot.Impose(cause, now);
        robot.ReviewHold(now, Timeouts, IsStorageDown);
    }

    /// <summary>The round of planning that is due, or null. No other is asked for until it is completed.</summary>
    public PlanRequest? TakeRequest()
    {
        if (Planner is not { } planner || !rounds.IsDue(ClosedZones, now))
            return null;
        return rounds.Begin(routes, () => new LivePlanner(planner.Terrains, Techniques), QueueOrder, ClosedZones, now);
    }

    /// <summary>The fleet as it would be with these goals. It changes nothing.</summary>
    /// <exception cref="ArgumentException">The map or a robot's pose is missing.</exception>
    public PreviewRequest Preview(IReadOnlyList<AskedGoal> goals) =>
        new(Planner ?? throw new ArgumentException("there is no map yet"), Placed, goals, ClosedZones);

    /// <summary>Takes the result of the running round. A change that the fleet has overtaken is dropped.</summary>
    public void Complete(FleetUpdate update) => rounds.Complete(update, routes, ClosedZones, now);

    /// <summary>Ends the running round without a result. The routes stay as they are, and the round is asked for again.</summary>
    public void Abandon() => rounds.Abandon();

    /// <summary>Releases what can be released. <see cref="Memos"/> then cover it, and no order shows it yet.</summary>
    /// <returns>Where each robot's released part ended before, for <see cref="TakeBack"/>.</returns>
    public List<(TrackedRobot Robot, int LastReleased)> Release()
    {
        List<TrackedRobot> placed = Planner is null ? [] : [.. Placed];
        var before = placed.ConvertAll(robot => (robot, robot.LastReleased));
        routes.Extend(placed, ClosedZones, now);
        return before;
    }

    /// <summary>Undoes a <see cref="Release"/>. No orders may have been taken since.</summary>
    public void TakeBack(List<(TrackedRobot Robot, int LastReleased)> before)
    {
        foreach (var (robot, lastReleased) in before)
            routes.Withhold(robot, lastReleased);
    }

    /// <summary>The orders that have changed since the last call. It releases nothing.</summary>
    public List<RobotOrder> TakeChangedOrders()
    {
        // A robot that was restored and not yet seen is told nothing. It still has the order that it needs.
        var told = Placed.Where(robot => robot is { Monitor.Pose: not null } and not { NeedsRoute: true, Order: null });
        return Planner is null ? [] : outbox.TakeChanged([.. told], now, clock);
    }

    /// <summary>Whether the robot's goal has been given a route, to the goal itself or to the queue for it.</summary>
    public bool HasRoute(string name) => robots[name] is { Goal.IsInForce: true, IsBooked: true, NeedsRoute: false };

    /// <summary>Whether the robot itself is heard, and not only a bridge that has lost it.</summary>
    public bool IsSpeaking(string name) => robots[name].Monitor is { Word: not { Fault: not null } } monitor && monitor.IsHeard(now, Timeouts);

    public RobotReport ReportOf(string name) => NewReporter().Of(robots[name]);

    private void ApplyZones()
    {
        var closed = Planner!.Site.Zones.Where(zone => switched.GetValueOrDefault(zone.Name, zone.IsClosed)).Select(zone => zone.Name).ToHashSet();
        if (!ClosedZones.SetEquals(closed))
        {
            ClosedZones = closed;
            rounds.AskForRound();
        }
        routes.FitTo(Placed, ClosedZones);
        foreach (var robot in Placed.Where(robot => robot.Hazard is null))
            robot.Warn(Braking.FromZones(robot, ClosedZones, now));
    }

    private Reporter NewReporter() => new(robots, routes.Release, hasMap: Planner is not null);

    private TrackedRobot Robot(string name)
    {
        if (robots.TryGetValue(name, out var robot))
            return robot;
        robot = new TrackedRobot(name, Planner?.Terrains.Of(name), now);
        robots[name] = robot;
        return robot;
    }
}

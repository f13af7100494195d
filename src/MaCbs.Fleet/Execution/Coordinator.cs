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
/// It has no clock and no thread. Its owner calls <see cref="Tick"/> and feeds it, then sends
/// <see cref="TakeChangedOrders"/>, and runs whatever <see cref="TakeRequest"/> returns. Robot names are taken as given.
/// </remarks>
/// <param name="firstRevision">Below every revision of this coordinator's, and above those of any before it.</param>
internal sealed class Coordinator(long firstRevision = 0)
{
    // The forecast is renewed, and routes are improved, this often. A large fleet's is renewed less often.
    private const double SecondsBetweenRounds = 0.25;
    private const double SecondsPerRobot = 0.001;
    private const double SecondsToGiveUpReturning = 30;

    private readonly OrderedDictionary<string, TrackedRobot> robots = [];
    private readonly Outbox outbox = new(firstRevision);
    private readonly Dictionary<string, bool> switched = [];
    private Routes routes = new(new FleetOptions().Footprint);
    private LivePlanner? live;
    private PlanRequest? running;
    private bool hasMore;
    private long goalCount;
    private double clock;
    private double forecastAt = double.NegativeInfinity;
    private double now;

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

    public SearchReport? LastSearch { get; private set; }

    /// <summary>Whether nothing will happen until there is a new goal or map.</summary>
    public bool IsSettled => robots.Values.All(robot => robot.Goal is not { IsLive: true } && IsAtRest(robot));

    public bool IsSearching => running is not null;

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
            if (robot.IsBooked)
                robot.Hazard ??= Braking.FromZones(robot, ClosedZones, now);
            if (robot.IsAtEndOfReleasedPart || robot.ImposedHold != HoldCause.None || robot.Hazard is not null)
                robot.Monitor.NoteNothingToDrive(now);
            if (robot.Hazard is not null && !robot.Monitor.IsHeard(now, Timeouts))
                robot.Hazard = robot.Hazard with { HeardSince = now };
            ReviewHold(robot);

            // A follower that has been off its route drives again only on a new revision.
            if (robot.HoldReason is not null && robot.Monitor.IsSeenOnRoute(now, Timeouts) && now - robot.NudgedAt > Timeouts.Stall)
            {
                outbox.Reissue(robot);
                robot.NudgedAt = now;
            }
        }
    }

    /// <summary>Plans with this map and these options from now on. The routes that it cuts are planned again.</summary>
    public void UsePlanner(FleetPlanner planner)
    {
        var keepsRoutes = Planner?.HasSameRulesAs(planner) == true;
        var before = Planner?.Terrains;
        Planner = planner;
        live = null;
        foreach (var robot in robots.Values)
            robot.Terrain = planner.Terrains.Of(robot.Name);
        if (!keepsRoutes)
        {
            routes = new Routes(planner.Options.Footprint);
            routes.Adopt([.. Placed], now);
        }
        foreach (var robot in Placed.Where(robot => (robot.Order?.Type ?? robot.Model.Type with { Name = "" }) != robot.Model.Type))
            outbox.Reissue(robot);
        foreach (var robot in Placed.Where(robot => robot.Hazard is not { IsSolid: true }))
            robot.Hazard = Braking.FromTerrain(robot, before?.Of(robot.Name), now) ?? robot.Hazard;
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
        outbox.Forget(robot);
        hasMore = true;
        return true;
    }

    /// <summary>Takes what an earlier planner knew. The robot keeps its space until it is seen to leave it, and its goal is resumed.</summary>
    public void Restore(RobotMemo memo)
    {
        var robot = Robot(memo.Robot);
        if (memo.Space.Count > 0)
            routes.Restore(robot, memo, now);
        if (memo.Goal is not { } goal)
            return;
        goalCount++;
        robot.Goal = new Goal(goal, goalCount, now)
        {
            IsSuspended = memo.Stage == GoalStage.Suspended,
            ReachedAt = memo.Stage == GoalStage.Reached ? now : null,
        };
        if (robot.Goal.IsSuspended)
            Brake(memo.Robot, "its route is from long before the planner started");
    }

    /// <summary>Makes a robot stop as soon as it may, and then give up the rest of its released part.</summary>
    public void Brake(string name, string reason)
    {
        if (robots[name] is { IsBooked: true, IsAtEndOfReleasedPart: false } robot)
            robot.Hazard ??= new Hazard(reason, IsSolid: false, now);
    }

    /// <summary>Takes a robot's pose, which must be fresh, finite and in the map frame.</summary>
    /// <param name="word">What a bridge sent with it, or null if the robot reports for itself.</param>
    public void Observe(string name, Pose pose, VehicleWord? word = null)
    {
        var robot = Robot(name);
        robot.Monitor.Word = word;
        robot.Monitor.See(pose, now, robot.Terrain?.Type.Motion.MaxSpeed ?? double.PositiveInfinity);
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
        if (robot.Goal is { ReachedAt: { } reachedAt, Errand: null })
            robot.Stay.Learn(now - reachedAt);
        goalCount++;
        robot.Goal = new Goal(goal, goalCount, now, errand);
        robot.ProgressedAt = now;
    }

    /// <summary>Drops a user's goal, so that its robot stops as soon as it is in nobody's way. False where it had none.</summary>
    public bool Cancel(string name)
    {
        if (robots.GetValueOrDefault(name) is not { Goal: { Errand: null } } robot)
            return false;
        DropGoal(robot);
        return true;
    }

    /// <summary>Drops a robot's errand, whether or not it has got there.</summary>
    public void EndErrand(string name)
    {
        if (robots.GetValueOrDefault(name) is { Goal.Errand: not null } robot)
            DropGoal(robot);
    }

    /// <summary>Releases nothing more to a robot, and makes it brake for a pause, until the cause is <see cref="HoldCause.None"/>.</summary>
    public void Hold(string name, HoldCause cause)
    {
        var robot = Robot(name);
        if (robot.ImposedHold == cause)
            return;
        robot.ImposedHold = cause;
        ReviewHold(robot);
        robot.ProgressedAt = now;
    }

    /// <summary>The round of planning that is due, or null. No other is asked for until it is completed.</summary>
    public PlanRequest? TakeRequest()
    {
        if (running is not null || Planner is null)
            return null;
        var isForecastOld = now - forecastAt >= Math.Max(SecondsBetweenRounds, SecondsPerRobot * robots.Count);
        if (!hasMore && !Placed.Any(robot => robot.NeedsRoute || (isForecastOld && !IsDone(robot))))
            return null;
        if (isForecastOld || SecondsPerRobot * robots.Count < SecondsBetweenRounds)
        {
            routes.Refresh(Placed, now);
            forecastAt = now;
        }
        live ??= new LivePlanner(Planner.Terrains, Techniques);
        var snapshot = new FleetSnapshot(now, [.. Placed.Select(robot => robot.Snapshot(now))], QueueOrder) { Closed = ClosedZones };
        running = new PlanRequest(live, snapshot);
        return running;
    }

    /// <summary>The fleet as it would be with these goals. It changes nothing.</summary>
    /// <exception cref="ArgumentException">The map or a robot's pose is missing.</exception>
    public PreviewRequest Preview(IReadOnlyList<AskedGoal> goals) =>
        new(Planner ?? throw new ArgumentException("there is no map yet"), Placed, goals, ClosedZones);

    /// <summary>Takes the result of the running round. A change that the fleet has overtaken is dropped.</summary>
    public void Complete(FleetUpdate update)
    {
        var request = running ?? throw new InvalidOperationException("no round is running");
        running = null;
        hasMore = update.HasMore || request.Snapshot.Closed != ClosedZones;
        LastSearch = update.Search ?? LastSearch;
        if (request.Planner != live)
            return;
        foreach (var change in update.Changes.Where(change => change.Routes.All(each => robots.ContainsKey(each.Robot))))
            routes.TryReplace([.. change.Routes.Select(each => (robots[each.Robot], each.Route))], ClosedZones);
        foreach (var robot in Placed)
        {
            robot.Refusal = update.Refusals.GetValueOrDefault(robot.Name);
            if (robot is { Goal.IsLive: true, Refusal.Hindrance: Hindrance.Rejected })
            {
                robot.Goal.Rejection = robot.Refusal.Reason;
                robot.Rest = new Target(null, 0, now);
            }
            routes.SettleRest(robot, now);
            robot.NoteArrival(now);
        }
    }

    /// <summary>Ends the running round without a result. The routes stay as they are, and the round is asked for again.</summary>
    public void Abandon()
    {
        running = null;
        live = null;
    }

    /// <summary>Releases what can be released, and returns the orders that changed since the last call.</summary>
    /// <param name="tryStore">Stores <see cref="Memos"/>, which by then cover the orders. If it fails, nothing more is released.</param>
    public List<RobotOrder> TakeChangedOrders(Func<bool>? tryStore = null)
    {
        List<TrackedRobot> placed = Planner is null ? [] : [.. Placed];
        var lastReleasedOf = placed.ConvertAll(robot => robot.LastReleased);
        routes.Extend(placed, now);
        var isStored = tryStore?.Invoke() ?? true;
        foreach (var (robot, lastReleased) in isStored && !IsStorageDown ? [] : placed.Zip(lastReleasedOf))
            routes.Withhold(robot, lastReleased);

        // A robot that was restored and not yet seen is told nothing. It still has the order that it needs.
        placed.RemoveAll(robot => robot.Monitor.Pose is null || robot is { NeedsRoute: true, Order: null });
        return outbox.TakeChanged(placed, now, clock);
    }

    /// <summary>Whether the robot's goal has been given a route, to the goal itself or to the queue for it.</summary>
    public bool HasRoute(string name) => robots[name] is { Goal.IsInForce: true, IsBooked: true, NeedsRoute: false };

    /// <summary>Whether the robot itself is heard, and not only a bridge that has lost it.</summary>
    public bool IsSpeaking(string name) => robots[name].Monitor is { Word: not { Fault: not null } } monitor && monitor.IsHeard(now, Timeouts);

    public RobotReport ReportOf(string name) => NewReporter().Of(robots[name]);

    private void DropGoal(TrackedRobot robot)
    {
        robot.Goal = null;
        robot.Rest = new Target(null, 0, now);
    }

    private bool IsDone(TrackedRobot robot) => robot is { IsAtEndOfRoute: true, IsAtPlace: true, Goal: not { IsLive: true } }
        && robot.Terrain?.Rules.ClosedOn(new Segment(robot.Route.End), ClosedZones) is null;

    private void ApplyZones()
    {
        var closed = Planner!.Site.Zones.Where(zone => switched.GetValueOrDefault(zone.Name, zone.IsClosed)).Select(zone => zone.Name).ToHashSet();
        hasMore |= !ClosedZones.SetEquals(closed);
        ClosedZones = ClosedZones.SetEquals(closed) ? ClosedZones : closed;
        routes.FitTo(Placed, ClosedZones);
        foreach (var robot in Placed)
            robot.Hazard ??= Braking.FromZones(robot, ClosedZones, now);
    }

    // A robot that made way and cannot return has come to rest too.
    private bool IsAtRest(TrackedRobot robot) => !robot.IsBooked || IsDone(robot)
        || (robot is { IsAtEndOfRoute: true, Refusal: not null } && robots.Values.All(HasLongStood));

    private bool HasLongStood(TrackedRobot robot) => now - robot.ProgressedAt > SecondsToGiveUpReturning;

    private Reporter NewReporter() => new(robots, routes.Release, hasMap: Planner is not null);

    private TrackedRobot Robot(string name)
    {
        if (robots.TryGetValue(name, out var robot))
            return robot;
        robot = new TrackedRobot(name) { ProgressedAt = now, Terrain = Planner?.Terrains.Of(name) };
        robots[name] = robot;
        return robot;
    }

    private void ReviewHold(TrackedRobot robot) => robot.HoldReason = !robot.IsBooked ? null
        : robot.ImposedHold.Words()
            ?? robot.Monitor.HoldReason(now, Timeouts)
            ?? (robot is { Hazard: { } hazard, Monitor.IsStated: false } ? $"it brakes, since {hazard.Reason}" : null)
            ?? (IsStorageDown ? "the planner cannot keep its files" : null);
}

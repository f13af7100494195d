using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Buildings;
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
    private readonly Floors floors = new();
    private FloorTraffic? searching;
    private int nextFloor;
    private long goalCount;
    private double clock;
    private double now;

    /// <param name="firstRevision">Below every revision of this coordinator's, and above all earlier ones.</param>
    public Coordinator(long firstRevision = 0) => outbox = new Outbox(firstRevision);

    /// <summary>Seconds that never run back, unlike the owner's clock.</summary>
    public double Now => now;

    /// <summary>To read from. Only the coordinator changes them.</summary>
    public IReadOnlyDictionary<string, TrackedRobot> Robots => robots;

    public Timeouts Timeouts { get; set; } = new();

    public QueueOrder QueueOrder { get; set; }

    public LiveTechniques Techniques { get; set; } = LiveTechniques.All;

    public Horizon Horizon { get; set; } = Horizon.Usual;

    /// <summary>Set while a restart would not know what is released. Every robot is then held.</summary>
    public bool IsStorageDown { get; set; }

    /// <summary>Null until there is a map.</summary>
    public Building? Building => floors.Building;

    public Equipment Equipment { get; } = new();

    /// <summary>The zones that have been opened or closed, whatever the site says of them. True is closed.</summary>
    public IReadOnlyDictionary<string, bool> SwitchedZones => switched;

    /// <summary>With the doors that do not open.</summary>
    public IReadOnlySet<string> ClosedZones { get; private set; } = ZoneRules.NoZones;

    public IEnumerable<ZoneReport> ZoneReports => floors.Planned.SelectMany(floor =>
        ZoneReport.Of(floor.Planner!.Site.Zones, ClosedZones, floor.Placed, floor.NewReporter()));

    /// <inheritdoc cref="PlanningRounds.LastSearch"/>
    public SearchReport? LastSearch { get; private set; }

    public GoalsServed GoalsServed => floors.Planned.Aggregate(default(GoalsServed), (sum, floor) => sum + floor.Rounds.GoalsServed);

    /// <summary>Whether nothing will happen until there is a new goal or map.</summary>
    public bool IsSettled => ProgressWatch.IsSettled(robots.Values, ClosedZones, now);

    public bool IsSearching => searching is not null;

    /// <summary>Names the robots that have goals and get nowhere. Null while there are none.</summary>
    public string? Standstill => Building is null ? null : ProgressWatch.Check(robots.Values, now);

    public IEnumerable<RobotReport> Reports
    {
        get
        {
            Dictionary<string, Reporter> byFloor = [];
            foreach (var robot in robots.Values)
            {
                if (!byFloor.ContainsKey(robot.Floor))
                    byFloor[robot.Floor] = floors.Of(robot).NewReporter();
                yield return byFloor[robot.Floor].Of(robot);
            }
        }
    }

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
        Equipment.Tick(now);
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

    /// <inheritdoc cref="PoseMonitor.Pardon"/>
    public void PardonRobots(double seconds)
    {
        foreach (var robot in robots.Values)
            robot.Monitor.Pardon(seconds, now, Timeouts);
    }

    /// <summary>Plans with these maps and options from now on. The routes that they cut are planned again.</summary>
    public void UseBuilding(Building building)
    {
        floors.UseBuilding(building, now);
        Equipment.UseBuilding(building);
        foreach (var robot in Placed.Where(robot => (robot.Order?.Type ?? robot.Model.Type with { Name = "" }) != robot.Model.Type
            || (robot.Order?.Floor ?? robot.Floor) != robot.Floor))
            outbox.Reissue(robot);
        foreach (var robot in robots.Values.Where(robot => robot.Goal is { Floor: "" or null }))
            robot.Goal!.Floor = KnownFloorOf(robot);
        ApplyZones();
    }

    /// <summary>Opens or closes a zone, now or once a site has it. A robot that cannot stop before it drives through.</summary>
    public void SetZone(string zone, bool isClosed)
    {
        switched[zone] = isClosed;
        if (Building is not null && ClosedZones.Contains(zone) != isClosed)
            ApplyZones();
    }

    public void Join(string robot) => Robot(robot);

    /// <summary>Forgets a robot, and frees its space. False where it is unknown.</summary>
    public bool Leave(string name)
    {
        if (!robots.TryGetValue(name, out var robot))
            return false;
        robots.Remove(name);
        floors.Remove(robot);
        outbox.Remove(robot);
        return true;
    }

    /// <summary>Takes what an earlier planner knew. The robot keeps its space until it is seen to leave it, and its goal is resumed.</summary>
    public void Restore(RobotMemo memo)
    {
        var robot = Robot(memo.Robot);
        floors.Remove(robot);
        floors.Add(robot, memo.Floor);
        if (memo.Space.Count > 0)
            floors.Of(robot).Routes.Restore(robot, memo, now);
        robot.AwaitPose(memo.Arrival);
        if (memo.Goal is not { } pose)
            return;
        goalCount++;
        var goal = new Goal(pose, goalCount, now) { Floor = memo.GoalFloor, IsSuspended = memo.Stage == GoalStage.Suspended };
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
    /// <param name="floor">The one whose map the pose is on, or null if the robot does not say.</param>
    public void Observe(string name, Pose pose, VehicleWord? word = null, string? floor = null)
    {
        var robot = Robot(name);
        if (floors.Locate(robot, pose, floor, now) is not { } seen)
            return;
        SettleGoalFloor(robot);
        var routes = floors.Of(robot).Routes;
        robot.Monitor.See(seen, now, robot.Terrain?.Type.Motion.MaxSpeed ?? double.PositiveInfinity, word);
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
        SettleGoalFloor(robot);
        floors.Of(robot).Routes.InvalidateRoute(robot, now);
    }

    /// <summary>Replaces a robot's goal, unless it is the same. It waits for the map and for the robot's pose where they are missing.</summary>
    /// <remarks>With no floor it is on the robot's own.</remarks>
    public void SetGoal(string name, Pose goal, Errand? errand = null, string? floor = null)
    {
        var robot = Robot(name);
        floor ??= KnownFloorOf(robot);
        if (robot.Goal is { IsLive: true } present && (present.Pose, present.Errand, present.Floor) == (goal, errand, floor))
            return;
        goalCount++;
        robot.TakeGoal(new Goal(goal, goalCount, now, errand) { Floor = floor }, now);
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
        var planned = floors.Planned;
        for (var turn = 0; searching is null && turn < planned.Count; turn++)
        {
            var index = (nextFloor + turn) % planned.Count;
            if (planned[index].Rounds.IsDue(ClosedZones, now))
                return BeginRound(index);
        }

        return null;
    }

    /// <summary>One floor's robots as they would be with these goals. It changes nothing.</summary>
    /// <exception cref="ArgumentException">The map or a robot's pose is missing, or the goals need a lift.</exception>
    public PreviewRequest Preview(IReadOnlyList<AskedGoal> goals)
    {
        var building = Building ?? throw new ArgumentException("there is no map yet");
        var starts = goals.Where(goal => goal.Start is null).Select(goal => robots.GetValueOrDefault(goal.Robot)?.Floor);
        List<string> named = [.. starts.Concat(goals.Select(goal => goal.Floor)).OfType<string>().Distinct()];
        if (named is [var one, var other, ..])
            throw new ArgumentException($"a dry run plans one floor, but this one names '{one}' and '{other}'");
        var name = named.FirstOrDefault("");
        var floor = floors.Planned.FirstOrDefault(each => each.Planner!.Site.Floor == (building.Site.FindFloor(name) ?? name))
            ?? throw new ArgumentException(Site.NoFloor(name));
        return new PreviewRequest(floor.Planner!, floor.Placed, goals, ClosedZones);
    }

    /// <summary>Takes the result of the running round. A change that the fleet has overtaken is dropped.</summary>
    public void Complete(FleetUpdate update)
    {
        var floor = searching ?? throw new InvalidOperationException("no round is running");
        searching = null;
        floor.Rounds.Complete(update, floor.Routes, ClosedZones, now);
        if (update.Search is not null && ReferenceEquals(update.Search, floor.Rounds.LastSearch))
            LastSearch = update.Search;
    }

    /// <summary>Ends the running round without a result. The routes stay as they are, and the round is asked for again.</summary>
    public void Abandon()
    {
        searching?.Rounds.Abandon();
        searching = null;
    }

    /// <summary>Releases what can be released. <see cref="Memos"/> then cover it, and no order shows it yet.</summary>
    /// <returns>Where each robot's released part ended before, for <see cref="TakeBack"/>.</returns>
    public List<(TrackedRobot Robot, int LastReleased)> Release()
    {
        if (Building is null)
            return [];
        if (Equipment.HasWork(floors))
            StepEquipment();
        var before = new List<(TrackedRobot, int)>(robots.Count);
        foreach (var floor in floors.Planned)
        {
            var placed = floor.Placed;
            foreach (var robot in placed)
                before.Add((robot, robot.LastReleased));
            floor.Routes.Extend(placed, ClosedZones, new Gates(floor.Thresholds, Equipment), now);
        }

        return before;
    }

    /// <summary>Undoes a <see cref="Release"/>. No orders may have been taken since.</summary>
    public void TakeBack(List<(TrackedRobot Robot, int LastReleased)> before)
    {
        foreach (var (robot, lastReleased) in before)
            floors.Of(robot).Routes.Withhold(robot, lastReleased);
    }

    /// <summary>The orders that have changed since the last call. It releases nothing.</summary>
    public List<RobotOrder> TakeChangedOrders()
    {
        if (Building is null)
            return [];
        var told = new List<TrackedRobot>(robots.Count);
        foreach (var robot in robots.Values)
        {
            // A robot that was restored and not yet seen is told nothing. It still has the order that it needs.
            var isSeen = robot is { IsBooked: true, Monitor.Pose: not null, IsFloorInDoubt: false };
            if (isSeen && robot is not { Order: null, NeedsRoute: true })
                told.Add(robot);
        }

        return outbox.TakeChanged(told, now, clock);
    }

    /// <summary>Whether the robot's goal has been given a route, to the goal itself or to the queue for it.</summary>
    public bool HasRoute(string name) => robots[name] is { Goal.IsInForce: true, IsBooked: true, NeedsRoute: false };

    /// <summary>Whether the robot itself is heard, and not only a bridge that has lost it.</summary>
    public bool IsSpeaking(string name) => robots[name].Monitor is { Word: not { Fault: not null } } monitor && monitor.IsHeard(now, Timeouts);

    public RobotReport ReportOf(string name) => floors.Of(robots[name]).NewReporter().Of(robots[name]);

    private PlanRequest BeginRound(int index)
    {
        var floor = floors.Planned[index];
        searching = floor;
        nextFloor = index + 1;
        return floor.Rounds.Begin(floor.Routes, Horizon, NewPlanner, QueueOrder, ClosedZones, now);

        LivePlanner NewPlanner(Horizon? horizon) => new(floor.Planner!.Terrains, Techniques, horizon);
    }

    private void StepEquipment()
    {
        var failed = Equipment.FailedDoors.ToList();
        Equipment.Step(floors, ClosedZones, mayCarry: !IsStorageDown);
        if (!failed.SequenceEqual(Equipment.FailedDoors))
            ApplyZones();
    }

    private void ApplyZones()
    {
        var shut = Building!.Site.Zones.Where(zone => switched.GetValueOrDefault(zone.Name, zone.IsClosed));
        var closed = shut.Select(zone => zone.Name).Concat(Equipment.FailedDoors).ToHashSet();
        var hasChanged = !ClosedZones.SetEquals(closed);
        ClosedZones = hasChanged ? closed : ClosedZones;
        foreach (var floor in floors.Planned)
        {
            if (hasChanged)
                floor.Rounds.AskForRound();
            floor.Routes.FitTo(floor.Placed, ClosedZones);
        }
        foreach (var robot in Placed.Where(robot => robot.Hazard is null))
            robot.Warn(Braking.FromZones(robot, ClosedZones, now));
    }

    private string? KnownFloorOf(TrackedRobot robot) =>
        Building is { } building && !robot.IsFloorInDoubt && (robot.IsBooked || building.Floors.Count == 1) ? robot.Floor : null;

    /// <summary>A goal that came with no floor is on the first that its robot is known to be on.</summary>
    private void SettleGoalFloor(TrackedRobot robot)
    {
        if (robot is { Goal.Floor: null, IsFloorInDoubt: false } && Building is not null)
            robot.Goal.Floor = robot.Floor;
    }

    private TrackedRobot Robot(string name)
    {
        if (robots.TryGetValue(name, out var robot))
            return robot;
        robot = new TrackedRobot(name, joinedAt: now);
        robots[name] = robot;
        floors.Add(robot, "");
        return robot;
    }
}

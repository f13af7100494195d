using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>A building's lifts and doors: what they say, what they are asked, and whom they admit.</summary>
internal sealed class Equipment
{
    private readonly OrderedDictionary<string, DoorKeeper> doors = [];
    private readonly OrderedDictionary<string, LiftKeeper> lifts = [];
    private readonly Dictionary<TrackedRobot, Threshold[]> stoppedAt = [];
    private LiftTimetable? timetable;
    private double now;

    public LiftRule Rule { get; set; }

    /// <summary>To read from.</summary>
    public IReadOnlyList<DoorKeeper> Doors => doors.Values;

    /// <summary>To read from.</summary>
    public IReadOnlyList<LiftKeeper> Lifts => lifts.Values;

    /// <summary>What the doors must be told now, and again until it is no longer listed.</summary>
    public IEnumerable<DoorRequest> DoorRequests => Doors.Select(door => door.RequestAt(now)).OfType<DoorRequest>();

    /// <summary>What the lifts must be told now, and again until it is no longer listed.</summary>
    public IEnumerable<LiftRequest> LiftRequests => Lifts.Select(lift => lift.RequestAt(now)).OfType<LiftRequest>();

    public IEnumerable<(string Lift, string Why)> LiftFaults =>
        from keeper in Lifts
        let why = keeper.FaultAt(now)
        where why is not null
        select (keeper.Lift.Name, why);

    /// <summary>As <see cref="Door.ZoneName"/> has them.</summary>
    public IEnumerable<string> FailedDoors => Doors.Where(door => door.HasFailed).Select(door => door.Door.ZoneName);

    /// <summary>Keeps what it knows of the lifts and doors that the building still has.</summary>
    public void UseBuilding(Building building)
    {
        var site = building.Site;
        foreach (var gone in doors.Keys.Except(site.Doors.Select(door => door.Name)).ToList())
            doors.Remove(gone);
        foreach (var gone in lifts.Keys.Except(site.Lifts.Select(lift => lift.Name)).ToList())
            lifts.Remove(gone);
        foreach (var door in site.Doors)
        {
            doors.TryAdd(door.Name, new DoorKeeper(door));
            doors[door.Name].Door = door;
        }
        foreach (var keeper in Doors)
            keeper.Partner = keeper.Door.Airlock is { } other ? doors[other] : null;
        foreach (var lift in site.Lifts)
        {
            lifts.TryAdd(lift.Name, new LiftKeeper(lift));
            lifts[lift.Name].Lift = lift;
        }
        stoppedAt.Clear();
        timetable = new LiftTimetable(building, lifts);
    }

    public void Tick(double seconds) => now = seconds;

    /// <summary>Takes a door's report. One that the site does not have is passed over.</summary>
    public void See(string door, DoorState state) => doors.GetValueOrDefault(door)?.See(state, now);

    /// <summary>Takes a lift's report. One that the site does not have is passed over.</summary>
    public void See(string lift, LiftState state) => lifts.GetValueOrDefault(lift)?.See(state, now);

    /// <summary>The first of some thresholds that does not admit a robot, or null. The robot now waits for them all.</summary>
    public Threshold? StopAtShut(TrackedRobot robot, List<Threshold> thresholds)
    {
        var shut = thresholds.Find(each =>
            each.Door is { } door ? !doors[door.Name].Admits(now) : !lifts[each.Lift!.Name].Admits(robot, now));
        if (shut is not null)
            stoppedAt[robot] = [shut, .. thresholds];
        return shut;
    }

    /// <summary>Whether a robot's route leads into a lift that is not meant for it, so that waiting is no use.</summary>
    public bool Bars(TrackedRobot robot, Threshold threshold) => threshold.Lift is { } lift && lifts[lift.Name].Rider != robot;

    /// <summary>False where there is no lift and no door, and no robot wants one or has been told of one.</summary>
    public bool HasWork(Floors floors)
    {
        if (doors.Count + lifts.Count > 0)
            return true;
        foreach (var floor in floors.Planned)
        {
            var robots = floor.Robots;
            for (var index = 0; index < robots.Count; index++)
            {
                if (robots[index] is not { MustChangeFloor: false, Ride: null, Wait: null, AwaitsLift: false })
                    return true;
            }
        }

        return false;
    }

    /// <summary>Decides what each lift and door is asked, and carries the riders to the floors that they have reached.</summary>
    /// <param name="floors">Those of the building in use.</param>
    /// <param name="closed">The zones that are closed.</param>
    /// <param name="mayCarry">False while a restart would not know of a robot's new floor.</param>
    public void Step(Floors floors, IReadOnlySet<string> closed, bool mayCarry)
    {
        List<(Threshold Threshold, TrackedRobot Robot)> held =
        [
            .. from floor in floors.Planned
               where !floor.Thresholds.IsEmpty
               from robot in floor.Placed
               from threshold in floor.Thresholds.HeldBy(robot)
               select (threshold, robot),
        ];
        foreach (var (threshold, robot) in held)
            Guard(threshold, robot);
        StepDoors(floors, held);

        foreach (var keeper in Lifts)
        {
            var occupants = held.Where(each => each.Threshold.Lift == keeper.Lift).Select(each => each.Robot);
            if (keeper.Review([.. occupants], now) is { } slow)
                timetable!.PassOver(slow, now);
            if (mayCarry && keeper.FloorReached(now) is { } floor)
                floors.Carry(keeper.Rider!, keeper.Lift, floor, now);
        }
        timetable!.Choose(floors.Robots, closed, Rule, now);
        foreach (var keeper in Lifts)
        {
            timetable.CallNext(keeper, Rule, now);
            keeper.Decide(now);
        }
        foreach (var robot in floors.Robots)
            Tell(robot);
        stoppedAt.Clear();
    }

    /// <summary>Stops a robot before doors that are no longer seen open, and moves on one that would rest in them.</summary>
    private void Guard(Threshold threshold, TrackedRobot robot)
    {
        var isOpen = threshold.Door is { } door
            ? doors[door.Name].IsOpen(now)
            : lifts[threshold.Lift!.Name].IsOpenOn(robot.Floor, now);
        if (!isOpen)
            robot.Warn(Braking.FromThreshold(robot, threshold, now));
        robot.LeaveRestPlace(now);
    }

    private void StepDoors(Floors floors, List<(Threshold Threshold, TrackedRobot Robot)> held)
    {
        if (Doors is [])
            return;
        var passed = held.Select(each => each.Threshold.Door).ToHashSet();
        var awaited = stoppedAt.Values.SelectMany(each => each).Select(threshold => threshold.Door).ToHashSet();
        var ahead = floors.Planned
            .SelectMany(floor => floor.Placed.SelectMany(robot => floor.Thresholds.DoorsAhead(robot, now)))
            .ToHashSet();
        foreach (var keeper in Doors)
            keeper.NoteDemand(passed.Contains(keeper.Door), ahead.Contains(keeper.Door), awaited.Contains(keeper.Door), now);
        foreach (var keeper in Doors)
            keeper.Decide(now);
    }

    private void Tell(TrackedRobot robot)
    {
        var threshold = stoppedAt.GetValueOrDefault(robot)?[0];
        var keeper = (threshold?.Lift ?? robot.Ride?.Lift) is { } lift ? lifts[lift.Name] : null;
        var awaitsLift = robot.Ride is { } ride && lifts[ride.Lift.Name].Rider != robot && timetable!.HasOpenWay(robot);
        var mayBeRiding = Lifts.Any(each => each.MayBeCarrying(robot, now));
        robot.NoteEquipment(WaitOf(robot, threshold, keeper), awaitsLift, mayBeRiding);
        if (keeper is { Floor: not null } && robot.IsAtEndOfReleasedPart && keeper.FaultAt(now) is null && !keeper.IsOpenOn(keeper.Floor, now))
            robot.NoteProgress(now);
    }

    private EquipmentWait? WaitOf(TrackedRobot robot, Threshold? threshold, LiftKeeper? keeper)
    {
        if (threshold?.Door is { } door)
            return new EquipmentWait(doors[door.Name].WordsOfWait(now)) { Door = door.Name };
        if (keeper is null)
            return timetable!.ObstacleOf(robot) is { } obstacle ? new EquipmentWait($"waits for a lift: {obstacle}") { Lift = "" } : null;

        var name = keeper.Lift.Name;
        if (keeper.Rider == robot && keeper.IsCarrying)
        {
            var fault = keeper.FaultAt(now) is { } why ? $", but {why}" : "";
            return new EquipmentWait($"rides the lift '{name}' to '{keeper.Floor}'{fault}") { Lift = name, IsRiding = true };
        }
        var isQueued = robot is { AwaitsLift: true, IsAtEndOfRoute: true };
        if (threshold is null && !isQueued)
            return null;
        var cause = keeper.FaultAt(now) is { } trouble ? $", but {trouble}"
            : keeper.TakenFor(now) is not null ? ", which somebody else is using"
            : keeper.Rider is { } other && other != robot ? $", which {other.Name} has first"
            : " to open";
        return new EquipmentWait($"waits for the lift '{name}'{cause}") { Lift = name };
    }
}

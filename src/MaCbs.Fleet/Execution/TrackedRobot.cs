using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Execution;

/// <summary>The coordinator's knowledge of one robot: its goal, its route, and how far it has been seen to come.</summary>
/// <remarks>Others tell it what has happened, and it alone changes its state. Its route is the timetable's.</remarks>
internal sealed class TrackedRobot(string name, Terrain? terrain = null, double joinedAt = 0) : Booking(name)
{
    // What is left of a stop that lasts until somebody confirms it is always taken to be this.
    private const double SecondsOfOpenStop = 40;
    private const double SecondsOfNoTrip = 1;

    private static readonly RobotModel Untyped = new(RobotType.Of(new FleetOptions()));

    private readonly List<RoundedCorner> corners = [];
    private Goal? boarding;

    /// <summary>Null until there is a map.</summary>
    public Terrain? Terrain { get; private set; } = terrain;

    public RobotModel Model => Terrain?.Model ?? Untyped;

    public PoseMonitor Monitor { get; } = new();

    public Dependencies Dependencies { get; } = new();

    public StayEstimate Stay { get; } = new();

    public string Floor { get; private set; } = "";

    /// <summary>Whether nothing has said which of a building's floors it is on.</summary>
    public bool IsFloorInDoubt { get; private set; }

    /// <summary>Where a lift has put it, until it reports a pose on that floor. Otherwise null.</summary>
    public Pose? Arrival { get; private set; }

    public Goal? Goal { get; private set; }

    /// <summary>What it drives to on its own floor: its goal, or else its place in a lift. Or null.</summary>
    public Goal? Leg => IsGoalElsewhere ? boarding : Goal;

    /// <summary>The next on the way to its goal, or null.</summary>
    public Ride? Ride { get; private set; }

    public bool MustChangeFloor => IsGoalElsewhere && Goal!.IsLive && !IsFloorInDoubt;

    public bool HasBoarded => MustChangeFloor && boarding is { WasReached: true };

    /// <summary>Whether the lift of its ride is not yet meant for it.</summary>
    public bool AwaitsLift { get; private set; }

    /// <summary>Whether it stands in a lift that is not known to stay on its floor.</summary>
    public bool MayBeRiding { get; private set; }

    public EquipmentWait? Wait { get; private set; }

    /// <summary>Where it belongs while it has no goal to serve: first anywhere that it can stop, and then there.</summary>
    public Target Rest { get; private set; } = new(null, 0, 0);

    /// <summary>The order that it was last given. Null where its route has been made anew since.</summary>
    public RobotOrder? Order { get; private set; }

    /// <summary>The number, on its route, of the first waypoint of <see cref="Order"/>.</summary>
    public int OrderOffset { get; private set; }

    /// <summary>The corners of its released part that it may round, in their order.</summary>
    public IReadOnlyList<RoundedCorner> Corners => corners;

    /// <summary>The same, numbered as in its order.</summary>
    public IEnumerable<Rounding> Roundings => corners.Select(each => new Rounding(each.Waypoint - OrderOffset, each.Corner.Cut));

    /// <summary>The foremost cause to release nothing more to it, or null.</summary>
    public Hold? Hold { get; private set; }

    /// <summary>The hold that comes from outside the coordinator, whether or not it is the foremost.</summary>
    public Hold? ImposedHold { get; private set; }

    public bool IsPaused => ImposedHold is { IsPause: true };

    /// <summary>Whether it stands at a job's stop, which it leaves only for its next goal.</summary>
    public bool IsAtStop => Goal is { Errand.Dwell: not null, WasReached: true };

    /// <summary>Whether it stands at a job's stop or in its lift, so that nothing is released to it.</summary>
    public bool IsPinned => Leg is { Errand.Dwell: not null, WasReached: true };

    /// <summary>Why the planner gave it no route to its place.</summary>
    public Refusal? Refusal { get => field?.Target == Target ? field : null; private set; }

    /// <summary>When it last reached a waypoint or got a goal.</summary>
    public double ProgressedAt { get; private set; } = joinedAt;

    public Target Target => Leg is { IsInForce: true } leg ? leg.Target : Rest;

    public bool NeedsRoute => IsBooked && Route.Target != Target;

    public bool IsAtEndOfReleasedPart => Reached == LastReleased;

    public bool IsAtEndOfRoute => Reached == Route.Last;

    /// <summary>The waypoint at its place, while nothing beyond that is released.</summary>
    public int? PlaceAhead => Route.Target == Target && Route.PlaceIndex >= LastReleased ? Route.PlaceIndex : null;

    /// <summary>Whether its route leads to its place, or is a stage of the way that nothing is known to block.</summary>
    public bool IsOnCourse => PlaceAhead is not null || (Route.Target == Target && Route.Stage is not null && Refusal is null);

    public bool IsAtPlace => PlaceAhead == Reached;

    /// <summary>Why it must not drive the rest of its released part, or null.</summary>
    public Hazard? Hazard { get; private set; }

    /// <summary>The waypoint that counts as reached, though the robot may still be on its way there.</summary>
    public UnvisitedWaypoint? Unvisited { get; private set; }

    /// <summary>Where it may be outside the space that its route holds: where it was seen astray, or at a turn that it has yet to drive to.</summary>
    public Pose? OffRoutePose => !IsBooked ? null
        : Monitor.IsAstray || Monitor.IsInDoubt ? Monitor.Pose
        : Unvisited is { } unvisited && IsBeyondItsSpace(unvisited.Pose.Position) ? unvisited.Pose
        : null;

    public RobotMemo Memo => new(Name, IsBooked ? [.. ReleasedFrom(Reached)] : [], Goal is { Rejection: null, Errand: null } ? Goal.Pose : null)
    {
        Floor = IsFloorInDoubt ? "" : Floor,
        GoalFloor = Goal is { Rejection: null, Errand: null, Floor: not "" } ? Goal.Floor : null,
        Arrival = Arrival,
        OffRoutePose = OffRoutePose,
        Stage = Goal is { Errand: null } own ? own.Stage : GoalStage.Underway,
        Strides = IsBooked ? Strides() : [],
    };

    private bool IsGoalElsewhere => Goal is { Floor: { } floor } && floor != Floor;

    public void UseTerrain(Terrain next) => Terrain = next;

    public void UseFloor(string floor, bool isInDoubt)
    {
        Floor = floor;
        IsFloorInDoubt = isInDoubt;
    }

    /// <summary>Takes where a lift has put it, or with null that it has now been seen there.</summary>
    public void AwaitPose(Pose? arrival) => Arrival = arrival;

    /// <summary>Sends it to a lift. With null it stops wherever it soonest can, unless its goal is on its floor.</summary>
    public void TakeRide(Ride? ride, double now)
    {
        if (ride == Ride)
            return;
        if (ride?.Berth != Ride?.Berth)
        {
            var errand = new Errand(ride?.Berth.HasYaw == true, Dwell: double.PositiveInfinity) { IsRide = true };
            boarding = ride is null ? null : new Goal(ride.Berth.Pose, Goal!.Target.Number, now, errand);
            RestAt(null, now);
        }
        Ride = ride;
    }

    public void NoteEquipment(EquipmentWait? wait, bool awaitsLift, bool mayBeRiding)
    {
        Wait = wait;
        AwaitsLift = awaitsLift;
        MayBeRiding = mayBeRiding;
    }

    public void NoteProgress(double now) => ProgressedAt = now;

    /// <summary>Makes it seek another place to rest, if it has come to rest with no goal on its floor.</summary>
    public void LeaveRestPlace(double now)
    {
        if (Target == Rest && Rest.Place is not null && IsAtEndOfRoute && now - Rest.Since > SecondsOfNoTrip)
            RestAt(null, now);
    }

    public void RejectGoal(string reason, double now)
    {
        Goal!.Reject(reason);
        TakeRide(null, now);
        RestAt(null, now);
    }

    public void TakeGoal(Goal goal, double now)
    {
        // A client that watches the robot itself may send the next goal before the planner has seen it arrive.
        var hasArrived = Goal is { WasReached: true } || (Goal is { IsLive: true } && Leg == Goal && IsBooked && IsAtPlace);
        // A goal that only kept it where it stood says nothing of its work.
        if (hasArrived && Goal is { Errand: null } last && (last.ReachedAt ?? now) - last.Target.Since > SecondsOfNoTrip)
            Stay.Learn(now - last.ReachedAt ?? 0);
        Goal = goal;
        ProgressedAt = now;
        if (IsGoalElsewhere)
            RestAt(null, now);
    }

    /// <summary>Makes it stop wherever it soonest can.</summary>
    public void DropGoal(double now)
    {
        Goal = null;
        RestAt(null, now);
    }

    /// <summary>Keeps it from returning to a goal that it had reached.</summary>
    public void ForgetReachedGoal()
    {
        if (Goal is { WasReached: true })
            Goal = null;
    }

    public void RestAt(Pose? place, double now) => Rest = new Target(place, 0, now);

    /// <summary>
    /// Takes the planner's last word on why it has no route. One that waiting cannot mend ends its goal.
    /// </summary>
    public void TakeRefusal(Refusal? refusal, double now)
    {
        Refusal = refusal;
        if (Leg is not { IsLive: true } leg || Refusal is not { Hindrance: Hindrance.Rejected } rejection)
            return;
        leg.Reject(rejection.Reason);
        RestAt(null, now);
    }

    /// <summary>Forgets all that belonged to its route, which is being made anew.</summary>
    public void ForgetRoute()
    {
        Order = null;
        OrderOffset = 0;
        Hazard = null;
        Unvisited = null;
        corners.Clear();
    }

    public void Round(RoundedCorner corner) => corners.Add(corner);

    public void DropCornersUpTo(int waypoint)
    {
        while (corners is [var first, ..] && first.Waypoint <= waypoint)
            corners.RemoveAt(0);
    }

    public void KeepCorners(Predicate<RoundedCorner> isKept) => corners.RemoveAll(corner => !isKept(corner));

    /// <summary>The rounded corner at the end of a move, or null.</summary>
    public RoundedCorner? CornerAfter(int move)
    {
        foreach (var corner in corners)
        {
            if (corner.Waypoint == move + 1)
                return corner;
        }

        return null;
    }

    /// <summary>
    /// Takes the order that an earlier planner gave it, and where it may have been outside that order's space.
    /// </summary>
    public void Resume(RobotOrder order, Pose? offRoutePose)
    {
        Order = order;
        Unvisited = offRoutePose is { } pose ? new UnvisitedWaypoint(pose, order[0]) : null;
    }

    /// <summary>Makes its next order start at a waypoint of its route.</summary>
    public void StartOrderAt(int waypoint) => OrderOffset = waypoint;

    public void NoteOrder(RobotOrder order) => Order = order;

    /// <summary>
    /// Takes a reason to brake, if there is one. Only a solid hazard displaces another, and none displaces that.
    /// </summary>
    public void Warn(Hazard? hazard)
    {
        if (Hazard is null || (hazard is { IsSolid: true } && !Hazard.IsSolid))
            Hazard = hazard;
    }

    public void NoteToldToStop(StoppingPoint stop, double now)
    {
        if (Hazard is not null)
            Hazard = Hazard with { Stop = stop, HeardSince = now };
    }

    /// <summary>Takes a hold from outside the coordinator, or with <see cref="HoldCause.None"/> its end.</summary>
    public void Impose(HoldCause cause, double now)
    {
        ImposedHold = cause == HoldCause.None ? null : new Hold(cause);
        ProgressedAt = now;
    }

    /// <summary>
    /// Lets time pass. What it was not meant to drive is no stall, and an order is not heard in silence.
    /// </summary>
    public void Tick(double now, Timeouts timeouts)
    {
        if (IsAtEndOfReleasedPart || ImposedHold is not null || Hazard is not null)
            Monitor.NoteNothingToDrive(now);
        if (Hazard is not null && !Monitor.IsHeard(now, timeouts))
            Hazard = Hazard with { HeardSince = now };
    }

    /// <summary>Finds its foremost hold. A fault comes first, so that a pause hides none.</summary>
    public void ReviewHold(double now, Timeouts timeouts, bool isStorageDown)
    {
        var braking = Hazard is not null && !Monitor.IsStated ? new Hold(HoldCause.Braking) { Hazard = Hazard } : null;
        var lost = IsFloorInDoubt ? new Hold(HoldCause.NoFloor)
            : Arrival is null ? null
            : new Hold(HoldCause.OldFloor) { Floor = Floor };
        var storage = isStorageDown ? new Hold(HoldCause.StorageDown) : null;
        Hold = IsBooked ? Monitor.Fault(now, timeouts) ?? lost ?? ImposedHold ?? braking ?? storage : null;
    }

    /// <summary>Whether it stands at its place with nothing left to do, and may stay there.</summary>
    public bool IsDone(IReadOnlySet<string> closed) => IsAtEndOfRoute && IsAtPlace && Leg is not { IsLive: true }
        && Terrain?.Rules.ClosedOn(new Segment(Route.End), closed) is null;

    /// <summary>Takes its last pose: the waypoint that it has now reached, and whether it is on its route.</summary>
    public int Track(double now)
    {
        var tolerance = Model.Type.Tolerance;
        if (Monitor is not { Pose: { } pose, IsInDoubt: false })
            return Reached;
        var reached = Order is null ? Reached : OrderOffset + Order.Progress(Reached - OrderOffset, pose, tolerance);
        if (IsOnRoute(reached, pose))
            Monitor.NoteOnRoute();
        if (Unvisited?.IsStillAhead(pose.Position, tolerance) == false)
            Unvisited = null;
        for (var waypoint = Reached + 1; waypoint <= reached; waypoint++)
            Unvisited ??= UnvisitedWaypoint.Of(Route[waypoint - 1].Position, Route[waypoint].Pose, pose.Position, tolerance);
        if (reached > Reached)
            ProgressedAt = now;
        return reached;
    }

    /// <summary>The space of a released move, less what the robot has been seen to drive of it.</summary>
    public Motion MotionLeftOf(int move)
    {
        var motion = Route.MotionOf(move);
        return move == Reached && Monitor.Pose is { } pose ? motion.RestFrom(pose.Position) : motion;
    }

    /// <summary>Whether it has yet to drive the last of the way to <see cref="Booking.Reached"/>, which counts as reached a little early.</summary>
    public bool IsShortOfWaypoint()
    {
        if (Order is null || Reached <= OrderOffset)
            return false;
        var move = Order.MoveFrom(Reached - OrderOffset - 1);
        var left = move.To - Monitor.Pose!.Value.Position;
        // A robot that is farther off has been there and turned back, and must not take the move before for its own.
        var near = (Model.Type.IsSteered ? 1 : 2) * Model.Type.Tolerance;
        return (move.To - move.From).Dot(left) > 2 * RobotOrder.CloseEnough * move.Length && left.Length < near;
    }

    public void NoteArrival(double now)
    {
        if (Route.PlaceIndex != Reached)
            return;
        if (Leg is not { IsLive: true } goal || !IsAtPlace || IsFloorInDoubt || Monitor is not { Pose: { } pose, IsInDoubt: false })
            return;
        // A steered vehicle that has come to rest a little askew cannot mend that, and would wait for ever.
        var restsAskew = Model.Type.IsSteered && Monitor.IsResting
            && Math.Abs(Pose.Turn(pose.Yaw, goal.Pose.Yaw)) <= Model.Type.HeadingTolerance;
        var faces = (goal.Errand is { HasYaw: false } && !Model.HasShape) || Pose.Faces(pose, goal.Pose) || restsAskew;
        if (faces && goal.Pose.Position.DistanceTo(pose.Position) <= Model.Type.Tolerance)
            goal.NoteReached(now);
    }

    /// <summary>The time before which it does not leave its place to make way. Infinite until it has got there.</summary>
    public double StaysUntil() => Leg switch
    {
        { IsLive: true } => double.PositiveInfinity,
        { ReachedAt: { } reachedAt } => reachedAt + RobotCondition.PlannedStayFor(Stay.Expected),
        _ => double.NegativeInfinity,
    };

    /// <summary>The seconds of a job's stop that are still to come. 0 if its goal is no stop.</summary>
    public double DwellLeft(double now) => Leg switch
    {
        { Errand.Dwell: double.PositiveInfinity } => SecondsOfOpenStop,
        { Errand.Dwell: { } dwell } => Math.Max(0, dwell - (now - Leg.ReachedAt ?? 0)),
        _ => 0,
    };

    public RobotSnapshot Snapshot(double now)
    {
        var dwell = DwellLeft(now);
        var stay = Leg switch
        {
            { Errand.Dwell: not null } => dwell,
            { Errand: not null } => double.PositiveInfinity,
            { IsLive: true } => Stay.Expected,
            { ReachedAt: { } reachedAt } => Stay.ExpectedAfter(now - reachedAt),
            _ => double.PositiveInfinity,
        };
        var wasReached = Leg is not { IsLive: true };
        var isHeld = Hold is not null || (IsPinned && dwell > RobotCondition.LongestShortStay);
        var condition = new RobotCondition(Target, wasReached, isHeld, IsPinned ? 0 : Monitor.StandingFor(now), stay)
        {
            Dwell = dwell,
            AwaitsLift = AwaitsLift && Target.Errand is { IsRide: true },
        };
        return new RobotSnapshot(Name, Route, Reached, LastReleased, condition, OffRoutePose)
        {
            Arcs = isHeld ? [.. corners.SelectMany(corner => corner.Space)] : [],
        };
    }

    /// <summary>None where the points of the released part say it all.</summary>
    private Stride[] Strides()
    {
        var stops = Route.Stops[(Reached - Route.First)..(LastReleased + 1 - Route.First)];
        var arePlain = Model.Type is { Outline: null, Layout: null } && corners is []
            && Array.TrueForAll(stops, stop => stop.Motion.Manner == Manner.Plain);
        return arePlain ? [] : [.. stops.Select(StrideTo)];

        Stride StrideTo(Stop stop, int index) =>
            new(stop.Heading, stop.Motion.Manner, CornerAfter(Reached + index - 1)?.Corner.Cut ?? 0);
    }

    private bool IsOnRoute(int reached, Pose pose)
    {
        var tolerance = Model.Type.Tolerance;
        var curve = reached < LastReleased ? Route.MotionOf(reached).Curve : Curve.Standing(Route[reached].Pose);
        if (curve.DistanceTo(pose.Position) <= tolerance && FacesWithin(curve.Bend == 0 ? curve : Curve.Standing(curve.Nearest(pose.Position))))
            return true;
        if (CornerAfter(reached)?.Corner is not { } corner)
            return false;
        // A disc may take any arc inside the corner. An outline takes the whole of this one, or none.
        var metres = Math.Min(corner.DistanceToLines(pose.Position), corner.Arc.DistanceTo(pose.Position));
        return Model.HasShape ? metres <= tolerance && FacesWithin(corner.Arc) : corner.Holds(pose.Position, tolerance);

        // A heading is noisier than a position, so it may be off by twice as much.
        bool FacesWithin(Curve turn) => !Model.HasShape
            || Math.Abs(Pose.Turn(turn.From.Yaw + (turn.Angle / 2), pose.Yaw)) <= Math.Abs(turn.Angle / 2) + (2 * Model.Type.HeadingTolerance);
    }

    private bool IsBeyondItsSpace(Point point)
    {
        var held = IsAtEndOfReleasedPart ? new Segment(Route[Reached].Position) : Route.Move(Reached);
        return held.DistanceTo(point) > RobotOrder.ShareForReaching * Model.Type.Tolerance;
    }

    private IEnumerable<Point> ReleasedFrom(int first) =>
        Enumerable.Range(first, LastReleased + 1 - first).Select(waypoint => Route[waypoint].Position);
}

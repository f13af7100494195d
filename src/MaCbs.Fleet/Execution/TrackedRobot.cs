using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Execution;

/// <summary>The coordinator's knowledge of one robot: its goal, its route, and how far it has been seen to come.</summary>
internal sealed class TrackedRobot(string name) : Booking(name)
{
    // What is left of a stop that lasts until somebody confirms it is always taken to be this.
    private const double SecondsOfOpenStop = 40;

    private static readonly RobotModel Untyped = new(RobotType.Of(new FleetOptions()));

    /// <summary>Null until there is a map.</summary>
    public Terrain? Terrain { get; set; }

    public RobotModel Model => Terrain?.Model ?? Untyped;

    public PoseMonitor Monitor { get; } = new();

    public Dependencies Dependencies { get; } = new();

    public StayEstimate Stay { get; } = new();

    public Goal? Goal { get; set; }

    /// <summary>Where it belongs while it has no goal to serve: first anywhere that it can stop, and then there.</summary>
    public Target Rest { get; set; } = new(null, 0, 0);

    /// <summary>The order that it was last given. Null where its route has been made anew since.</summary>
    public RobotOrder? Order { get; set; }

    /// <summary>The number, on its route, of the first waypoint of <see cref="Order"/>.</summary>
    public int OrderOffset { get; set; }

    /// <summary>Why it is held, or null.</summary>
    public string? HoldReason { get; set; }

    public HoldCause ImposedHold { get; set; }

    /// <summary>Whether it stands at a job's stop, which it leaves only for its next goal.</summary>
    public bool IsAtStop => Goal is { Errand.Dwell: not null, WasReached: true };

    /// <summary>Why the planner gave it no route to its place.</summary>
    public Refusal? Refusal { get => field?.Target == Target ? field : null; set; }

    /// <summary>Whether another robot will soon have to wait unless this one leaves its place.</summary>
    public bool IsNeededToMove { get; set; }

    /// <summary>Its number in the forecast that is being made.</summary>
    public int ForecastSlot { get; set; }

    /// <summary>When its order was last sent under a new revision to end a stall.</summary>
    public double NudgedAt { get; set; }

    /// <summary>When it last reached a waypoint or got a goal.</summary>
    public double ProgressedAt { get; set; }

    public Target Target => Goal is { IsInForce: true } ? Goal.Target : Rest;

    public bool NeedsRoute => IsBooked && Route.Target != Target;

    public bool IsAtEndOfReleasedPart => Reached == LastReleased;

    public bool IsAtEndOfRoute => Reached == Route.Last;

    /// <summary>The waypoint at its place, while nothing beyond that is released.</summary>
    public int? PlaceAhead => Route.Target == Target && Route.PlaceIndex >= LastReleased ? Route.PlaceIndex : null;

    public bool IsAtPlace => PlaceAhead == Reached;

    /// <summary>Why it must not drive the rest of its released part, or null.</summary>
    public Hazard? Hazard { get; set; }

    /// <summary>The waypoint that counts as reached, though the robot may still be on its way there.</summary>
    public UnvisitedWaypoint? Unvisited { get; set; }

    /// <summary>Where it may be outside the space that its route holds: where it was seen astray, or at a turn that it has yet to drive to.</summary>
    public Pose? OffRoutePose => !IsBooked ? null
        : Monitor.IsAstray || Monitor.IsInDoubt ? Monitor.Pose
        : Unvisited is { } unvisited && IsBeyondItsSpace(unvisited.Pose.Position) ? unvisited.Pose
        : null;

    public RobotMemo Memo => new(Name, IsBooked ? [.. ReleasedFrom(Reached)] : [], Goal is { Rejection: null, Errand: null } ? Goal.Pose : null)
    {
        OffRoutePose = OffRoutePose,
        Stage = Goal is { Errand: null } own ? own.Stage : GoalStage.Underway,
        Strides = IsBooked ? Strides() : [],
    };

    /// <summary>Takes its last pose: the waypoint that it has now reached, and whether it is on its route.</summary>
    public int Track()
    {
        var tolerance = Model.Type.Tolerance;
        if (Monitor is not { Pose: { } pose, IsInDoubt: false })
            return Reached;
        var reached = Order is null ? Reached : OrderOffset + Order.Progress(Reached - OrderOffset, pose, tolerance);
        var move = reached < LastReleased ? Route.Move(reached) : new Segment(Route[reached].Position);
        if (move.DistanceTo(pose.Position) <= tolerance && FacesAsPlanned(reached, pose.Yaw))
            Monitor.NoteOnRoute();
        if (Unvisited?.IsStillAhead(pose.Position, tolerance) == false)
            Unvisited = null;
        for (var waypoint = Reached + 1; waypoint <= reached; waypoint++)
            Unvisited ??= UnvisitedWaypoint.Of(Route[waypoint - 1].Position, Route[waypoint].Pose, pose.Position, tolerance);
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
        return (move.To - move.From).Dot(left) > 2 * RobotOrder.CloseEnough * move.Length
            && left.Length < Model.Footprint;
    }

    public void NoteArrival(double now)
    {
        if (Goal is not { IsLive: true } goal || !IsAtPlace || Monitor is not { Pose: { } pose, IsInDoubt: false })
            return;
        var faces = (goal.Errand is { HasYaw: false } && !Model.HasShape) || RobotOrder.Faces(pose, goal.Pose);
        if (faces && goal.Pose.Position.DistanceTo(pose.Position) <= Model.Type.Tolerance)
            goal.ReachedAt = now;
    }

    /// <summary>The time before which it does not leave its place to make way. Infinite until it has got there.</summary>
    public double StaysUntil() => Goal switch
    {
        { IsLive: true } => double.PositiveInfinity,
        { ReachedAt: { } reachedAt } => reachedAt + RobotCondition.PlannedStayFor(Stay.Expected),
        _ => double.NegativeInfinity,
    };

    /// <summary>The seconds of a job's stop that are still to come. 0 if its goal is no stop.</summary>
    public double DwellLeft(double now) => Goal switch
    {
        { Errand.Dwell: double.PositiveInfinity } => SecondsOfOpenStop,
        { Errand.Dwell: { } dwell } => Math.Max(0, dwell - (now - Goal.ReachedAt ?? 0)),
        _ => 0,
    };

    public RobotSnapshot Snapshot(double now)
    {
        var dwell = DwellLeft(now);
        var stay = Goal switch
        {
            { Errand.Dwell: not null } => dwell,
            { Errand: not null } => double.PositiveInfinity,
            { IsLive: true } => Stay.Expected,
            { ReachedAt: { } reachedAt } => Stay.ExpectedAfter(now - reachedAt),
            _ => double.PositiveInfinity,
        };
        var wasReached = Goal is not { IsLive: true };
        var isHeld = HoldReason is not null || (IsAtStop && dwell > RobotCondition.LongestShortStay);
        var condition = new RobotCondition(Target, wasReached, isHeld, IsAtStop ? 0 : Monitor.StandingFor(now), stay) { Dwell = dwell };
        return new RobotSnapshot(Name, Route, Reached, LastReleased, condition, OffRoutePose);
    }

    /// <summary>None where the points of the released part say it all.</summary>
    private Stride[] Strides()
    {
        var stops = Route.Stops[(Reached - Route.First)..(LastReleased + 1 - Route.First)];
        var arePlain = !Model.HasShape && Array.TrueForAll(stops, stop => stop.Motion.Manner == Manner.Plain);
        return arePlain ? [] : Array.ConvertAll(stops, stop => new Stride(stop.Heading, stop.Motion.Manner));
    }

    /// <summary>A heading is noisier than a position, so it may be off by twice as much.</summary>
    private bool FacesAsPlanned(int reached, double yaw)
    {
        if (!Model.HasShape)
            return true;
        var turn = reached < LastReleased ? Pose.Turn(Route[reached].Heading, Route[reached + 1].Heading) : 0;
        return Math.Abs(Pose.Turn(Route[reached].Heading + (turn / 2), yaw)) <= Math.Abs(turn / 2) + (2 * Model.Type.HeadingTolerance);
    }

    private bool IsBeyondItsSpace(Point point)
    {
        var held = IsAtEndOfReleasedPart ? new Segment(Route[Reached].Position) : Route.Move(Reached);
        return held.DistanceTo(point) > RobotOrder.ShareForReaching * Model.Type.Tolerance;
    }

    private IEnumerable<Point> ReleasedFrom(int first) =>
        Enumerable.Range(first, LastReleased + 1 - first).Select(waypoint => Route[waypoint].Position);
}

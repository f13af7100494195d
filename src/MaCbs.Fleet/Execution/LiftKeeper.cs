using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>Holds one lift's session for one robot at a time, from its call until the robot has been seen to leave.</summary>
/// <remarks>It works from where the robots and the lift are seen, so a new planner carries on where one was killed.</remarks>
internal sealed class LiftKeeper(Lift lift)
{
    // A robot that makes nothing of the open lift for so long loses it. One that is held inside lets people have it.
    private const double SecondsToForfeit = 30;
    private const double SecondsToCountAsBlocked = 10;
    private const double SecondsToRetry = 60;

    private readonly Opening opening = new(lift.DoorSeconds);
    private (string From, string To)? departure;
    private double overdueSince;
    private double unusedSince;
    private double fitSince;
    private double failedAt = double.NegativeInfinity;
    private double takenSince;
    private double? askedAt;

    public Lift Lift { get; set; } = lift;

    /// <summary>Null before its first report.</summary>
    public LiftState? State { get; private set; }

    /// <summary>The robot that it is meant for, or that is in it. Null while it is free.</summary>
    public TrackedRobot? Rider { get; private set; }

    /// <summary>Whether the space that the rider holds reaches into the shaft.</summary>
    public bool IsOccupied { get; private set; }

    /// <summary>The floor at which it is asked to open, or null.</summary>
    public string? Floor { get; private set; }

    public bool IsCarrying => departure is not null;

    /// <summary>Where it will be once it is free.</summary>
    public string? LastFloor => departure?.To ?? (Rider is { Ride: { } ride } && ride.Lift == Lift ? ride.To : Floor ?? State?.Floor);

    private bool IsOpenAsAsked => State is { Doors: DoorState.Open, Session: LiftSession.Ours } && State.Floor == Floor;

    public void See(LiftState state, double now)
    {
        if (State?.Session != LiftSession.Another)
            takenSince = now;
        State = state;
        opening.See(IsOpenAsAsked, now);
    }

    public bool IsHeard(double now) => opening.IsHeard(now);

    /// <summary>Whether a robot is safe in its doors on a floor.</summary>
    public bool IsOpenOn(string floor, double now) => IsOpenAsAsked && Floor == floor && IsHeard(now);

    /// <summary>A lift that has gone out of service lets its rider out, and nobody in.</summary>
    public bool Admits(TrackedRobot robot, double now) =>
        robot == Rider && Floor == robot.Floor && opening.IsSure(now) && (IsOccupied || FaultAt(now) is null);

    /// <summary>Whether a robot stands in the cabin, and that is not seen to stay on the robot's floor.</summary>
    public bool MayBeCarrying(TrackedRobot robot, double now)
    {
        if (robot != Rider || !HoldsRider)
            return false;
        return !IsHeard(now) || State!.Doors == DoorState.Closed || State.Floor != robot.Floor || Floor != robot.Floor;
    }

    /// <summary>Null where nothing need be sent. A session that is ours and not needed is ended, whoever began it.</summary>
    public LiftRequest? RequestAt(double now)
    {
        var mayBeOurs = State?.Session == LiftSession.Ours || now - askedAt < Opening.SecondsToSilence;
        return Floor is not null || (mayBeOurs && askedAt is not null) ? new LiftRequest(Lift.Name, Floor) : null;
    }

    /// <summary>Why it takes no robot now, or null.</summary>
    public string? FaultAt(double now) => TroubleAt(now) is { } why ? $"the lift '{Lift.Name}' {why}" : null;

    /// <summary>The same, in words that follow its name.</summary>
    public string? TroubleAt(double now) => State switch
    {
        null => "has not been heard",
        _ when !IsHeard(now) => "is silent",
        { Mode: LiftMode.OutOfService } => "is out of service",
        { Mode: LiftMode.Fire } => "is in fire mode",
        { Mode: LiftMode.Emergency } => "is in emergency mode",
        _ when IsOccupied && now - fitSince > SecondsToCountAsBlocked => $"is blocked by {Rider!.Name}",
        _ => now - failedAt < SecondsToRetry ? "did not open where it was asked to" : null,
    };

    /// <summary>The seconds for which somebody else has had it, or null.</summary>
    public double? TakenFor(double now) => State?.Session == LiftSession.Another ? now - takenSince : null;

    /// <summary>About the seconds until it stands open on one floor, once it is free on another.</summary>
    public double SecondsToCome(string? from, string to) =>
        Math.Max(Lift.DoorSeconds, Lift.Seconds(from is not null && Lift.CabinOn(from) is not null ? from : to, to));

    public void Call(TrackedRobot robot, double now)
    {
        Rider = robot;
        unusedSince = now;
        fitSince = now;
    }

    /// <summary>Takes the robots whose space reaches into its shaft, and frees it if it is needed no more.</summary>
    /// <returns>The robot that has just lost it for being too slow, or null.</returns>
    public TrackedRobot? Review(List<TrackedRobot> occupants, double now)
    {
        IsOccupied = occupants is not [];
        if (IsOccupied && !occupants.Contains(Rider!))
            Call(occupants[0], now);
        if (Rider is { Hold: null })
            fitSince = now;
        if (IsOccupied || !IsOpenAsAsked)
            unusedSince = now;
        if (!IsOccupied || departure?.From != Rider!.Floor)
            departure = null;
        var slow = now - unusedSince > SecondsToForfeit ? Rider : null;
        var isWanted = Rider is { IsBooked: true, Hold: null, Ride: { } ride } && ride.Lift == Lift && FaultAt(now) is null;
        if (!IsOccupied && (!isWanted || slow is not null))
            Rider = null;
        return slow;
    }

    /// <summary>The floor to which it has carried its rider, or null. That may not be the one that was asked for.</summary>
    public string? FloorReached(double now)
    {
        if (!HoldsRider || !IsHeard(now) || State!.Floor == Rider!.Floor || Lift.CabinOn(State.Floor) is null)
            return null;

        // A new planner does not know which way the rider faces, and its localiser will be given that heading.
        if (Rider is { Monitor.Pose: null, Arrival: null })
            return null;
        return State.Floor == departure?.To || State.Doors == DoorState.Open ? State.Floor : null;
    }

    /// <summary>Decides where it is wanted now. Once it has been sent off with a rider, it is not called back.</summary>
    public void Decide(double now)
    {
        if (departure?.From != Rider?.Floor)
            departure = null;
        var hasBoarded = Rider is { HasBoarded: true, Hold: null, Ride: { } ride } && ride.Lift == Lift;
        if (hasBoarded && HoldsRider && FaultAt(now) is null)
            departure ??= (Rider!.Floor, Rider.Ride!.To);

        var isAbandoned = HoldsRider && departure is null && now - fitSince > SecondsToForfeit;
        var wanted = isAbandoned ? null : departure?.To ?? Rider?.Floor;
        if (wanted != Floor || askedAt is null)
            Ask(wanted, now);
        WatchDelay(now);
    }

    private bool HoldsRider => IsOccupied && Rider is { IsAtEndOfReleasedPart: true } robot
        && Lift.CabinOn(robot.Floor) is not null
        && Lift.RoomRound(robot.Monitor.Pose ?? robot.Route[robot.Reached].Pose, robot.Floor, robot.Model.Type) >= 0;

    private void Ask(string? floor, double now)
    {
        Floor = floor;
        askedAt = now;
        overdueSince = now;
        opening.Ask(State is not null && !IsOpenAsAsked, now);
    }

    /// <summary>A slow lift is waited for. One that takes three times its longest trip, and more, is given up for a while.</summary>
    private void WatchDelay(double now)
    {
        if (Floor is null || IsOpenAsAsked || State?.Session == LiftSession.Another)
            overdueSince = now;
        if (now - overdueSince <= SecondsToForfeit + (3 * Lift.Seconds(Lift.Stops[0].Floor, Lift.Stops[^1].Floor)))
            return;
        failedAt = now;
        overdueSince = now;
        departure = null;
    }
}

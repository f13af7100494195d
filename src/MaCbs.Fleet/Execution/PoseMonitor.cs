namespace MaCbs.Fleet.Execution;

/// <summary>Seconds without a pose before a robot counts as silent, and without moving on its released part before it counts as stalled.</summary>
internal sealed record Timeouts(double Pose = 1, double Stall = 5);

/// <summary>Watches one robot's poses for silence, jumps, stalls and straying.</summary>
internal sealed class PoseMonitor
{
    // Less than this is noise.
    private const double LeastMove = 0.06;
    private const double LeastTurn = 0.15;

    // Poses that queue up on the way arrive in a rush, so a step may be this many seconds of driving longer than its time allows.
    private const double Bunching = 0.6;
    private const double SecondsOfDoubt = 1;
    private const double SecondsToStray = 0.3;
    private const double SecondsToSettle = 2;
    private const double SecondsToRest = 1;
    private const double SecondsPerSpeedSample = 0.15;

    // No more of the time between two poses counts as having been seen. In a longer silence the robot may have been on its route.
    private const double SecondsPerPose = 0.5;

    // A planner that is late again and again must still notice a robot that has fallen silent.
    private const int MostPardons = 3;

    private (Point Position, double At) sample = (default, double.NegativeInfinity);
    private Pose restingPose;
    private double seenAt = double.NegativeInfinity;
    private double changedAt;
    private double movedAt;
    private double jumpedAt = double.NegativeInfinity;
    private double onRouteAt;
    private double secondsSeenAstray;
    private double dueToMoveAt;
    private bool isOnRoute;
    private int pardons;
    private double pardonedUntil = double.NegativeInfinity;

    // The seconds for which the robot may have driven while the planner did not look, and the last such span alone.
    private double unwatched;
    private (double Seconds, double Until) lastAbsence;

    /// <summary>The last pose, or null before the first.</summary>
    public Pose? Pose { get; private set; }

    /// <summary>Metres per second, over its last poses.</summary>
    public double Speed { get; private set; }

    /// <summary>Whether its last poses differ only by noise, which <see cref="Speed"/> takes for motion.</summary>
    public bool IsResting => seenAt - movedAt > SecondsToRest;

    /// <summary>A robot whose place a user states sends no poses, so nothing is expected of it.</summary>
    public bool IsStated { get; private set; }

    /// <summary>What came with its last pose, if that came through a bridge, which repeats it until there is another.</summary>
    public VehicleWord? Word { get; private set; }

    /// <summary>Whether the pose has just jumped, so that it proves nothing yet.</summary>
    public bool IsInDoubt => seenAt - jumpedAt < SecondsOfDoubt;

    public bool IsAstray => seenAt - onRouteAt > SecondsToStray;

    /// <summary>Whether it has stood off its route for long enough to be given a new one from there.</summary>
    public bool HasSettledAstray =>
        Word is not { IsCommitted: true } && Math.Min(secondsSeenAstray, seenAt - movedAt) > SecondsToSettle;

    public void See(Pose pose, double now, double maxSpeed, VehicleWord? word = null)
    {
        Word = word;

        // Straying counts from the first pose off the route, however long ago the one before it was.
        if (isOnRoute || Pose is null)
            onRouteAt = now;
        else
            secondsSeenAstray += Math.Min(now - seenAt, SecondsPerPose);
        isOnRoute = false;
        if (Pose is null)
            dueToMoveAt = now;
        else if (Pose.Value.Position.DistanceTo(pose.Position) > LeastMove + (maxSpeed * (now - (Word is null ? seenAt : changedAt) + unwatched + Bunching)))
            jumpedAt = now;

        // The first poses after an absence may be old ones that had queued up, and the leap then comes after them.
        if (pose != Pose || Word is null)
            unwatched = now <= lastAbsence.Until ? lastAbsence.Seconds : 0;
        if (pose != Pose)
            changedAt = now;
        if (Pose is null || HasMoved(pose) || Word is { IsBusy: true })
        {
            restingPose = pose;
            movedAt = now;
        }
        if (now - sample.At >= SecondsPerSpeedSample)
        {
            Speed = pose.Position.DistanceTo(sample.Position) / (now - sample.At);
            sample = (pose.Position, now);
        }
        Pose = pose;
        seenAt = now;
        pardons = 0;
        IsStated = false;
    }

    /// <summary>
    /// Takes it that the planner has read no poses for some seconds. A robot is then not taken to have jumped for having
    /// driven on, and has a whole timeout in which to be heard again.
    /// </summary>
    public void Pardon(double seconds, double now, Timeouts timeouts)
    {
        // The coordinator's next tick may yet add half a timeout.
        var until = now + (1.5 * timeouts.Pose);
        unwatched += seconds;
        lastAbsence = (seconds, until);
        if (IsSilent(now, timeouts) || pardons == MostPardons)
            return;
        pardons++;
        pardonedUntil = until;
    }

    public void State(Pose pose)
    {
        Pose = pose;
        IsStated = true;
        jumpedAt = double.NegativeInfinity;
        onRouteAt = seenAt;
        secondsSeenAstray = 0;
    }

    /// <summary>Takes the same place in another floor's frame, which is no jump.</summary>
    public void Carry(Pose pose)
    {
        Pose = pose;
        restingPose = pose;
        sample = (pose.Position, sample.At);
    }

    public void NoteOnRoute()
    {
        onRouteAt = seenAt;
        secondsSeenAstray = 0;
        isOnRoute = true;
    }

    public double StandingFor(double now) => now - movedAt;

    /// <summary>The seconds for which it has stood although it had a released part to drive.</summary>
    public double OverdueFor(double now) => IsStated ? 0 : now - Math.Max(movedAt, dueToMoveAt);

    /// <summary>Whether a fresh pose shows it on its route.</summary>
    public bool IsSeenOnRoute(double now, Timeouts timeouts) => isOnRoute && now - seenAt <= timeouts.Pose;

    public bool IsHeard(double now, Timeouts timeouts) => now - seenAt <= timeouts.Pose;

    public void NoteNothingToDrive(double now) => dueToMoveAt = now;

    /// <summary>Why the robot cannot be counted on, or null.</summary>
    public Hold? Fault(double now, Timeouts timeouts)
    {
        if (IsStated)
            return null;
        if (Pose is null)
            return new Hold(HoldCause.Unseen);
        if (IsSilent(now, timeouts))
            return new Hold(Word is null ? HoldCause.Silent : HoldCause.BridgeSilent) { Timeout = timeouts.Pose };
        if (Word?.Fault is { } fault)
            return new Hold(HoldCause.VehicleFault) { Fault = fault };
        if (IsInDoubt)
            return new Hold(HoldCause.Jumped);
        if (IsAstray)
            return new Hold(HoldCause.Astray);
        return OverdueFor(now) > timeouts.Stall ? new Hold(HoldCause.Stalled) { Timeout = timeouts.Stall } : null;
    }

    private bool IsSilent(double now, Timeouts timeouts) => !IsHeard(now, timeouts) && now > pardonedUntil;

    private bool HasMoved(Pose pose) =>
        pose.Position.DistanceTo(restingPose.Position) > LeastMove
        || Math.Abs(Fleet.Pose.Turn(pose.Yaw, restingPose.Yaw)) > LeastTurn;
}

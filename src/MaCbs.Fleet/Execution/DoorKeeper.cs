using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>Asks one door to open while robots need it, and lets it go when the last has been seen clear.</summary>
internal sealed class DoorKeeper(Door door)
{
    // A door that somebody else holds open is not asked to close for ever.
    private const double SecondsToLetGo = 30;

    private readonly Opening opening = new(door.Seconds);
    private double? changedAt;
    private double? awaitedSince;
    private double? overdueSince;
    private double? heardSince;
    private bool isWanted;

    public Door Door { get; set; } = door;

    /// <summary>The other door of its airlock, or null.</summary>
    public DoorKeeper? Partner { get; set; }

    /// <summary>Null before its first report.</summary>
    public DoorState? State { get; private set; }

    public double HeardAt { get; private set; } = double.NegativeInfinity;

    public bool IsAsked { get; private set; }

    /// <summary>Whether a robot may be in it.</summary>
    public bool IsHeld { get; private set; }

    /// <summary>Whether it has not opened in time, so that routes lead round it. It is asked on until it does.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>In an airlock, the door at which a robot has waited longer goes first.</summary>
    private bool Yields => Partner?.awaitedSince is { } theirs && !Partner.HasFailed
        && (theirs, Partner.Door.Name).CompareTo((awaitedSince ?? double.PositiveInfinity, Door.Name)) < 0;

    public void See(DoorState state, double now)
    {
        if (!IsHeard(now))
            heardSince = now;
        State = state;
        HeardAt = now;
        opening.See(state == DoorState.Open, now);
    }

    public bool IsHeard(double now) => opening.IsHeard(now);

    public bool IsOpen(double now) => State == DoorState.Open && IsHeard(now);

    public bool Admits(double now) => IsAsked && opening.IsSure(now) && !Yields;

    /// <summary>Null where nothing need be sent. At the start it is let go, in case an earlier planner held it.</summary>
    public DoorRequest? RequestAt(double now)
    {
        // A door that was silent may have been deaf too.
        var isRecent = now - changedAt < SecondsToLetGo || now - heardSince < SecondsToLetGo;
        var isLettingGo = isRecent && !IsShut(now);
        return IsAsked || isLettingGo ? new DoorRequest(Door.Name, IsAsked) : null;
    }

    /// <param name="held">Whether a robot may be in it.</param>
    /// <param name="ahead">Whether one will need it by the time that it has opened.</param>
    /// <param name="awaited">Whether one waits for nothing else.</param>
    /// <param name="now">The coordinator's seconds.</param>
    public void NoteDemand(bool held, bool ahead, bool awaited, double now)
    {
        changedAt ??= now;
        IsHeld = held;
        isWanted = ahead || awaited;
        awaitedSince = awaited ? awaitedSince ?? now : null;
    }

    /// <summary>To be called once every door has its demand.</summary>
    public void Decide(double now)
    {
        var isOpen = IsAsked && opening.IsSure(now);
        var isOverdue = isWanted && !isOpen && Partner is not { IsAsked: true };
        overdueSince = isOverdue ? overdueSince ?? now : null;
        HasFailed = !isOpen && (HasFailed || now - overdueSince > 10 + (3 * Door.Seconds));

        var mayOpen = IsAsked || Partner is null || Partner.IsShut(now);
        var asks = IsHeld || ((isWanted || HasFailed) && mayOpen && !Yields);
        if (asks == IsAsked)
            return;
        IsAsked = asks;
        changedAt = now;
        opening.Ask(State is DoorState.Closed or DoorState.Moving, now);
    }

    public string WordsOfWait(double now)
    {
        var cause = !IsHeard(now) ? ", which is silent"
            : Partner is { } other && !other.IsShut(now) ? $", and for '{other.Door.Name}' to close first"
            : " to open";
        return $"waits for the door '{Door.Name}'{cause}";
    }

    /// <summary>Whether it has been seen closed since it could last have been on its way to open.</summary>
    private bool IsShut(double now) =>
        !IsAsked && State == DoorState.Closed && IsHeard(now) && HeardAt - changedAt > Math.Min(1, Door.Seconds);
}

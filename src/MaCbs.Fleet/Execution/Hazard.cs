namespace MaCbs.Fleet.Execution;

internal enum HazardCause
{
    Robot,
    Obstacle,
    NewRule,
    ClosedZone,

    /// <summary>A door or a lift is no longer seen open.</summary>
    Threshold,

    /// <summary>The released part is from long before a restart.</summary>
    OldRoute,

    /// <summary>The robot may have braked for a pause or a closed zone that only a damaged file knew of.</summary>
    DamagedFile,
}

/// <summary>Something on a released part that was not there when it was released.</summary>
/// <param name="Cause">What it is.</param>
/// <param name="HeardSince">Since when the robot has been heard without a break, and so has had its order.</param>
internal sealed record Hazard(HazardCause Cause, double HeardSince)
{
    /// <summary>The name of the robot or the zone that is the cause, or words for the door or the lift.</summary>
    public string? Name { get; init; }

    /// <summary>Where the robot has been told to stop for it, or null before that.</summary>
    public StoppingPoint? Stop { get; init; }

    /// <summary>Whether the robot could touch it, and so must stop even where it may not wait.</summary>
    public bool IsSolid => Cause is HazardCause.Robot or HazardCause.Obstacle or HazardCause.Threshold;
}

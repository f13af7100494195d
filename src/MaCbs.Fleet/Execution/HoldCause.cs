namespace MaCbs.Fleet.Execution;

/// <summary>A reason from outside the coordinator to release nothing more to a robot.</summary>
internal enum HoldCause
{
    None,
    Paused,
    FleetPaused,

    /// <summary>A restart would not know how far its job has come.</summary>
    ProgressNotStored,
}

internal static class HoldCauses
{
    public static bool IsPause(this HoldCause cause) => cause is HoldCause.Paused or HoldCause.FleetPaused;

    public static string? Words(this HoldCause cause) => cause switch
    {
        HoldCause.Paused => "it is paused",
        HoldCause.FleetPaused => "the fleet is paused",
        HoldCause.ProgressNotStored => "the progress of its job cannot be stored",
        _ => null,
    };
}

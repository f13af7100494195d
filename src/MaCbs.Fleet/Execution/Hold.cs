namespace MaCbs.Fleet.Execution;

/// <summary>Why nothing more is released to a robot.</summary>
internal enum HoldCause
{
    None,
    Paused,
    FleetPaused,

    /// <summary>A restart would not know how far its job has come.</summary>
    ProgressNotStored,

    /// <summary>A restart would not know what is released.</summary>
    StorageDown,

    /// <summary>It is known only from the state file.</summary>
    Unseen,
    Silent,
    BridgeSilent,
    VehicleFault,
    Jumped,
    Astray,
    Stalled,

    /// <summary>Nothing has said which floor it is on.</summary>
    NoFloor,

    /// <summary>A lift has carried it, and its poses are still those of the floor before.</summary>
    OldFloor,

    /// <summary>It has a <see cref="Hazard"/>.</summary>
    Braking,
}

/// <summary>A cause to release nothing more to a robot, with its particulars. Only this puts it into words.</summary>
internal sealed record Hold(HoldCause Cause)
{
    /// <summary>The seconds of the timeout that has run out.</summary>
    public double Timeout { get; init; }

    /// <summary>What a bridge says is wrong with its vehicle.</summary>
    public string? Fault { get; init; }

    public Hazard? Hazard { get; init; }

    /// <summary>The one that a lift has carried it to.</summary>
    public string? Floor { get; init; }

    public bool IsPause => Cause is HoldCause.Paused or HoldCause.FleetPaused;

    public string Words => Cause switch
    {
        HoldCause.Paused => "it is paused",
        HoldCause.FleetPaused => "the fleet is paused",
        HoldCause.ProgressNotStored => "the progress of its job cannot be stored",
        HoldCause.StorageDown => "the planner cannot keep its files",
        HoldCause.Unseen => "it has not been seen since the planner started; remove it if it has left the floor",
        HoldCause.Silent => $"it has sent no pose for over {Timeout:0.##} s",
        HoldCause.BridgeSilent => $"its bridge has sent no pose for over {Timeout:0.##} s",
        HoldCause.VehicleFault => Fault!,
        HoldCause.Jumped => "its pose has jumped",
        HoldCause.Astray => "it has left its route",
        HoldCause.Stalled => $"it has not moved for over {Timeout:0.##} s, though its way is clear",
        HoldCause.NoFloor => "its floor is not known; it must report one, or have one in the site file",
        HoldCause.OldFloor => $"it has not yet reported a pose on the floor '{Floor}'",
        HoldCause.Braking => $"it brakes, since {WordsFor(Hazard!)}",
        _ => throw new InvalidOperationException($"{Cause} holds no robot"),
    };

    private static string WordsFor(Hazard hazard) => hazard.Cause switch
    {
        HazardCause.Robot => $"{hazard.Name} is on its released part",
        HazardCause.Obstacle => "an obstacle is now on its released part",
        HazardCause.NewRule => "a new rule forbids its released part",
        HazardCause.ClosedZone => $"the zone '{hazard.Name}' has closed ahead of it",
        HazardCause.Threshold => $"{hazard.Name} is no longer seen open",
        HazardCause.OldRoute => "its route is from long before the planner started",
        HazardCause.DamagedFile => "one of the planner's files is damaged",
        _ => throw new InvalidOperationException($"{hazard.Cause} has no words"),
    };
}

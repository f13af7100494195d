namespace MaCbs.Simulation;

/// <summary>What a simulated robot spends its time on. From <see cref="AtStop"/> on, it has nowhere to go.</summary>
internal enum Activity
{
    /// <summary>The shortest way to the goal, at full speed. All the rest of a trip is lost.</summary>
    Driving,
    Detours,
    Turning,
    SpeedingUpAndBraking,
    GivingWay,
    Queueing,
    AwaitingPlan,
    Held,
    Paused,
    WaitingForZones,
    WaitingForLifts,
    Riding,
    WaitingForDoors,
    AtStop,
    Charging,
    Idle,
    Rejected,
}

namespace MaCbs.Fleet.Execution;

internal enum DoorState
{
    Closed,

    /// <summary>Or in any state that is neither of the others.</summary>
    Moving,

    /// <summary>Fully.</summary>
    Open,
}

internal enum LiftMode
{
    InService,
    OutOfService,
    Fire,
    Emergency,
}

/// <summary>Who has the use of a lift.</summary>
internal enum LiftSession
{
    Free,
    Ours,
    Another,
}

/// <summary>What a lift says of itself.</summary>
/// <param name="Floor">The last that it has reached.</param>
/// <param name="Doors">Its own and those of that floor.</param>
/// <param name="Mode">Whether it takes robots.</param>
/// <param name="Session">Who has it.</param>
internal sealed record LiftState(string Floor, DoorState Doors, LiftMode Mode, LiftSession Session);

/// <summary>Asks a door to open and to stay so, or lets it go. It may be sent any number of times.</summary>
internal readonly record struct DoorRequest(string Door, bool IsOpen);

/// <summary>Asks for a lift's session, and for its open doors on a floor. It may be sent any number of times.</summary>
/// <param name="Lift">Its name.</param>
/// <param name="Floor">Null ends the session.</param>
internal readonly record struct LiftRequest(string Lift, string? Floor);

/// <summary>What a robot has to do with a lift or a door at the moment.</summary>
/// <param name="Words">They follow the robot's name, or "it".</param>
internal sealed record EquipmentWait(string Words)
{
    /// <summary>Empty while no lift takes it.</summary>
    public string? Lift { get; init; }

    public string? Door { get; init; }

    /// <summary>Whether it is being carried, and so does not wait.</summary>
    public bool IsRiding { get; init; }
}

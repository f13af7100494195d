namespace MaCbs.Fleet.Execution;

internal enum RobotState
{
    /// <summary>It has no goal.</summary>
    Idle,

    /// <summary>It has a goal, and no route to it yet.</summary>
    Pending,

    Driving,

    /// <summary>It stands at the end of its released part until other robots have moved on, or for a lift or a door.</summary>
    Waiting,

    Arrived,

    /// <summary>Its goal cannot be served.</summary>
    Rejected,

    /// <summary>It has stalled, fallen silent or left its route. It keeps the space where it may be, and gets no more.</summary>
    Held,

    /// <summary>An operator has paused it or the fleet, and nothing is wrong with it.</summary>
    Paused,
}

/// <summary>What one robot is doing, and why.</summary>
internal sealed record RobotReport(string Robot, RobotState State, string Reason, IReadOnlyList<string> WaitingFor, Pose? Goal, Pose? Pose)
{
    /// <summary>That of its pose. Empty on a site of one floor, and where it is not known.</summary>
    public string Floor { get; init; } = "";

    public string GoalFloor { get; init; } = "";

    /// <summary>The name of the closed zone that keeps it from its goal, which may be a door's. Or null.</summary>
    public string? ClosedZone { get; init; }

    /// <summary>The lift or the door that it waits for or rides, or null.</summary>
    public EquipmentWait? Wait { get; init; }
}

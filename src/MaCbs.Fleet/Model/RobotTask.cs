namespace MaCbs.Fleet;

/// <summary>A move that is already a robot's to drive.</summary>
/// <param name="To">Its end. The yaw counts only for a robot that is no disc.</param>
/// <param name="Manner">Its gear and its speed limit.</param>
internal readonly record struct ReleasedMove(Pose To, Manner Manner);

/// <summary>Where one robot stands and where it must go. An idle robot's goal is its start.</summary>
public sealed record RobotTask(string Name, Pose Start, Pose Goal)
{
    /// <summary>
    /// The robot's route begins with these moves, unchanged and waiting for nobody, and the search starts from the end
    /// of the last. A rejected robot keeps them too.
    /// </summary>
    internal IReadOnlyList<ReleasedMove> Released { get; init; } = [];

    /// <summary>
    /// Why the robot cannot be counted on to move, or null. Others plan round all of its released part.
    /// </summary>
    internal string? HoldReason { get; init; }

    internal bool IsHeld => HoldReason is not null;
}

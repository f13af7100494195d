namespace MaCbs.Fleet.Execution;

/// <summary>What a planner must know of a robot after a restart.</summary>
/// <param name="Robot">Its name.</param>
/// <param name="Space">The released part that it may still be on. Empty if it was never seen.</param>
/// <param name="Goal">The one that a user gave it.</param>
internal sealed record RobotMemo(string Robot, IReadOnlyList<Point> Space, Pose? Goal)
{
    /// <summary>That of the space. Empty on a site of one floor, and where it is not known.</summary>
    public string Floor { get; init; } = "";

    /// <summary>Null for the robot's own.</summary>
    public string? GoalFloor { get; init; }

    /// <inheritdoc cref="TrackedRobot.Arrival"/>
    public Pose? Arrival { get; init; }

    /// <summary>One for each point of the space, or none for a disc that no rule binds.</summary>
    public IReadOnlyList<Stride> Strides { get; init; } = [];

    /// <summary>Where it may be besides.</summary>
    public Pose? OffRoutePose { get; init; }

    public GoalStage Stage { get; init; }

    public RobotMemo WithGoal(Pose? goal, string? floor = null) =>
        this with { Goal = goal, GoalFloor = floor, Stage = GoalStage.Underway };
}

internal enum GoalStage
{
    Underway,
    Reached,

    /// <summary>It waits for an operator's word.</summary>
    Suspended,
}

/// <summary>How a robot comes to a point.</summary>
/// <param name="Heading">Where it faces there.</param>
/// <param name="Manner">That of the move that ends there.</param>
/// <param name="Cut">As in <see cref="Rounding"/>, or 0 if it rounds no corner there.</param>
internal readonly record struct Stride(double Heading, Manner Manner, double Cut = 0);

namespace MaCbs.Fleet.Coordination;

/// <summary>A goal in a dry run. <paramref name="Start"/> replaces what is known of the robot.</summary>
internal sealed record AskedGoal(string Robot, Pose Goal, Pose? Start);

/// <summary>One request that a robot go somewhere, and what became of it.</summary>
/// <param name="pose">Where to.</param>
/// <param name="number">Its place in the order of all requests. Of two robots with one goal, the first to ask gets it.</param>
internal sealed class Goal(Pose pose, long number)
{
    public Pose Pose => pose;

    public long Number => number;

    /// <summary>Whether the robot's present route ends here.</summary>
    public bool HasRoute { get; set; }

    public bool WasReached { get; set; }

    /// <summary>Why the last search did not serve it.</summary>
    public string? Rejection { get; set; }

    /// <summary>A goal that is refused while others move is tried again. One that is refused with the fleet at rest is not.</summary>
    public bool IsGivenUp { get; set; }
}

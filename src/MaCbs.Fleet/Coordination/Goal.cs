using MaCbs.Fleet.Replanning;

namespace MaCbs.Fleet.Coordination;

/// <summary>A goal in a dry run. <paramref name="Start"/> replaces what is known of the robot.</summary>
internal sealed record AskedGoal(string Robot, Pose Goal, Pose? Start);

/// <summary>One request that a robot go somewhere, and what became of it.</summary>
/// <param name="pose">Where to.</param>
/// <param name="number">Its place in the order of all requests. Earlier ones are served first, so none starves.</param>
internal sealed class Goal(Pose pose, long number)
{
    private const double FirstPause = 1;
    private const double LongestPause = 8;
    private double pause = FirstPause;

    public Pose Pose => pose;

    public long Number => number;

    /// <summary>Whether the robot's present route ends here.</summary>
    public bool HasRoute { get; private set; }

    public bool WasReached { get; set; }

    /// <summary>Why the last update did not serve it.</summary>
    public Refusal? Refusal { get; private set; }

    /// <summary>When it is to be tried next.</summary>
    public double DueAt { get; private set; } = double.NegativeInfinity;

    public bool IsGivenUp => Refusal is { IsFinal: true };

    public bool IsLive => !IsGivenUp && !WasReached;

    public bool NeedsRoute => !HasRoute && IsLive;

    public void Settle(Refusal? refusal, double now)
    {
        (HasRoute, Refusal, DueAt) = (refusal is null, refusal, now + pause);
        pause = refusal is null ? FirstPause : Math.Min(2 * pause, LongestPause);
    }
}

using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Execution;

/// <summary>A goal in a dry run. <paramref name="Start"/> replaces what is known of the robot.</summary>
internal sealed record AskedGoal(string Robot, Pose Goal, Pose? Start)
{
    /// <summary>That of the goal and the start, or null for the robot's own.</summary>
    public string? Floor { get; init; }
}

/// <summary>One request that a robot go somewhere, and what became of it.</summary>
/// <param name="pose">Where to.</param>
/// <param name="number">Its place in the order of all requests.</param>
/// <param name="since">When it was made.</param>
/// <param name="errand">Null for a user's own goal.</param>
internal sealed class Goal(Pose pose, long number, double since, Errand? errand = null)
{
    public Pose Pose => pose;

    /// <summary>Null for whichever its robot turns out to be on.</summary>
    public string? Floor { get; set; }

    public Location Location => new(Floor ?? "", pose.Position);

    public Target Target { get; } = new(pose, number, since) { Errand = errand };

    public Errand? Errand => errand;

    public double? ReachedAt { get; private set; }

    /// <summary>Why it cannot be served, however long it waits.</summary>
    public string? Rejection { get; private set; }

    /// <summary>Whether it has ever had a route to its place.</summary>
    public bool WasServed { get; private set; }

    public GoalStage Stage => IsSuspended ? GoalStage.Suspended : WasReached ? GoalStage.Reached : GoalStage.Underway;

    public bool WasReached => ReachedAt is not null;

    /// <summary>Whether it is from long before a restart, and waits for an operator's word.</summary>
    public bool IsSuspended { get; init; }

    /// <summary>Whether it is its robot's place, to go to or to stay at.</summary>
    public bool IsInForce => Rejection is null && !IsSuspended;

    /// <summary>Whether it is neither reached nor rejected.</summary>
    public bool IsOutstanding => Rejection is null && !WasReached;

    /// <summary>Whether its robot is on the way to it, or should be.</summary>
    public bool IsLive => IsInForce && !WasReached;

    public void NoteServed() => WasServed = true;

    public void NoteReached(double now) => ReachedAt = now;

    public void Reject(string reason) => Rejection = reason;
}

namespace MaCbs.Fleet.Timetables;

/// <summary>Where a robot should be. It claims no space: only a route does.</summary>
/// <param name="place">Null asks the robot to stop wherever it soonest can.</param>
/// <param name="number">Orders the goals by when they were given.</param>
/// <param name="since">The time at which it was given.</param>
internal sealed class Target(Pose? place, long number, double since)
{
    public Pose? Place => place;

    public long Number => number;

    public double Since => since;

    /// <summary>Null for a user's own goal.</summary>
    public Errand? Errand { get; init; }

    public bool IsJobStop => Errand is { Dwell: not null };

    /// <summary>Whether the robot only parks or charges there, or happens to stand there. Such a place has no number.</summary>
    public bool IsForResting => Errand is { Dwell: null } || number == 0;
}

/// <summary>The terms of a goal that serves a job, parking or charging. Such goals take turns by arrival.</summary>
/// <param name="HasYaw">False lets a disc stay facing as it arrives.</param>
/// <param name="Dwell">The seconds of a job's stop, during which nothing moves the robot. Infinite if unknown, and null for no stop.</param>
internal sealed record Errand(bool HasYaw, double? Dwell = null)
{
    /// <summary>Whether the place is in a lift, which the robot is to ride.</summary>
    public bool IsRide { get; init; }
}

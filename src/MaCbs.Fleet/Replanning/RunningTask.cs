using MaCbs.Search;

namespace MaCbs.Fleet.Replanning;

/// <summary>What a robot of a running fleet needs from an update.</summary>
internal enum Need
{
    /// <summary>It keeps its route, unless that has become impossible or waits for a held robot.</summary>
    Nothing,

    /// <summary>A route to its task's goal.</summary>
    Goal,

    /// <summary>To stop as soon as it can without standing in anyone's way.</summary>
    Stop,
}

/// <summary>One robot of a running fleet.</summary>
/// <param name="Task">Where it is, its released part, and where it should end.</param>
/// <param name="Route">
/// Its present route from the task's start on, with the departures of the last update. Those put all the robots' moves in a safe order.
/// </param>
/// <param name="Need">What it is asking for.</param>
internal sealed record RunningTask(RobotTask Task, IReadOnlyList<Waypoint> Route, Need Need)
{
    /// <summary>The others' routes were made without knowing that it stands here.</summary>
    public bool IsNewcomer { get; init; }

    /// <summary>How many waypoints were left off the front of <see cref="Route"/>. The others' dependencies still count them.</summary>
    public int Passed { get; init; }

    /// <summary>Where it was last seen, if that is off its route.</summary>
    public Point? Stray { get; init; }
}

/// <summary>Why a robot's route does not end at its goal.</summary>
/// <param name="Reason">For a person to read.</param>
/// <param name="IsFinal">Whether it is given up: the other robots have nothing to do with it, or all are at rest.</param>
internal sealed record Refusal(string Reason, bool IsFinal)
{
    /// <summary>Whether another robot's route ends on the goal.</summary>
    public bool IsTaken { get; init; }

    /// <summary>The robots that stand on the goal or on the shortest way there, or else are held.</summary>
    public IReadOnlyList<string> Blockers { get; init; } = [];
}

/// <summary>One robot's route after an update, from its task's start on.</summary>
internal sealed record RouteUpdate(IReadOnlyList<Waypoint> Waypoints, Refusal? Refusal);

/// <summary>The validated routes of a whole fleet, in the order of its tasks.</summary>
/// <param name="Routes">One for each robot, whether it has changed or not.</param>
/// <param name="Search">The search on the roadmap, if the update needed one.</param>
internal sealed record FleetUpdate(IReadOnlyList<RouteUpdate> Routes, SearchResult? Search);

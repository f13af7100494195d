using System.Runtime.InteropServices;

namespace MaCbs.Fleet.Execution;

/// <summary>That another robot must have reached a waypoint of its route. It lapses if that route is replaced.</summary>
internal readonly record struct Precondition(TrackedRobot Robot, int Waypoint, int Version)
{
    public bool IsOpen => Robot.Dependencies.Version == Version && Robot.Reached < Waypoint;
}

/// <summary>For each move of one robot's route, the robots that must have passed before it is released.</summary>
internal sealed class Dependencies
{
    private List<Precondition>?[] byMove = [];
    private int first;

    /// <summary>Counts the robot's routes.</summary>
    public int Version { get; private set; }

    /// <summary>Whether a precondition has been added since this was last cleared.</summary>
    public bool HasNews { get; set; }

    /// <summary>Starts afresh for a new route, which lapses the others' preconditions on the old one.</summary>
    public void Reset(int firstMove, int lastMove)
    {
        Version++;
        first = firstMove;
        byMove = new List<Precondition>?[lastMove + 1 - firstMove];
    }

    public void Add(int move, TrackedRobot other, int waypoint)
    {
        var precondition = new Precondition(other, waypoint, other.Dependencies.Version);
        byMove[move - first] ??= [];
        var list = byMove[move - first]!;
        HasNews = true;
        foreach (ref var known in CollectionsMarshal.AsSpan(list))
        {
            if (known.Robot != other)
                continue;
            if (known.Version != precondition.Version || known.Waypoint < waypoint)
                known = precondition;
            return;
        }
        list.Add(precondition);
    }

    /// <summary>The preconditions of a move that are still to be met.</summary>
    public ReadOnlySpan<Precondition> Open(int move)
    {
        var list = byMove[move - first];
        list?.RemoveAll(static precondition => !precondition.IsOpen);
        return CollectionsMarshal.AsSpan(list);
    }
}

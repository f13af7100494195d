using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.Timetables;

/// <summary>What is known of a trip of which only a stage has been planned.</summary>
/// <param name="Beyond">The least seconds from the stage's end to the place.</param>
/// <param name="Soonest">When the robot could have been at the place if it were alone, as of the stage's planning.</param>
internal readonly record struct Stage(double Beyond, double Soonest);

/// <summary>A route that ends where its robot can rest for ever. It never changes, so threads may share it.</summary>
/// <remarks>
/// Waypoints keep their numbers when passed ones are dropped. Move n leaves waypoint n, and the last move is the
/// robot standing at the end.
/// </remarks>
/// <param name="First">The number of the first of the stops.</param>
/// <param name="Stops">At least one.</param>
internal sealed record TimedRoute(int First, Stop[] Stops)
{
    // Every robot's is read at every step, which then need not fetch the stops.
    private readonly int count = Stops.Length;

    public Stop[] Stops
    {
        get;
        init
        {
            field = value;
            count = value.Length;
        }
    } = Stops;

    /// <summary>The target that it was planned for, whether it leads there or to a place to wait.</summary>
    public Target? Target { get; init; }

    /// <summary>The waypoint at the target's place. The waypoints after it are the tail, which makes way for others.</summary>
    public int? PlaceIndex { get; init; }

    /// <summary>Null unless it is one stage of a longer trip to the target's place.</summary>
    public Stage? Stage { get; init; }

    /// <summary>The waypoint where the robot was found, which may be closer to another than a plan would put it.</summary>
    public int? FoundAt { get; init; }

    /// <summary>The same for routes that differ only in their times and in the waypoints dropped.</summary>
    public object Shape { get; init; } = new();

    public int Last => First + count - 1;

    public Point End => Stops[^1].Position;

    public bool HasTail => PlaceIndex < Last;

    public ref readonly Stop this[int waypoint] => ref Stops[waypoint - First];

    /// <summary>The route of a robot that was found standing.</summary>
    public static TimedRoute Standing(Motion standing, double since) =>
        new(0, [new Stop(standing, since, double.PositiveInfinity)]) { FoundAt = 0 };

    public Segment Move(int move) => new(this[move].Position, this[Math.Min(move + 1, Last)].Position);

    public Motion MotionOf(int move) => move < Last ? this[move + 1].Motion : this[move].Motion.End;

    /// <summary>The last of the moves that are released together with one.</summary>
    public int LastMoveWith(int move)
    {
        while (move + 1 < Last && this[move + 1].MustGoOn)
            move++;
        return move;
    }

    /// <summary>When the robot has done a move.</summary>
    public double Freed(int move) => move == Last ? double.PositiveInfinity : this[move + 1].Arrival;

    /// <summary>This route up to a waypoint, and other stops after it.</summary>
    /// <param name="waypoint">The last waypoint that is kept.</param>
    /// <param name="entry">When the move from it must be released.</param>
    /// <param name="rest">The stops that follow.</param>
    public TimedRoute Continued(int waypoint, double entry, ReadOnlySpan<Stop> rest) => this with
    {
        Stops = [.. Stops.AsSpan(0, waypoint - First), this[waypoint] with { Entry = entry }, .. rest],
        PlaceIndex = PlaceIndex <= waypoint ? PlaceIndex : null,
        Stage = null,
        Shape = new object(),
    };

    public TimedRoute CutAt(int waypoint) => Continued(waypoint, double.PositiveInfinity, []);

    /// <summary>The first waypoint, from a given one on, that the two routes do not share.</summary>
    public int PartsFrom(TimedRoute other, int from)
    {
        var end = Math.Min(Last, other.Last) + 1;
        if (Shape == other.Shape)
            return end;
        if (from >= end || this[from].Position != other[from].Position)
            return from;
        var waypoint = from + 1;
        while (waypoint < end && this[waypoint].Motion.IsSameAs(other[waypoint].Motion))
            waypoint++;
        return waypoint;
    }
}

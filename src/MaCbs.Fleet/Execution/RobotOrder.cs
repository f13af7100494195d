using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>What one robot is told. Each order is complete, so a lost one does no harm.</summary>
/// <param name="Robot">Its name.</param>
/// <param name="Revision">Grows whenever the waypoints change. Within a revision only <paramref name="Released"/> changes, and it grows.</param>
/// <param name="StartTime">The clock's seconds from which the waypoints' forecasts count.</param>
/// <param name="Waypoints">The route.</param>
/// <param name="Released">How many of the waypoints the robot may drive to. It must be able to stop at the last of them.</param>
internal sealed record RobotOrder(string Robot, long Revision, double StartTime, IReadOnlyList<Waypoint> Waypoints, int Released)
{
    /// <summary>Metres short of a waypoint at which a robot stops driving towards it.</summary>
    public const double CloseEnough = 0.005;

    /// <summary>Radians within which a robot has its goal's heading.</summary>
    public const double YawTolerance = 0.1;

    /// <summary>A robot that is off its route for this long must not take to it again, since the planner gives up its released part.</summary>
    public const double SecondsToGiveUp = 1;

    /// <summary>A robot counts as at a waypoint within this share of the tolerance. The rest is left for the error in its pose.</summary>
    public const double ShareForReaching = 0.7;

    // Radians. A smaller part of a turn is not worth a waypoint.
    private const double LeastTurn = 0.01;

    /// <summary>Null for a robot that has no type, and goes by its own parameters.</summary>
    public RobotType? Type { get; init; }

    /// <summary>One for each move, or none if all are plain.</summary>
    public IReadOnlyList<Manner> Manners { get; init; } = [];

    public bool IsFullyReleased => Released == Waypoints.Count;

    /// <summary>How many waypoints a robot may drive to that knows only plain moves.</summary>
    public int PlainlyReleased => 1 + Enumerable.Range(0, Released - 1).TakeWhile(move => MannerOf(move) == Manner.Plain).Count();

    public Point this[int waypoint] => Waypoints[waypoint].Pose.Position;

    public Manner MannerOf(int move) => move < Manners.Count ? Manners[move] : Manner.Plain;

    /// <summary>The radians, signed, from one waypoint's heading to the next one's.</summary>
    public double TurnFrom(int waypoint) => Pose.Turn(Waypoints[waypoint].Pose.Yaw, Waypoints[waypoint + 1].Pose.Yaw);

    /// <summary>The radians that are left of a turn. Negative once the robot is past its end.</summary>
    public double LeftOfTurn(int move, double yaw) => Math.Sign(TurnFrom(move)) * Pose.Turn(yaw, Waypoints[move + 1].Pose.Yaw);

    /// <summary>The move that leaves a waypoint.</summary>
    public Segment MoveFrom(int waypoint) => new(this[waypoint], this[waypoint + 1]);

    /// <summary>Like <see cref="MoveFrom"/>, but only a point at the end of the released part.</summary>
    public Segment ReleasedMoveFrom(int waypoint) => waypoint + 1 < Released ? MoveFrom(waypoint) : new(this[waypoint]);

    /// <summary>This order, released only up to a point of one of its moves.</summary>
    public RobotOrder StoppingAt(StoppingPoint point)
    {
        var (move, position, yaw) = point;
        if (IsAt(move + 1))
            return this with { Released = move + 2 };
        if (IsAt(move))
            return this with { Released = move + 1 };
        var from = Waypoints[move];
        var pose = new Pose(position.X, position.Y, yaw ?? from.Pose.Yaw);
        var stop = new Waypoint(pose, from.Departure, from.Departure, []);
        return this with
        {
            Waypoints = [.. Waypoints.Take(move + 1), stop, .. Waypoints.Skip(move + 1)],
            Manners = Manners.Count == 0 ? [] : [.. Manners.Take(move + 1), .. Manners.Skip(move)],
            Released = move + 2,
        };

        bool IsAt(int waypoint) => position.DistanceTo(this[waypoint]) <= CloseEnough
            && (yaw is null || Math.Abs(Pose.Turn(yaw.Value, Waypoints[waypoint].Pose.Yaw)) <= LeastTurn);
    }

    public static bool Faces(Pose pose, Pose goal) => Math.Abs(Pose.Turn(pose.Yaw, goal.Yaw)) <= YawTolerance;

    /// <summary>The waypoint that a robot at this position has last left, for one that knows nothing of its progress. 0 off the route.</summary>
    public int Locate(Point position, double tolerance)
    {
        // What is still to drive never returns onto itself, so the last fit is right. But a waypoint that is merely near is yet to be reached.
        var reached = Released - 1;
        while (reached > 0 && ReleasedMoveFrom(reached).DistanceTo(position) > tolerance)
            reached--;
        while (reached > 0 && this[reached].DistanceTo(position) <= tolerance)
            reached--;
        return reached;
    }

    /// <summary>Whether a robot that has reached a waypoint of an earlier order has reached the same one of this.</summary>
    public bool KeepsProgressOf(RobotOrder? earlier, int reached) => earlier is not null && Released >= earlier.Released
        && Enumerable.Range(reached, earlier.Released - reached).All(waypoint =>
            Type?.Outline is null ? this[waypoint] == earlier[waypoint] : Waypoints[waypoint].Pose == earlier.Waypoints[waypoint].Pose);

    public bool Supersedes(RobotOrder? other) => other is null || (Revision, Released).CompareTo((other.Revision, other.Released)) > 0
        || ((Revision, Released) == (other.Revision, other.Released) && Type is not null && other.Type is null);

    /// <summary>
    /// The last waypoint that a robot seen at this pose has surely reached, given that it had reached <paramref name="reached"/>.
    /// Where the pose fits two places on the route the earlier counts, so that no space is freed too soon.
    /// </summary>
    public int Progress(int reached, Pose pose, double tolerance)
    {
        var move = reached;
        while (move + 1 < Released && MoveFrom(move).DistanceTo(pose.Position) > tolerance)
            move++;
        if (move + 1 >= Released)
            return reached;
        while (move + 1 < Released && IsAtEndOf(move, pose, tolerance))
            move++;
        return move;
    }

    private bool IsAtEndOf(int move, Pose pose, double tolerance)
    {
        var (from, to) = MoveFrom(move);
        var distance = to.DistanceTo(pose.Position);
        if (MannerOf(move).Gear == Gear.Turn)
            return distance <= tolerance && LeftOfTurn(move, pose.Yaw) <= ShareForReaching * (Type?.HeadingTolerance ?? YawTolerance);
        return distance <= ShareForReaching * tolerance
            || (distance <= tolerance && (to - from).Dot(to - pose.Position) <= 2 * CloseEnough * from.DistanceTo(to));
    }
}

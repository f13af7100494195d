namespace MaCbs.Fleet.Coordination;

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

    // A robot counts as at a waypoint a little short of it. The rest of the tolerance is left for the error in its pose.
    private const double ShareForReaching = 0.7;

    public bool IsFullyReleased => Released == Waypoints.Count;

    public Point this[int waypoint] => Waypoints[waypoint].Pose.Position;

    /// <summary>The move that leaves a waypoint.</summary>
    public Segment MoveFrom(int waypoint) => new(this[waypoint], this[waypoint + 1]);

    public bool Supersedes(RobotOrder? other) => other is null || (Revision, Released).CompareTo((other.Revision, other.Released)) > 0;

    /// <summary>
    /// The last waypoint that a robot seen at this position has surely reached, given that it had reached <paramref name="reached"/>.
    /// Where the position fits two places on the route the earlier counts, so that no space is freed too soon.
    /// </summary>
    public int Progress(int reached, Point position, double tolerance)
    {
        var move = reached;
        while (move + 1 < Released && MoveFrom(move).DistanceTo(position) > tolerance)
            move++;
        if (move + 1 >= Released)
            return reached;
        while (move + 1 < Released && IsAtEndOf(MoveFrom(move), position, tolerance))
            move++;
        return move;
    }

    private static bool IsAtEndOf(Segment move, Point position, double tolerance) => move.To.DistanceTo(position) is var distance
        && (distance <= ShareForReaching * tolerance || (distance <= tolerance && (move.To - move.From).Dot(move.To - position) <= 2 * CloseEnough * move.Length));
}

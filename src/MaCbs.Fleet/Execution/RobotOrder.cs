using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>Leave to drive an arc inside a corner. A robot may as well drive to the corner, and turn there.</summary>
/// <param name="Waypoint">Where the line before the corner ends.</param>
/// <param name="Cut">Metres from there to each end of the arc. A disc may take any smaller arc too.</param>
internal readonly record struct Rounding(int Waypoint, double Cut);

/// <summary>What one robot is told. Each order is complete, so a lost one does no harm.</summary>
/// <param name="Robot">Its name.</param>
/// <param name="Revision">Grows whenever the waypoints change. Within a revision only <paramref name="Released"/> and the roundings change, and they grow.</param>
/// <param name="StartTime">The clock's seconds from which the waypoints' forecasts count.</param>
/// <param name="Waypoints">The route.</param>
/// <param name="Released">How many of the waypoints the robot may drive to. It must be able to stop at the last of them.</param>
internal sealed record RobotOrder(string Robot, long Revision, double StartTime, IReadOnlyList<Waypoint> Waypoints, int Released)
{
    /// <summary>Metres short of a waypoint at which a robot stops driving towards it.</summary>
    public const double CloseEnough = 0.005;

    /// <summary>A robot that is off its route for this long must not take to it again, since the planner gives up its released part.</summary>
    public const double SecondsToGiveUp = 1;

    /// <summary>A robot counts as at a waypoint within this share of the tolerance. The rest is left for the error in its pose.</summary>
    public const double ShareForReaching = 0.7;

    // Radians. A smaller part of a turn is not worth a waypoint.
    private const double LeastTurn = 0.01;

    // These are read for every robot at every step, so they lie together.
    private readonly Point[] positions = PositionsOf(Waypoints);
    private readonly Manner[] manners = [];
    private readonly Rounding[] roundings = [];

    public IReadOnlyList<Waypoint> Waypoints
    {
        get;
        init
        {
            field = value;
            positions = PositionsOf(value);
        }
    } = Waypoints;

    /// <summary>Null for a robot that has no type, and goes by its own parameters.</summary>
    public RobotType? Type { get; init; }

    /// <summary>The floor in whose frame it is. A robot that is on another's map must not drive it.</summary>
    public string Floor { get; init; } = "";

    /// <summary>Where a lift has put the robot on that floor, if it has not yet been seen there. Otherwise null.</summary>
    public Pose? Arrival { get; init; }

    /// <summary>One for each move, or none if all are plain.</summary>
    public IReadOnlyList<Manner> Manners { get => manners; init => manners = [.. value]; }

    /// <summary>In the order of their waypoints. Each comes with the release of the line after its corner.</summary>
    public IReadOnlyList<Rounding> Roundings { get => roundings; init => roundings = [.. value]; }

    public bool IsFullyReleased => Released == positions.Length;

    /// <summary>How many waypoints a robot may drive to that knows only plain moves.</summary>
    public int PlainlyReleased => 1 + Enumerable.Range(0, Released - 1).TakeWhile(move => MannerOf(move) == Manner.Plain).Count();

    public Point this[int waypoint] => positions[waypoint];

    public Manner MannerOf(int move) => move < manners.Length ? manners[move] : Manner.Plain;

    /// <summary>The radians, signed, from one waypoint's heading to the next one's.</summary>
    public double TurnFrom(int waypoint) => Pose.Turn(Waypoints[waypoint].Pose.Yaw, Waypoints[waypoint + 1].Pose.Yaw);

    /// <summary>The radians that are left of a turn. Negative once the robot is past its end.</summary>
    public double LeftOfTurn(int move, double yaw) => Math.Sign(TurnFrom(move)) * Pose.Turn(yaw, Waypoints[move + 1].Pose.Yaw);

    /// <summary>The move that leaves a waypoint.</summary>
    public Segment MoveFrom(int waypoint) => new(this[waypoint], this[waypoint + 1]);

    /// <summary>The move that leaves a waypoint, with the headings that it is driven in.</summary>
    public Curve CurveOf(int move) => MannerOf(move) switch
    {
        { Gear: Gear.Turn } => new Curve(Waypoints[move].Pose, Waypoints[move + 1].Pose, Gear.Turn),
        var (gear, _, bend) => Curve.Arc(MoveFrom(move), gear, bend),
    };

    /// <summary>Metres from a point to the move that leaves a waypoint, or to the end of the released part.</summary>
    public double DistanceFrom(int waypoint, Point point)
    {
        if (waypoint + 1 >= Released)
            return this[waypoint].DistanceTo(point);
        return MannerOf(waypoint).Bend == 0 ? MoveFrom(waypoint).DistanceTo(point) : CurveOf(waypoint).DistanceTo(point);
    }

    /// <summary>The first move from a waypoint on that is no turn on the spot.</summary>
    public int DriveFrom(int waypoint)
    {
        while (MannerOf(waypoint).Gear == Gear.Turn)
            waypoint++;
        return waypoint;
    }

    public Corner CornerOf(Rounding rounding) =>
        Corner.Between(CurveOf(rounding.Waypoint - 1), CurveOf(DriveFrom(rounding.Waypoint)), rounding.Cut);

    /// <summary>The corner at the end of a move, if the robot may round it.</summary>
    public Corner? CornerAfter(int move)
    {
        for (var index = roundings.Length - 1; index >= 0 && roundings[index].Waypoint > move; index--)
        {
            if (roundings[index].Waypoint == move + 1)
                return CornerOf(roundings[index]);
        }
        return null;
    }

    /// <summary>Whether a point is within some metres of a released move, or of any way round the corner after it.</summary>
    public bool IsOn(int move, Point point, double tolerance) =>
        DistanceFrom(move, point) <= tolerance || CornerAfter(move)?.Holds(point, tolerance) == true;

    /// <summary>This order, released only up to a point of one of its moves. The roundings stay.</summary>
    public RobotOrder StoppingAt(StoppingPoint point)
    {
        var (move, position, yaw) = point;
        if (IsAt(move + 1))
            return this with { Released = move + 2 };
        if (IsAt(move))
            return this with { Released = move + 1 };
        var from = Waypoints[move];
        var manner = MannerOf(move);
        var turned = manner.Bend == 0 ? 0 : manner.Bend * CurveOf(move).Along(position);
        var pose = new Pose(position.X, position.Y, yaw ?? (from.Pose.Yaw + turned));
        var stop = new Waypoint(pose, from.Departure, from.Departure, []);
        Manner[] halves = [manner with { Bend = turned }, manner with { Bend = manner.Bend - turned }];
        return this with
        {
            Waypoints = [.. Waypoints.Take(move + 1), stop, .. Waypoints.Skip(move + 1)],
            Manners = Manners.Count == 0 ? [] : [.. Manners.Take(move), .. halves, .. Manners.Skip(move + 1)],
            Roundings = [.. Roundings.Select(each => each.Waypoint > move ? each with { Waypoint = each.Waypoint + 1 } : each)],
            Released = move + 2,
        };

        bool IsAt(int waypoint) => position.DistanceTo(this[waypoint]) <= CloseEnough
            && (yaw is null || Math.Abs(Pose.Turn(yaw.Value, Waypoints[waypoint].Pose.Yaw)) <= LeastTurn);
    }

    /// <summary>The waypoint that a robot at this pose has last left, for one that knows nothing of its progress. 0 off the route.</summary>
    public int Locate(Pose pose, double tolerance)
    {
        var position = pose.Position;

        // What is still to drive never returns onto itself, so the last fit is right. But a waypoint that is merely near is yet to be reached.
        var reached = Released - 1;
        while (reached > 0 && DistanceFrom(reached, position) > tolerance)
            reached--;
        if (reached > 0 && HasYetToTurnOnto(reached, pose, tolerance) && IsOn(DriveUpTo(reached), position, tolerance))
            reached = DriveUpTo(reached);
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
        while (move + 1 < Released && !IsOn(move, pose.Position, tolerance))
            move++;
        if (move + 1 >= Released || (move > reached && HasYetToTurnOnto(move, pose, tolerance)))
            return reached;
        while (move + 1 < Released)
        {
            var corner = CornerAfter(move);
            if (!(corner is null ? IsAtEndOf(move, pose, tolerance) : HasPassed(corner.Value, pose, tolerance)))
                break;
            move = corner is null ? move + 1 : DriveFrom(move + 1);
        }
        return move;
    }

    private static Point[] PositionsOf(IReadOnlyList<Waypoint> waypoints)
    {
        var positions = new Point[waypoints.Count];
        for (var index = 0; index < positions.Length; index++)
            positions[index] = waypoints[index].Pose.Position;
        return positions;
    }

    /// <summary>The last move before a waypoint that is no turn on the spot, or else the first of all.</summary>
    private int DriveUpTo(int waypoint)
    {
        var move = waypoint - 1;
        while (move > 0 && MannerOf(move).Gear == Gear.Turn)
            move--;
        return move;
    }

    /// <summary>An outline that stands just short of a turn can seem nearer to the drive after it than to the turn itself.</summary>
    private bool HasYetToTurnOnto(int move, Pose pose, double tolerance) => MannerOf(move - 1).Gear == Gear.Turn
        && this[move].DistanceTo(pose.Position) <= 2 * tolerance
        && Math.Abs(Pose.Turn(pose.Yaw, Waypoints[move].Pose.Yaw)) > (Type?.HeadingTolerance ?? Pose.YawTolerance);

    /// <summary>A rounded corner is passed only at the end of its arc, however the robot came there.</summary>
    private bool HasPassed(Corner corner, Pose pose, double tolerance)
    {
        var isAimed = Math.Abs(Pose.Turn(pose.Yaw, corner.After)) <= ShareForReaching * (Type?.HeadingTolerance ?? double.PositiveInfinity);
        return isAimed
            && corner.Beyond(pose.Position) >= corner.Cut - (ShareForReaching * tolerance)
            && corner.Outward.DistanceTo(pose.Position) <= tolerance;
    }

    private bool IsAtEndOf(int move, Pose pose, double tolerance)
    {
        var (from, to) = MoveFrom(move);
        var distance = to.DistanceTo(pose.Position);
        if (MannerOf(move).Gear == Gear.Turn)
            return distance <= tolerance && LeftOfTurn(move, pose.Yaw) <= ShareForReaching * (Type?.HeadingTolerance ?? Pose.YawTolerance);
        // A body that is short of the end of an arc also lacks some of its turn.
        var swing = MannerOf(move).Bend == 0 ? 0 : (Type?.Outline?.Radius ?? 0) / CurveOf(move).Radius;
        return distance * (1 + swing) <= ShareForReaching * tolerance
            || (distance <= tolerance && (to - from).Dot(to - pose.Position) <= 2 * CloseEnough * from.DistanceTo(to));
    }
}

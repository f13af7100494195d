using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>Where a robot is, as far as its order goes.</summary>
internal enum Standing
{
    /// <summary>It has some of the released part to drive, or must still turn to its goal's heading.</summary>
    Underway,

    /// <summary>It has done all that it may, to the planner's satisfaction.</summary>
    AtEnd,

    /// <summary>It must stand until it is seen on its route again or, after a second of this, until there is a new revision.</summary>
    Astray,
}

/// <summary>The robot's end of an order where another controller steers. It judges progress by the planner's own rule.</summary>
internal sealed class Guide(FleetOptions options)
{
    // Controllers look for the nearest pose of a path, and not for the nearest point between two.
    private const double Spacing = 0.05;
    private const double SecondsToReact = 0.3;

    private readonly RobotType untyped = RobotType.Of(options);
    private readonly Cornering cornering = new();
    private RobotOrder? received;
    private bool isOrderNew;
    private int? reached;
    private double secondsAstray;

    /// <summary>The order as of the last pose, with arcs in the place of its rounded corners.</summary>
    public RobotOrder? Order { get; private set; }

    /// <summary>The last waypoint that the robot has reached, once it has been seen on its route.</summary>
    public int Reached => reached!.Value;

    /// <summary>That of the move that the robot is making.</summary>
    public Gear Gear => Order!.MannerOf(reached!.Value).Gear;

    /// <summary>
    /// The last waypoint that one path leads to: the next at which the robot halts, or the last released.
    /// </summary>
    public int PathEnd
    {
        get
        {
            var order = Order!;
            var end = Math.Min(reached!.Value + 1, order.Released - 1);
            while (end + 1 < order.Released && !HaltsAt(end))
                end++;
            return end;
        }
    }

    public RobotType Type => received?.Type ?? untyped;

    /// <summary>Takes an order, unless it is older than the one in hand.</summary>
    public void Receive(RobotOrder order)
    {
        if (!order.Supersedes(received))
            return;
        received = order;
        Order ??= order;
        isOrderNew = true;
    }

    /// <summary>Whether the robot must come to rest at a waypoint between two moves.</summary>
    /// <remarks>
    /// A controller can change no gear, and would round the corners of a robot that must stop at them.
    /// </remarks>
    public bool HaltsAt(int waypoint)
    {
        var before = Order!.CurveOf(waypoint - 1);
        var after = Order.CurveOf(waypoint);
        var isCorner = Math.Abs(Pose.Turn(before.To.Yaw, after.From.Yaw)) > Type.LeastCorner;
        return before.Gear != after.Gear || after.Gear == Gear.Turn || (isCorner && !Type.RoundsCorners);
    }

    /// <summary>Follows the robot along <see cref="Order"/>, which it must have.</summary>
    /// <param name="seconds">Since the last pose.</param>
    /// <param name="speed">In m/s, where it is known. The robot takes no arc that it could not slow down for.</param>
    public Standing See(Pose pose, double seconds, double speed = 0)
    {
        if (isOrderNew)
            TakeOrder(cornering.Round(received!, Type, pose, speed));
        var order = Order!;
        var tolerance = Type.Tolerance;
        var move = order.Progress(reached ?? order.Locate(pose, tolerance), pose, tolerance);
        if (secondsAstray >= RobotOrder.SecondsToGiveUp || order.DistanceFrom(move, pose.Position) > tolerance)
        {
            secondsAstray += seconds;
            return Standing.Astray;
        }
        (reached, secondsAstray) = (move, 0);
        var mustTurn = order.IsFullyReleased && !Type.IsSteered && !Pose.Faces(pose, order.Waypoints[move].Pose);
        return move + 1 == order.Released && !mustTurn ? Standing.AtEnd : Standing.Underway;
    }

    /// <summary>The m/s that the robot must keep to now, for the limits on its move and on those within its braking distance.</summary>
    public double SpeedLimit(Point position)
    {
        var order = Order!;
        var (top, acceleration, _) = Type.Motion;
        var horizon = (top * SecondsToReact) + (top * top / (2 * RobotModel.BrakingShare * acceleration));
        var limit = double.PositiveInfinity;
        for (var move = IsOnMoveBefore(position) ? Reached - 1 : Reached; move + 1 < order.Released; move++)
        {
            if (move > reached && order[move].DistanceTo(position) > horizon)
                break;
            limit = Math.Min(limit, order.MannerOf(move).Speed);
        }
        return limit;
    }

    /// <summary>The way up to <see cref="PathEnd"/> from a robot that was just seen underway. Each pose faces as the robot must.</summary>
    public List<Pose> PathFrom(Point position)
    {
        var order = Order!;
        List<Pose> path = [];
        var first = IsOnMoveBefore(position) ? Reached - 1 : Reached;
        for (var move = first; move < PathEnd; move++)
        {
            var curve = order.CurveOf(move);
            var rest = move == first ? curve with { From = curve.Nearest(position) } : curve;
            var steps = (int)Math.Ceiling(rest.Length / Spacing);
            path.AddRange(Enumerable.Range(0, steps).Select(step => rest.At((double)step / steps)));
        }
        // Some controllers refuse a path of one pose.
        var end = order.Waypoints[PathEnd].Pose;
        return [.. path.DefaultIfEmpty(end), end];
    }

    private void TakeOrder(RobotOrder order)
    {
        if (order.Revision != Order!.Revision)
        {
            reached = secondsAstray == 0 && reached is { } known && order.KeepsProgressOf(Order, known) ? known : null;
            secondsAstray = 0;
        }
        Order = order;
        isOrderNew = false;
    }

    // A waypoint counts as reached a little early, while the move before still gives the path and the limit.
    private bool IsOnMoveBefore(Point position)
    {
        var order = Order!;
        if (Reached == 0 || Reached + 1 == order.Released || HaltsAt(Reached))
            return false;
        return order.DistanceFrom(Reached - 1, position) < order.DistanceFrom(Reached, position);
    }
}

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

    private readonly double tolerance = options.RouteTolerance;
    private int? reached;
    private double secondsAstray;

    public RobotOrder? Order { get; private set; }

    /// <summary>Takes an order, unless it is older than the one in hand.</summary>
    public void Receive(RobotOrder received)
    {
        if (!received.Supersedes(Order))
            return;
        if (received.Revision != Order?.Revision)
        {
            reached = secondsAstray == 0 && reached is { } known && received.KeepsProgressOf(Order, known) ? known : null;
            secondsAstray = 0;
        }
        Order = received;
    }

    /// <summary>Follows the robot along <see cref="Order"/>, which it must have.</summary>
    /// <param name="seconds">Since the last pose.</param>
    public Standing See(Pose pose, double seconds)
    {
        var order = Order!;
        var move = order.Progress(reached ?? order.Locate(pose.Position, tolerance), pose.Position, tolerance);
        if (secondsAstray >= RobotOrder.SecondsToGiveUp || order.ReleasedMoveFrom(move).DistanceTo(pose.Position) > tolerance)
        {
            secondsAstray += seconds;
            return Standing.Astray;
        }
        (reached, secondsAstray) = (move, 0);
        return move + 1 == order.Released && (!order.IsFullyReleased || RobotOrder.Faces(pose, order.Waypoints[move].Pose))
            ? Standing.AtEnd
            : Standing.Underway;
    }

    /// <summary>The released part from a robot that was just seen underway. Each pose faces the next, and the last faces as its waypoint does.</summary>
    public List<Pose> PathFrom(Point position)
    {
        var (order, path) = (Order!, new List<Pose>());
        var (from, end) = (order.ReleasedMoveFrom(reached!.Value).Nearest(position), order.Waypoints[order.Released - 1].Pose);
        for (var next = reached.Value + 1; next < order.Released; from = order[next++])
        {
            var move = new Segment(from, order[next]);
            var steps = (int)Math.Ceiling(move.Length / Spacing);
            path.AddRange(Enumerable.Range(0, steps).Select(step => move.At((double)step / steps)).Select(at => new Pose(at.X, at.Y, (move.To - from).Heading)));
        }
        // Some controllers refuse a path of one pose.
        return [.. path.DefaultIfEmpty(end), end];
    }
}

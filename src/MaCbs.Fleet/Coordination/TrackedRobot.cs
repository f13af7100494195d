namespace MaCbs.Fleet.Coordination;

/// <summary>The coordinator's knowledge of one robot: its goal, its order, and how far it has been seen to come.</summary>
internal sealed class TrackedRobot(string name)
{
    private const double GoalYawTolerance = 0.1;

    public string Name => name;

    public Goal? Goal { get; set; }

    public Pose? Pose { get; private set; }

    public RobotOrder? Order { get; set; }

    /// <summary>The last waypoint of its order that it has been seen to reach.</summary>
    public int Reached { get; private set; }

    public bool IsAtEndOfReleasedPart => Order is null || Reached + 1 == Order.Released;

    public bool IsAtEndOfRoute => Order is null || Reached + 1 == Order.Waypoints.Count;

    public void See(Pose pose, double tolerance)
    {
        Pose = pose;
        Reached = Order?.Progress(Reached, pose.Position, tolerance) ?? 0;
        if (Goal is { HasRoute: true } goal && IsAtEndOfRoute && goal.Pose.Position.DistanceTo(pose.Position) <= tolerance)
            goal.WasReached |= Math.Abs(Fleet.Pose.Turn(pose.Yaw, goal.Pose.Yaw)) <= GoalYawTolerance;
    }

    public void Restart(Pose pose) => (Pose, Order, Reached) = (pose, null, 0);

    public void Follow(RobotOrder order, double tolerance)
    {
        (Order, Reached) = (order, 0);
        See(Pose!.Value, tolerance);
    }

    /// <summary>Its task in a new search: it drives out its released part, and goes on from there to the goal, if it has one.</summary>
    public RobotTask Task(Pose? goal, double tolerance)
    {
        var pose = Pose!.Value;
        Point[] released = Order is null ? [] : [.. Enumerable.Range(Reached + 1, Order.Released - Reached - 1).Select(index => Order[index])];
        // The others' routes keep clear of where it was meant to be, so noise in its pose is left out.
        var planned = Order is null ? pose.Position : released.Length == 0 ? Order[Reached] : Nearest(Order.MoveFrom(Reached), pose.Position);
        var position = released.Length > 0 || planned.DistanceTo(pose.Position) <= tolerance ? planned : pose.Position;
        var start = new Pose(position.X, position.Y, pose.Yaw);
        var rest = released.Length == 0
            ? start
            : new Pose(released[^1].X, released[^1].Y, (released[^1] - Order![Order.Released - 2]).Heading);
        return new RobotTask(name, start, goal ?? rest) { Released = released };
    }

    private static Point Nearest(Segment move, Point point) =>
        move.Length > 0 ? move.At(Math.Clamp((point - move.From).Dot(move.To - move.From) / (move.Length * move.Length), 0, 1)) : move.From;
}

using MaCbs.Fleet.Replanning;

namespace MaCbs.Fleet.Coordination;

/// <summary>What a planner must know of a robot after a restart.</summary>
/// <param name="Robot">Its name.</param>
/// <param name="Space">The released part that it may still be on. Empty if it was never seen.</param>
/// <param name="Goal">The goal that it has not yet reached.</param>
internal sealed record RobotMemo(string Robot, IReadOnlyList<Point> Space, Pose? Goal);

/// <summary>The coordinator's knowledge of one robot: its goal, its route, and how far it has been seen to come.</summary>
internal sealed class TrackedRobot(string name)
{
    public string Name => name;

    public Vigil Vigil { get; } = new();

    public Goal? Goal { get; set; }

    /// <summary>Its goal was dropped, and its route has not yet been cut short.</summary>
    public bool MustStop { get; set; }

    /// <summary>The route of the last update, which begins where the robot was then. Null where the others' were made without it.</summary>
    public RobotOrder? Order { get; set; }

    /// <summary>The last waypoint of <see cref="Order"/> that it has been seen to reach.</summary>
    public int Reached { get; private set; }

    /// <summary>Why it is held, or null.</summary>
    public string? Trouble { get; set; }

    /// <summary>When its order was last sent under a new revision to end a stall.</summary>
    public double NudgedAt { get; set; }

    public bool IsPlaced => Order is not null || Vigil.Pose is not null;

    public bool IsAtEndOfReleasedPart => Order is null || Reached + 1 == Order.Released;

    public bool IsAtEndOfRoute => Order is null || Reached + 1 == Order.Waypoints.Count;

    /// <summary>Where it was last seen, if that is off its route.</summary>
    public Point? Stray => Order is not null && (Vigil.IsAstray || Vigil.IsInDoubt) ? Vigil.Pose?.Position : null;

    public RobotMemo Memo => new(
        name,
        Order is not null ? [Order[Reached], .. ReleasedAhead] : Vigil.Pose is { } pose ? [pose.Position] : [],
        Goal is { WasReached: false, IsGivenUp: false } ? Goal.Pose : null);

    private IEnumerable<Point> ReleasedAhead => Enumerable.Range(Reached + 1, Order!.Released - Reached - 1).Select(index => Order[index]);

    /// <summary>Follows the robot along its released part, by its last pose.</summary>
    public void Track(double tolerance)
    {
        if (Vigil is not { Pose: { } pose, IsInDoubt: false })
            return;
        Reached = Order?.Progress(Reached, pose.Position, tolerance) ?? 0;
        if (Order is null || Nearest(pose.Position).DistanceTo(pose.Position) <= tolerance || Order[Reached].DistanceTo(pose.Position) <= tolerance)
            Vigil.NoteOnRoute();
        if (Goal is { HasRoute: true } goal && IsAtEndOfRoute && goal.Pose.Position.DistanceTo(pose.Position) <= tolerance)
            goal.WasReached |= RobotOrder.Faces(pose, goal.Pose);
    }

    public void Follow(RobotOrder? order, double tolerance)
    {
        (Order, Reached) = (order, 0);
        Track(tolerance);
    }

    /// <summary>Its part in an update. It drives out its released part, and goes on from there.</summary>
    public RunningTask Task(Pose? goal, Need need)
    {
        if (Order is null)
        {
            var pose = Vigil.Pose!.Value;
            return new RunningTask(new RobotTask(name, pose, goal ?? pose) { IsHeld = Trouble is not null }, [new Waypoint(pose, 0, 0, [])], need) { IsNewcomer = true };
        }
        // The others' routes keep clear of where it was meant to be, so noise in its pose is left out.
        var position = Vigil.Pose is { } seen && Stray is null ? Nearest(seen.Position) : Order[Reached];
        var start = new Pose(position.X, position.Y, Vigil.Pose?.Yaw ?? 0);
        Waypoint[] route = [.. Order.Waypoints.Skip(Reached)];
        route[0] = route[0] with { Pose = start with { Yaw = route[0].Pose.Yaw } };
        var task = new RobotTask(name, start, goal ?? (need == Need.Stop ? route[Order.Released - Reached - 1] : route[^1]).Pose)
        {
            Released = [.. ReleasedAhead],
            IsHeld = Trouble is not null,
        };
        return new RunningTask(task, route, need) { Stray = Stray, Passed = Reached };
    }

    private Point Nearest(Point point) => Order!.ReleasedMoveFrom(Reached).Nearest(point);
}

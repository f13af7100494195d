using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Routing;

/// <summary>One robot's task, and whether it is still to be searched for.</summary>
internal sealed class Trip
{
    public Trip(RobotTask task, RobotType type)
    {
        Task = task;
        Type = type;
        Start = double.IsFinite(task.Start.Yaw) ? task.Start : task.Start with { Yaw = 0 };
        List<Curve> released = [];
        var pose = Start;
        foreach (var move in task.Released)
        {
            released.Add(CurveOf(pose, move));
            pose = released[^1].To;
        }
        Released = released;
        AtOrigin = Motion.Standing(pose, type);
        AtGoal = Motion.Standing(task.Goal, type);
        IsLocated = Start.IsFinite && task.Released.All(move => move.To.IsFinite);
        IsIdle = task.Goal.IsFinite && new RobotModel(type).IsAt(pose, task.Goal);
    }

    public RobotTask Task { get; }

    public RobotType Type { get; }

    /// <summary>The task's start, with a heading even where that has none.</summary>
    public Pose Start { get; }

    public IReadOnlyList<Curve> Released { get; }

    /// <summary>The robot standing at the end of its released part, where its new route begins.</summary>
    public Motion AtOrigin { get; }

    public Motion AtGoal { get; }

    public Point Origin => AtOrigin.Way.To;

    public Point Goal => Task.Goal.Position;

    public bool IsIdle { get; }

    /// <summary>False where a coordinate is no number, so that nobody can keep clear of the robot.</summary>
    public bool IsLocated { get; }

    /// <summary>Whether it takes no part in the search, and the others plan round it.</summary>
    public bool IsParked { get; private set; }

    /// <summary>Whether its way leads through a gap that a robot fits but that no bridge crosses.</summary>
    public bool NeedsLongRamp { get; set; }

    public string? Rejection { get; private set; }

    /// <summary>The space that it never gives up if it is parked.</summary>
    public IEnumerable<Motion> KeptSpace
    {
        get
        {
            if (!IsLocated)
                return [];
            if (DirectMove is { } line)
                return [new Motion(Curve.Line(line, Gear.Forward), Type)];
            return Task.IsHeld && Released.Count > 0 ? Released.Select(curve => new Motion(curve, Type)) : [AtOrigin];
        }
    }

    /// <summary>Its whole route, if it is served without the roadmap.</summary>
    public Segment? DirectMove { get; private set; }

    /// <summary>Sends the robot straight to its goal. The others keep clear of that line as they do of a parked robot.</summary>
    public void SendDirectly()
    {
        IsParked = true;
        DirectMove = new Segment(Origin, Goal);
    }

    /// <summary>Leaves the robot at its origin. That rejects it, unless its goal is there.</summary>
    public void Park(string reason)
    {
        IsParked = true;
        Rejection = IsIdle && Task.Start.IsFinite ? null : reason;
    }

    private Curve CurveOf(Pose from, ReleasedMove move)
    {
        var gear = move.Manner.Gear;
        if (gear == Gear.Turn || (move.Manner.Bend != 0 && Type.Outline is not null))
            return new Curve(from, move.To, gear);
        var way = new Segment(from.Position, move.To.Position);
        if (move.Manner.Bend != 0)
            return Curve.Arc(way, gear, move.Manner.Bend);
        return Type.Outline is null ? Curve.Line(way, gear) : Curve.Line(way, gear, move.To.Yaw);
    }
}

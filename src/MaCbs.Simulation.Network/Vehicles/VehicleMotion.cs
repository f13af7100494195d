using MaCbs.Fleet;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>An action of a node or an edge.</summary>
/// <param name="Blocks">Whether the vehicle must stand while it does it.</param>
internal sealed record SentAction(string Id, string Type, bool Blocks);

/// <summary>A node that a simulated vehicle has yet to pass, with the edge that leads to it.</summary>
internal sealed record Target(string Id, long Sequence, bool IsReleased, Point Position, double? Heading, double Speed, bool IsReversing)
{
    public string EdgeId { get; init; } = "";

    public IReadOnlyList<SentAction> Actions { get; init; } = [];

    public IReadOnlyList<SentAction> EdgeActions { get; init; } = [];

    /// <summary>Null where the vehicle drives straight to the node from wherever it is.</summary>
    public Trajectory? Trajectory { get; init; }

    /// <summary>Metres within which it counts as reached.</summary>
    public double Deviation { get; init; }
}

/// <summary>A vehicle's body on its base. It stops to turn at a corner, to change gear and at the base's end.</summary>
internal sealed class VehicleMotion(Pose start, RobotType type)
{
    private const double Straight = 0.002;
    private const double Crawl = 0.02;
    private const double Near = 0.002;

    // The radians that it makes up for by steering, where a trajectory begins or ends.
    private const double Smooth = 0.03;

    private readonly MotionLimits limits = type.Motion;

    public Pose Pose { get; set; } = start;

    public double Speed { get; private set; }

    /// <summary>Whether a steered vehicle has had to turn on the spot, which a real one could not.</summary>
    public bool HasSpun { get; private set; }

    public void Stop() => Speed = 0;

    /// <returns>Whether it has passed the first node.</returns>
    public bool Drive(IReadOnlyList<Target> ahead, double seconds)
    {
        var target = ahead[0];
        if (target.Position.DistanceTo(Pose.Position) > Near)
        {
            if (!Aim(target, seconds))
                return false;
            Speed = Math.Min(Speed + (limits.MaxAcceleration * seconds), MostSpeed(ahead));
            Advance(target, Speed * seconds);
            if (Pose.Position.DistanceTo(target.Position) > Near)
                return false;
        }
        return target.Heading is not { } heading || TurnTo(heading, seconds);
    }

    private static double Facing(Target target, double direction) =>
        Pose.Turn(0, direction + (target.IsReversing ? Math.PI : 0));

    /// <summary>The length of the edge from a point to a node, and its directions at both ends.</summary>
    private static (double Metres, double In, double Out) EdgeTo(Target target, Point from)
    {
        var way = target.Position - from;
        return target.Trajectory is { } curve
            ? (curve.LeftFrom(from), curve.Samples[0].Yaw, curve.Samples[^1].Yaw)
            : (way.Length, way.Heading, way.Heading);
    }

    /// <returns>Whether it faces along its edge.</returns>
    private bool Aim(Target target, double seconds)
    {
        if (target.Trajectory is not { } curve)
            return TurnTo(Facing(target, (target.Position - Pose.Position).Heading), seconds);
        var heading = Facing(target, curve.Samples[curve.Nearest(Pose.Position)].Yaw);
        return curve.IsTiny || Math.Abs(Pose.Turn(Pose.Yaw, heading)) <= Smooth || TurnTo(heading, seconds);
    }

    private void Advance(Target target, double metres)
    {
        var from = Pose.Position;
        var onward = target.Trajectory is { } curve ? curve.Samples.Skip(curve.Nearest(from) + 1) : [];
        var aim = onward.Select(sample => sample.Position)
            .FirstOrDefault(point => point.DistanceTo(from) >= metres, target.Position);
        var position = from + ((aim - from) * Math.Min(1, metres / aim.DistanceTo(from)));
        var yaw = target.Trajectory is { IsTiny: false } way
            ? Facing(target, way.Samples[way.Nearest(position)].Yaw)
            : Pose.Yaw;
        Pose = new Pose(position.X, position.Y, yaw);
    }

    /// <summary>The m/s from which it can still slow down for each edge ahead, and stop where it must.</summary>
    private double MostSpeed(IReadOnlyList<Target> ahead)
    {
        var most = Math.Min(limits.MaxSpeed, ahead[0].Speed);
        var (room, _, direction) = EdgeTo(ahead[0], Pose.Position);
        for (var next = 1; next < ahead.Count && ahead[next].IsReleased; next++)
        {
            var (before, target) = (ahead[next - 1], ahead[next]);
            var edge = EdgeTo(target, before.Position);
            var mostKink = (before.Trajectory ?? target.Trajectory) is null ? Straight : Smooth;
            if (edge.Metres < Near || Math.Abs(Pose.Turn(direction, edge.In)) > mostKink)
                break;
            most = Math.Min(most, Math.Sqrt((target.Speed * target.Speed) + (2 * limits.MaxAcceleration * room)));
            room += edge.Metres;
            direction = edge.Out;
        }
        return Math.Min(most, Crawl + Math.Sqrt(2 * limits.MaxAcceleration * room));
    }

    private bool TurnTo(double heading, double seconds)
    {
        var turn = Pose.Turn(Pose.Yaw, heading);
        var most = limits.MaxTurnRate * seconds;
        HasSpun |= type.IsSteered && Math.Abs(turn) > type.HeadingTolerance + Smooth;
        Pose = Pose with { Yaw = Pose.Turn(0, Pose.Yaw + Math.Clamp(turn, -most, most)) };
        if (Math.Abs(turn) > most)
            Speed = 0;
        return Math.Abs(turn) <= most;
    }
}

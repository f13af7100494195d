using MaCbs.Fleet;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>A node that a simulated vehicle has yet to pass, with the edge that leads to it.</summary>
internal sealed record Target(string Id, long Sequence, bool IsReleased, Point Position, double? Heading, double Speed, bool IsReversing)
{
    public IReadOnlyList<(string Id, string Type)> Actions { get; init; } = [];
}

/// <summary>A vehicle's body on its base. It turns on the spot, and stops only at a corner, at a slower edge and at the base's end.</summary>
internal sealed class VehicleMotion(Pose start, MotionLimits limits)
{
    private const double Straight = 0.002;
    private const double Crawl = 0.02;
    private const double Near = 0.002;

    public Pose Pose { get; set; } = start;

    public double Speed { get; private set; }

    public void Stop() => Speed = 0;

    /// <returns>Whether it has passed the first node.</returns>
    public bool Drive(IReadOnlyList<Target> ahead, double seconds)
    {
        var target = ahead[0];
        var way = target.Position - Pose.Position;
        if (way.Length > Near)
        {
            if (!TurnTo(way.Heading + (target.IsReversing ? Math.PI : 0), seconds))
                return false;
            var stoppable = Crawl + Math.Sqrt(2 * limits.MaxAcceleration * Room(ahead));
            Speed = Math.Min(Math.Min(Speed + (limits.MaxAcceleration * seconds), stoppable), Math.Min(limits.MaxSpeed, target.Speed));
            var position = Pose.Position + (way * Math.Min(1, Speed * seconds / way.Length));
            Pose = Pose with { X = position.X, Y = position.Y };
            if (position.DistanceTo(target.Position) > Near)
                return false;
        }
        return target.Heading is not { } heading || TurnTo(heading, seconds);
    }

    private double Room(IReadOnlyList<Target> ahead)
    {
        var first = ahead[0].Position - Pose.Position;
        var room = first.Length;
        for (var next = 1; next < ahead.Count && ahead[next].IsReleased && ahead[next].Speed >= ahead[0].Speed; next++)
        {
            var way = ahead[next].Position - ahead[next - 1].Position;
            if (way.Length < Near || Math.Abs(Pose.Turn(first.Heading, way.Heading)) > Straight)
                break;
            room += way.Length;
        }
        return room;
    }

    private bool TurnTo(double heading, double seconds)
    {
        var turn = Pose.Turn(Pose.Yaw, heading);
        var most = limits.MaxTurnRate * seconds;
        Pose = Pose with { Yaw = Pose.Turn(0, Pose.Yaw + Math.Clamp(turn, -most, most)) };
        if (Math.Abs(turn) > most)
            Speed = 0;
        return Math.Abs(turn) <= most;
    }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Execution;

namespace MaCbs.Simulation;

/// <summary>A robot's body: it cannot move sideways, and does only what its motion limits allow.</summary>
internal sealed class DifferentialDrive(Pose start, MotionLimits limits)
{
    public Pose Pose { get; set; } = start;

    public MotionLimits Limits { get; set; } = limits;

    /// <summary>0 if it can turn on the spot.</summary>
    public double MinTurningRadius { get; set; }

    public Velocity Velocity { get; private set; }

    public void Drive(Velocity command, double seconds)
    {
        if (command == default && Velocity == default)
            return;
        var change = Limits.MaxAcceleration * seconds;
        var speed = Math.Clamp(Math.Clamp(command.Linear, -Limits.MaxSpeed, Limits.MaxSpeed), Velocity.Linear - change, Velocity.Linear + change);
        var most = MinTurningRadius > 0 ? Math.Min(Limits.MaxTurnRate, Math.Abs(speed) / MinTurningRadius) : Limits.MaxTurnRate;
        Velocity = new Velocity(speed, Math.Clamp(command.Angular, -most, most));
        var turn = Velocity.Angular * seconds;
        var step = new Point(speed * seconds, 0).Rotated(turn / 2);
        Pose = Pose.Compose(new Pose(step.X, step.Y, turn));
    }
}

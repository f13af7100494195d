using MaCbs.Fleet;
using MaCbs.Fleet.Execution;

namespace MaCbs.Simulation;

/// <summary>A robot's body: it cannot move sideways, and does only what its motion limits allow.</summary>
internal sealed class DifferentialDrive(Pose start, MotionLimits limits)
{
    public Pose Pose { get; private set; } = start;

    public MotionLimits Limits { get; set; } = limits;

    public Velocity Velocity { get; private set; }

    public void Drive(Velocity command, double seconds)
    {
        var change = Limits.MaxAcceleration * seconds;
        var speed = Math.Clamp(Math.Clamp(command.Linear, -Limits.MaxSpeed, Limits.MaxSpeed), Velocity.Linear - change, Velocity.Linear + change);
        Velocity = new Velocity(speed, Math.Clamp(command.Angular, -Limits.MaxTurnRate, Limits.MaxTurnRate));
        var turn = Velocity.Angular * seconds;
        var step = new Point(speed * seconds, 0).Rotated(turn / 2);
        Pose = Pose.Compose(new Pose(step.X, step.Y, turn));
    }
}

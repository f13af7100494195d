using MaCbs.Fleet;
using MaCbs.Fleet.Execution;

namespace MaCbs.Simulation;

/// <summary>A body under the control of a follower.</summary>
internal sealed class SimulatedRobot(Pose start, FleetOptions options)
{
    /// <summary>Seconds between two commands.</summary>
    public const double ControlPeriod = 0.02;

    private readonly DifferentialDrive body = new(start, options.Motion);
    private readonly Follower follower = new(options);
    private double stallLeft;

    public Pose Pose => body.Pose;

    public Velocity Velocity => body.Velocity;

    /// <summary>Null if it has none. A robot whose battery is flat stands.</summary>
    public SimulatedBattery? Battery { get; init; }

    public bool IsStalled => stallLeft > 0 || Battery is { Charge: 0 };

    /// <summary>The body is that of whatever type the planner takes it for.</summary>
    public void Receive(RobotOrder order)
    {
        body.Limits = order.Type?.Motion ?? options.Motion;
        body.MinTurningRadius = order.Type?.MinTurningRadius ?? 0;
        follower.Receive(order);
    }

    /// <summary>Brakes and stands for this long, whatever the order says.</summary>
    public void Stall(double seconds) => stallLeft = Math.Max(stallLeft, seconds);

    /// <summary>Runs one <see cref="ControlPeriod"/>.</summary>
    public void Step() => Step(Pose);

    /// <summary>Runs one <see cref="ControlPeriod"/>, in which the robot believes that it is at this pose.</summary>
    public void Step(Pose believed)
    {
        body.Drive(IsStalled ? follower.Brake(ControlPeriod) : follower.Steer(believed, ControlPeriod), ControlPeriod);
        stallLeft -= ControlPeriod;
        Battery?.Pass(ControlPeriod, Pose.Position);
    }
}

using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>A body under the control of a follower.</summary>
internal sealed class SimulatedRobot(Pose start, FleetOptions options, string floor = "")
{
    /// <summary>Seconds between two commands.</summary>
    public const double ControlPeriod = 0.02;

    private readonly DifferentialDrive body = new(start, options.Motion);
    private readonly Follower follower = new(options);
    private RobotOrder? latest;
    private Lift? lastLift;
    private double stallLeft;

    public Pose Pose => body.Pose;

    /// <summary>The one that it is really on.</summary>
    public string Floor { get; private set; } = floor;

    /// <summary>The floor whose map it has. A lift does not change that: an order does.</summary>
    public string MapFloor { get; private set; } = floor;

    /// <summary>Where it takes itself to be, on <see cref="MapFloor"/>.</summary>
    public Pose MapPose => MapFloor == Floor ? Pose : lastLift!.Carry(Pose, Floor, MapFloor);

    public Velocity Velocity => body.Velocity;

    /// <summary>Null if it has none. A robot whose battery is flat stands.</summary>
    public SimulatedBattery? Battery { get; init; }

    public bool IsStalled => stallLeft > 0 || Battery is { Charge: 0 };

    /// <summary>The body is that of whatever type the planner takes it for.</summary>
    public void Receive(RobotOrder order)
    {
        if (!order.Supersedes(latest))
            return;
        latest = order;
        if (lastLift?.CabinOn(order.Floor) is not null)
            MapFloor = order.Floor;
        body.Limits = order.Type?.Motion ?? options.Motion;
        body.MinTurningRadius = order.Type?.MinTurningRadius ?? 0;
        follower.Receive(order);
    }

    /// <summary>Takes it to the floor that a lift has just reached from its own, if it stands in the cabin.</summary>
    public void RideIfIn(Lift lift, string reached)
    {
        if (!new Polygon(lift.CornersOn(Floor)).Contains(Pose.Position))
            return;
        body.Pose = lift.Carry(Pose, Floor, reached);
        Floor = reached;
        lastLift = lift;
    }

    /// <summary>Brakes and stands for this long, whatever the order says.</summary>
    public void Stall(double seconds) => stallLeft = Math.Max(stallLeft, seconds);

    /// <summary>Runs one <see cref="ControlPeriod"/>.</summary>
    public void Step() => Step(MapPose);

    /// <summary>Runs one <see cref="ControlPeriod"/>, in which the robot believes that it is at this pose.</summary>
    public void Step(Pose believed)
    {
        body.Drive(IsStalled ? follower.Brake(ControlPeriod) : follower.Steer(believed, ControlPeriod), ControlPeriod);
        stallLeft -= ControlPeriod;
        Battery?.Pass(ControlPeriod, new Location(Floor, Pose.Position));
    }
}

using MaCbs.Fleet.Planning;

namespace MaCbs.Fleet.Execution;

/// <summary>A differential drive's command, in metres and radians per second.</summary>
internal readonly record struct Velocity(double Linear, double Angular);

/// <summary>
/// The robot's end of an order. It drives straight from waypoint to waypoint, turns on the spot at corners, and keeps to a speed
/// from which it can stop at the end of the released part. Off its route it stands, until the planner sends a new revision.
/// </summary>
internal sealed class Follower(FleetOptions options)
{
    private const double TurnGain = 6;

    // It starts to drive only when well aimed, and stops to turn only when badly aimed.
    private const double AimToStart = 0.03;
    private const double AimToGoOn = 0.4;

    // A robot at the end of its released part turns until it is aimed this well, and then rests, so that it does not chase noise for ever.
    private const double AimToRest = 0.01;

    // Seconds over which noise in the pose is averaged out.
    private const double Smoothing = 0.12;

    private readonly MotionLimits limits = options.Motion;
    private readonly double tolerance = options.RouteTolerance;
    private RobotOrder? order;
    private bool isLocated;
    private int reached;
    private double speed;
    private double secondsAstray;
    private Pose? estimate;
    private Velocity command;

    /// <summary>Takes an order, unless it is older than the one in hand.</summary>
    public void Receive(RobotOrder received)
    {
        if (!received.Supersedes(order))
            return;
        if (received.Revision != order?.Revision)
        {
            isLocated = isLocated && secondsAstray == 0 && received.KeepsProgressOf(order, reached);
            secondsAstray = 0;
        }
        order = received;
    }

    /// <summary>The command for the next <paramref name="seconds"/>.</summary>
    public Velocity Steer(Pose seen, double seconds)
    {
        if (order is null)
            return Brake(seconds);
        var pose = Smoothed(seen, seconds);
        var isOnRoute = secondsAstray < RobotOrder.SecondsToGiveUp && TryAdvance(order, pose.Position);
        secondsAstray = isOnRoute ? 0 : secondsAstray + seconds;
        return command = isOnRoute ? Steer(order, pose, seconds) : Stop(seconds);
    }

    /// <summary>The command that comes to rest as fast as the robot can, for when there is no fresh pose or it must not move.</summary>
    public Velocity Brake(double seconds)
    {
        estimate = null;
        return command = Stop(seconds);
    }

    private Velocity Steer(RobotOrder order, Pose pose, double seconds)
    {
        if (reached + 1 == order.Released)
            return speed > 0 ? Stop(seconds) : TurnAndRest(Pose.Turn(pose.Yaw, order.Waypoints[reached].Pose.Yaw), seconds);

        var direction = Direction(order, reached);
        var offset = direction.Cross(pose.Position - order[reached]);
        var lookAhead = Math.Max(0.2, 0.5 * speed);
        var error = Pose.Turn(pose.Yaw, direction.Heading - Math.Atan2(offset, lookAhead));
        var isAimed = Math.Abs(error) <= (speed > 0 ? AimToGoOn : AimToStart);
        ChangeSpeed(isAimed ? SpeedToStopIn(MetresToNextStop(order, pose.Position), seconds) : 0, seconds);
        return new Velocity(speed, isAimed || speed == 0 ? TurnRate(error, seconds) : 0);
    }

    private Velocity TurnAndRest(double error, double seconds) =>
        Math.Abs(error) > (command == default ? AimToStart : AimToRest) ? new Velocity(0, TurnRate(error, seconds)) : default;

    private Velocity Stop(double seconds)
    {
        ChangeSpeed(0, seconds);
        return new Velocity(speed, 0);
    }

    private static Point Direction(RobotOrder order, int from) =>
        order[from + 1] - order[from] is var move && move.Length > 1e-9 ? move * (1 / move.Length) : default;

    /// <summary>Where the last command should have taken the robot, drawn towards where it is seen.</summary>
    private Pose Smoothed(Pose seen, double seconds)
    {
        if (estimate?.Compose(new Pose(command.Linear * seconds, 0, command.Angular * seconds)) is not { } expected
            || expected.Position.DistanceTo(seen.Position) > 3 * tolerance)
        {
            return (estimate = seen).Value;
        }
        var weight = Math.Min(1, seconds / Smoothing);
        var position = expected.Position + ((seen.Position - expected.Position) * weight);
        return (estimate = new Pose(position.X, position.Y, expected.Yaw + (weight * Pose.Turn(expected.Yaw, seen.Yaw)))).Value;
    }

    /// <summary>Moves on to the move that the robot is making. False where it is off its route.</summary>
    private bool TryAdvance(RobotOrder route, Point position)
    {
        bool IsOn(int move) => route.ReleasedMoveFrom(move).DistanceTo(position) <= tolerance;
        if (!isLocated)
            reached = route.Locate(position, tolerance);
        if (!(isLocated = IsOn(reached) || (reached + 1 < route.Released && IsOn(reached + 1))))
            return false;
        while (reached + 1 < route.Released && Direction(route, reached).Dot(route[reached + 1] - position) <= RobotOrder.CloseEnough)
            reached++;
        return true;
    }

    private double MetresToNextStop(RobotOrder route, Point position)
    {
        var metres = Direction(route, reached).Dot(route[reached + 1] - position);
        for (var next = reached + 1; next + 1 < route.Released; next++)
        {
            if (Math.Abs(Pose.Turn(Direction(route, next - 1).Heading, Direction(route, next).Heading)) > RobotModel.LeastCorner)
                break;
            metres += route[next].DistanceTo(route[next + 1]);
        }
        return metres;
    }

    // The speed v at which one more step and then braking cover the distance: v·t + v²/2a.
    private double SpeedToStopIn(double metres, double seconds)
    {
        var braking = RobotModel.BrakingShare * limits.MaxAcceleration;
        return Math.Min(limits.MaxSpeed, Math.Sqrt((braking * braking * seconds * seconds) + (2 * braking * metres)) - (braking * seconds));
    }

    private void ChangeSpeed(double wanted, double seconds) =>
        speed = Math.Clamp(wanted, speed - (limits.MaxAcceleration * seconds), speed + (limits.MaxAcceleration * seconds));

    private double TurnRate(double error, double seconds) =>
        Math.Clamp(error * Math.Min(TurnGain, 0.5 / seconds), -limits.MaxTurnRate, limits.MaxTurnRate);
}

using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>A differential drive's command, in metres and radians per second.</summary>
internal readonly record struct Velocity(double Linear, double Angular);

/// <summary>
/// The robot's end of an order. It drives straight from waypoint to waypoint, turns on the spot at corners, and keeps to a speed
/// from which it can stop at the end of the released part. Off its route it stands, until the planner sends a new revision.
/// </summary>
/// <param name="options">Its size and limits, unless an order gives it a type.</param>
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

    private readonly RobotType untyped = RobotType.Of(options);
    private RobotOrder? order;
    private bool isLocated;
    private int reached;
    private double speed;
    private double secondsAstray;
    private Pose? estimate;
    private Velocity command;

    private RobotType Type => order?.Type ?? untyped;

    private MotionLimits Limits => Type.Motion;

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
        var isOnRoute = secondsAstray < RobotOrder.SecondsToGiveUp && TryAdvance(order, pose);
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
        var isAtEnd = reached + 1 == order.Released;
        var gear = order.MannerOf(reached).Gear;
        if ((isAtEnd || gear == Gear.Turn) && speed != 0)
            return Stop(seconds);
        if (isAtEnd)
            return TurnAndRest(Pose.Turn(pose.Yaw, order.Waypoints[reached].Pose.Yaw), seconds);
        if (gear == Gear.Turn)
            return new Velocity(0, TurnRate(LeftToTurn(order, pose.Yaw), seconds));

        // A long body swings its ends out as it steers, so it steers gently.
        var direction = Direction(order, reached);
        var offset = direction.Cross(pose.Position - order[reached]);
        var lookAhead = Math.Max(Math.Max(0.2, 0.5 * Math.Abs(speed)), 2 * Type.Outline?.Radius ?? 0);
        var error = Pose.Turn(pose.Yaw, direction.Heading - Math.Atan2(offset, lookAhead) + (gear == Gear.Reverse ? Math.PI : 0));
        var isAimed = Math.Abs(error) <= (speed != 0 ? Math.Min(AimToGoOn, Type.HeadingTolerance) : Fine(AimToStart));
        var wanted = isAimed ? SpeedAllowed(order, pose.Position, seconds) : 0;
        ChangeSpeed(gear == Gear.Reverse ? -wanted : wanted, seconds);
        return new Velocity(speed, isAimed || speed == 0 ? TurnRate(error, seconds) : 0);
    }

    /// <summary>An angle, made smaller for a body whose corners it would take too far off.</summary>
    private double Fine(double radians) => radians * Math.Min(1, 0.25 * Type.HeadingTolerance / AimToStart);

    private Velocity TurnAndRest(double error, double seconds) =>
        Math.Abs(error) > Fine(command == default ? AimToStart : AimToRest) ? new Velocity(0, TurnRate(error, seconds)) : default;

    /// <summary>The radians, signed, to the end of the released turns that follow each other.</summary>
    private double LeftToTurn(RobotOrder route, double yaw)
    {
        var sign = Math.Sign(route.TurnFrom(reached));
        var left = sign * route.LeftOfTurn(reached, yaw);
        for (var move = reached + 1; move + 1 < route.Released && GoesOnTurning(move); move++)
            left += route.TurnFrom(move);
        return left;

        bool GoesOnTurning(int move) => route.MannerOf(move).Gear == Gear.Turn && Math.Sign(route.TurnFrom(move)) == sign;
    }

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
            || expected.Position.DistanceTo(seen.Position) > 3 * Type.Tolerance)
        {
            return (estimate = seen).Value;
        }
        var weight = Math.Min(1, seconds / Smoothing);
        var position = expected.Position + ((seen.Position - expected.Position) * weight);
        return (estimate = new Pose(position.X, position.Y, expected.Yaw + (weight * Pose.Turn(expected.Yaw, seen.Yaw)))).Value;
    }

    /// <summary>Moves on to the move that the robot is making. False where it is off its route.</summary>
    private bool TryAdvance(RobotOrder route, Pose pose)
    {
        if (!isLocated)
            reached = route.Locate(pose.Position, Type.Tolerance);
        isLocated = IsOn(reached) || (reached + 1 < route.Released && IsOn(reached + 1));
        while (isLocated && reached + 1 < route.Released && HasMade(reached))
            reached++;
        return isLocated;

        bool IsOn(int move) => route.ReleasedMoveFrom(move).DistanceTo(pose.Position) <= Type.Tolerance;

        bool HasMade(int move) => route.MannerOf(move).Gear == Gear.Turn
            ? route.LeftOfTurn(move, pose.Yaw) <= Fine(AimToStart)
            : Direction(route, move).Dot(route[move + 1] - pose.Position) <= RobotOrder.CloseEnough;
    }

    /// <summary>The speed from which it can slow down for each limit ahead, and for the next stop.</summary>
    private double SpeedAllowed(RobotOrder route, Point position, double seconds)
    {
        var metres = Direction(route, reached).Dot(route[reached + 1] - position);
        var (gear, allowed) = route.MannerOf(reached);
        for (var next = reached + 1; next + 1 < route.Released && route.MannerOf(next).Gear == gear; next++)
        {
            if (SpeedToSlowIn(metres, 0, seconds) >= Limits.MaxSpeed)
                break;
            if (Math.Abs(Pose.Turn(Direction(route, next - 1).Heading, Direction(route, next).Heading)) > Type.LeastCorner)
                break;
            var limit = route.MannerOf(next).Speed;
            if (limit < allowed)
                allowed = Math.Min(allowed, Math.Max(limit, SpeedToSlowIn(metres, limit, seconds)));
            metres += route[next].DistanceTo(route[next + 1]);
        }
        return Math.Min(Math.Min(allowed, Limits.MaxSpeed), SpeedToSlowIn(metres, 0, seconds));
    }

    // The speed v at which one more step and then braking to u cover the distance: v·t + (v² − u²)/2a.
    private double SpeedToSlowIn(double metres, double endSpeed, double seconds)
    {
        var braking = RobotModel.BrakingShare * Limits.MaxAcceleration;
        return Math.Sqrt((braking * braking * seconds * seconds) + (2 * braking * metres) + (endSpeed * endSpeed)) - (braking * seconds);
    }

    private void ChangeSpeed(double wanted, double seconds) =>
        speed = Math.Clamp(wanted, speed - (Limits.MaxAcceleration * seconds), speed + (Limits.MaxAcceleration * seconds));

    private double TurnRate(double error, double seconds) =>
        Math.Clamp(error * Math.Min(TurnGain, 0.5 / seconds), -Limits.MaxTurnRate, Limits.MaxTurnRate);
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>A drive's command, in metres and radians per second.</summary>
internal readonly record struct Velocity(double Linear, double Angular);

/// <summary>
/// The robot's end of an order. It drives lines and arcs, turns on the spot at the corners that it may not round, and keeps to a
/// speed from which it can stop at the end of the released part. Off its route it stands, until the planner sends a new revision.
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

    // The share of its tolerance that a disc may spend on turning while it starts or stops.
    private const double DriftShare = 0.1;

    // The same for mending its heading at speed.
    private const double MendingShare = 0.3;

    // After so long a real drive turns as fast as it is told to.
    private const double SecondsToSpinUp = 0.3;

    // Metres and radians within which the estimate has caught up with a pose that stands.
    private const double CaughtUp = 1e-6;

    // Seconds over which noise in the pose is averaged out.
    private const double Smoothing = 0.12;

    private readonly RobotType untyped = RobotType.Of(options);
    private readonly Cornering cornering = new();
    private readonly Steering steering = new();
    private readonly OrderCurves curves = new();
    private RobotOrder? order;
    private bool isOrderNew;

    // The order with the arcs that the robot drives, and the last of its waypoints that the robot has reached.
    private RobotOrder? course;
    private int reached;
    private bool isLocated;

    // How far it has come in this revision. One that overruns its stop must not take a move that it has made for one to make.
    private int leastReached;

    // The way that the robot was last steered along, which it keeps to while it brakes.
    private Track? track;
    private double speed;
    private double secondsAstray;
    private double secondsSpinning;
    private Pose? estimate;
    private Velocity command;

    // Whether the last move that it was steered along is a turn on the spot.
    private bool wasTurning;

    // The pose at which it has come to rest. No command changes until that or the order does.
    private Pose? restingAt;

    private RobotType Type => order?.Type ?? untyped;

    private MotionLimits Limits => Type.Motion;

    /// <summary>The radians of a turn on the spot that a disc makes while it gathers speed, or sheds the last of it.</summary>
    /// <remarks>Turning by e at the rate ω while the speed changes at a takes it a·e³/6ω² aside.</remarks>
    private double TurnOnTheMove => Type is { Outline: null, RoundsCorners: true }
        ? Math.Min(AimToGoOn, Math.Cbrt(6 * DriftShare * Type.Tolerance * Limits.MaxTurnRate * Limits.MaxTurnRate / Limits.MaxAcceleration))
        : 0;

    private double AimToSetOff => Math.Max(Fine(AimToStart), secondsSpinning >= SecondsToSpinUp ? TurnOnTheMove : 0);

    /// <summary>Takes an order, unless it is older than the one in hand.</summary>
    public void Receive(RobotOrder received)
    {
        if (!received.Supersedes(order))
            return;
        order = received;
        isOrderNew = true;
    }

    /// <summary>The command for the next <paramref name="seconds"/>.</summary>
    public Velocity Steer(Pose seen, double seconds)
    {
        if (order is null)
            return Brake(seconds);
        if (!isOrderNew && seen == restingAt)
            return default;
        var stood = command == default;
        var pose = Smoothed(seen, seconds);
        if (isOrderNew)
            TakeCourse(cornering.Round(order, Type, pose, speed));
        var isOnRoute = secondsAstray < RobotOrder.SecondsToGiveUp && TryAdvance(course!, pose);
        secondsAstray = isOnRoute ? 0 : secondsAstray + seconds;
        command = isOnRoute ? Steer(course!, pose, seconds) : Stop(seconds);
        secondsSpinning = speed == 0 && Math.Abs(command.Angular) >= Limits.MaxTurnRate ? secondsSpinning + seconds : 0;
        var isResting = stood && command == default && isOnRoute && reached + 1 == course!.Released;
        restingAt = isResting && HasCaughtUp(pose, seen) ? seen : null;
        return command;
    }

    /// <summary>The command that comes to rest as fast as the robot can, for when there is no fresh pose or it must not move.</summary>
    public Velocity Brake(double seconds)
    {
        estimate = null;
        restingAt = null;
        secondsSpinning = 0;
        command = Stop(seconds);
        return command;
    }

    private static bool HasCaughtUp(Pose estimated, Pose seen) =>
        estimated.Position.DistanceTo(seen.Position) + Math.Abs(Pose.Turn(estimated.Yaw, seen.Yaw)) < CaughtUp;

    private void TakeCourse(RobotOrder next)
    {
        if (next.Revision != course?.Revision)
        {
            isLocated = isLocated && secondsAstray == 0 && next.KeepsProgressOf(course, reached);
            secondsAstray = 0;
            leastReached = BeginsWithMoveJustMade(next) ? 1 : 0;
        }
        course = next;
        isOrderNew = false;
    }

    /// <summary>The planner hears late of a turn-back, so its order may still have the way there.</summary>
    private bool BeginsWithMoveJustMade(RobotOrder next) => course is not null && reached > 0 && next.Released > 1
        && (next[0], next[1]) == (course[reached - 1], course[reached])
        && next.MannerOf(0).Gear is not Gear.Turn and var gear
        && gear == course.MannerOf(reached - 1).Gear
        && gear != course.MannerOf(reached).Gear;

    private Velocity Steer(RobotOrder route, Pose pose, double seconds)
    {
        var isAtEnd = reached + 1 == route.Released;
        var gear = route.MannerOf(reached).Gear;
        if ((isAtEnd || gear == Gear.Turn) && speed != 0)
            return Stop(seconds);
        if (isAtEnd && HasOverrunTurn(route, pose.Yaw))
            return default;
        if (isAtEnd)
            return TurnAndRest(Pose.Turn(pose.Yaw, route.Waypoints[reached].Pose.Yaw), seconds);
        wasTurning = gear == Gear.Turn;
        if (gear == Gear.Turn)
            return Commanded(TurnRate(LeftToTurn(route, pose.Yaw), seconds));

        var curve = curves.Of(route, reached);
        var fraction = curve.Along(pose.Position);
        var error = HeadingError(curve.At(Math.Clamp(fraction, 0, 1)), gear, pose);
        var goesOn = speed != 0 && !(fraction * curve.Length <= 2 * RobotOrder.CloseEnough && MustStopAtCorner(route));
        var isAimed = Type.IsSteered
            || Math.Abs(error) <= (goesOn ? Math.Min(AimToGoOn, Type.HeadingTolerance) : AimToSetOff);
        var metresLeft = (1 - fraction) * curve.Length;
        var wanted = isAimed ? SpeedAllowed(route, curve, metresLeft, seconds) : 0;
        wanted = Math.Min(wanted, Type.IsSteered ? steering.SpeedAllowed(Type, error) : SpeedToMend(error));
        ChangeSpeed(gear == Gear.Reverse ? -wanted : wanted, seconds);
        track = new Track(route, reached, fraction * curve.Length);
        var isEndingTrip = reached + 2 == route.Waypoints.Count && route.IsFullyReleased;
        if (isEndingTrip && 2 * metresLeft * Limits.MaxTurnRate < TurnOnTheMove * Math.Abs(speed))
            error = Pose.Turn(pose.Yaw, route.Waypoints[^1].Pose.Yaw);
        var correction = isAimed || speed == 0 || curve.Bend != 0 ? TurnRate(error, seconds) : 0;
        return Commanded(KeepToTrack(seconds) + correction);
    }

    /// <summary>
    /// Whether the waypoint that the robot has reached is a corner that its limits forbid it to roll through.
    /// </summary>
    private bool MustStopAtCorner(RobotOrder route) => !Type.RoundsCorners && reached > 0
        && Math.Abs(Pose.Turn(route.CurveOf(reached - 1).To.Yaw, route.CurveOf(reached).From.Yaw)) > Type.LeastCorner;

    /// <summary>The speed at which a robot can still turn by some radians without leaving its route.</summary>
    /// <remarks>Turning by e on the radius r takes it r·e²/2 aside.</remarks>
    private double SpeedToMend(double error) => Type.SpeedOnArc(2 * MendingShare * Type.Tolerance / (error * error));

    /// <summary>The radians by which the robot must turn to head for its way. A long body swings its ends out, so it steers gently.</summary>
    private double HeadingError(Pose abreast, Gear gear, Pose pose)
    {
        var offset = Bends.InFrameOf(abreast, pose, gear).Y;
        var lookAhead = Math.Max(Math.Max(0.2, 0.5 * Math.Abs(speed)), 2 * Type.Outline?.Radius ?? 0);
        return Pose.Turn(pose.Yaw, abreast.Yaw - Math.Atan2(offset, lookAhead));
    }

    /// <summary>Moves on along the track, and returns the turn rate that its arcs need meanwhile.</summary>
    private double KeepToTrack(double seconds)
    {
        if (track is not { } before)
            return 0;
        var (after, bend) = before.After(Math.Abs(speed) * seconds);
        track = after;
        if (!Type.IsSteered)
            return bend / seconds;
        if (speed == 0)
        {
            steering.Stand();
            return 0;
        }
        var curvature = before.CurvatureAfter(Math.Abs(speed) * Steering.Lead);
        // The wheels stand the other way round for the same bend in reverse.
        steering.Turn(Math.Sign(speed) * curvature, seconds);
        return curvature * Math.Abs(speed);
    }

    /// <summary>The command at the present speed, with as much of a turn rate as the limits allow.</summary>
    private Velocity Commanded(double turnRate)
    {
        var most = Math.Min(Limits.MaxTurnRate, Type.LateralAcceleration / Math.Abs(speed));
        if (Type.IsSteered)
            most = Math.Min(most, Math.Abs(speed) / Type.MinTurningRadius);
        return new Velocity(speed, Math.Clamp(turnRate, -most, most));
    }

    /// <summary>An angle, made smaller for a body whose corners it would take too far off.</summary>
    private double Fine(double radians) => radians * Math.Min(1, 0.25 * Type.HeadingTolerance / AimToStart);

    /// <summary>An outline that is far off the heading was told too late to stop. The space to turn back in is no longer its own.</summary>
    private Velocity TurnAndRest(double error, double seconds)
    {
        var mayTurn = !Type.IsSteered && Math.Abs(error) <= 2 * Type.HeadingTolerance;
        var isAimed = Math.Abs(error) <= Fine(command == default ? AimToStart : AimToRest);
        return mayTurn && !isAimed ? Commanded(TurnRate(error, seconds)) : default;
    }

    /// <summary>
    /// Whether the robot is past a stop at the start or in the middle of a turn. The planner may have freed the space to turn back in.
    /// </summary>
    private bool HasOverrunTurn(RobotOrder route, double yaw) => wasTurning
        && route.MannerOf(reached).Gear == Gear.Turn
        && route.TurnFrom(reached) * Pose.Turn(route.Waypoints[reached].Pose.Yaw, yaw) > 0;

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
        return Commanded(KeepToTrack(seconds));
    }

    /// <summary>Where the last command should have taken the robot, drawn towards where it is seen.</summary>
    private Pose Smoothed(Pose seen, double seconds)
    {
        var expected = estimate?.Compose(new Pose(command.Linear * seconds, 0, command.Angular * seconds)) ?? seen;
        var weight = expected.Position.DistanceTo(seen.Position) > 3 * Type.Tolerance ? 1 : Math.Min(1, seconds / Smoothing);
        var position = expected.Position + ((seen.Position - expected.Position) * weight);
        estimate = new Pose(position.X, position.Y, expected.Yaw + (weight * Pose.Turn(expected.Yaw, seen.Yaw)));
        return estimate.Value;
    }

    /// <summary>Moves on to the move that the robot is making. False where it is off its route.</summary>
    private bool TryAdvance(RobotOrder route, Pose pose)
    {
        if (!isLocated)
            reached = Math.Max(leastReached, route.Locate(pose, Type.Tolerance));
        isLocated = IsOn(reached) || (reached + 1 < route.Released && IsOn(reached + 1));
        while (isLocated && reached + 1 < route.Released && HasMade(reached))
            reached++;
        leastReached = isLocated ? reached : leastReached;
        return isLocated;

        bool IsOn(int move) =>
            route.DistanceFrom(move, pose.Position) <= Type.Tolerance || IsInCornerOf(route, move, pose);

        bool HasMade(int move)
        {
            var curve = curves.Of(route, move);
            return curve.Gear == Gear.Turn
                ? route.LeftOfTurn(move, pose.Yaw) <= Fine(AimToStart)
                : (1 - curve.Along(pose.Position)) * curve.Length <= RobotOrder.CloseEnough;
        }
    }

    // All of a rounded corner is a disc's. The planner sees no straying there, and would send no new route.
    private bool IsInCornerOf(RobotOrder route, int move, Pose pose) =>
        Type.Outline is null && move + 1 < route.Released && order!.Roundings
            .Select(order.CornerOf)
            .Where(corner => corner.Holds(route[move + 1], Type.Tolerance))
            .Any(corner => corner.Holds(pose.Position, Type.Tolerance));

    /// <summary>The speed from which it can slow down for each limit ahead, and for the next stop.</summary>
    /// <param name="route">The course.</param>
    /// <param name="curve">The move that it is on.</param>
    /// <param name="metres">What is left of that.</param>
    /// <param name="seconds">Until the next command.</param>
    private double SpeedAllowed(RobotOrder route, Curve curve, double metres, double seconds)
    {
        var allowed = route.MannerOf(reached).Speed;
        for (var move = reached + 1; move + 1 < route.Released && route.MannerOf(move).Gear == curve.Gear; move++)
        {
            if (SpeedToSlowIn(metres, 0, seconds) >= Limits.MaxSpeed)
                break;
            var next = curves.Of(route, move);
            if (Math.Abs(Pose.Turn(curve.To.Yaw, next.From.Yaw)) > Type.LeastCorner)
                break;
            KeepTo(route.MannerOf(move).Speed, 0);
            if (Type.IsSteered)
                KeepTo(Steering.SpeedAtJump(Type, Track.CurvatureOf(next) - Track.CurvatureOf(curve)), Steering.Lead);
            metres += next.Length;
            curve = next;
        }
        return Math.Min(Math.Min(allowed, Limits.MaxSpeed), SpeedToSlowIn(metres, 0, seconds));

        void KeepTo(double limit, double secondsEarly)
        {
            if (limit >= allowed)
                return;
            var room = Math.Max(0, metres - (limit * secondsEarly));
            allowed = Math.Min(allowed, Math.Max(limit, SpeedToSlowIn(room, limit, seconds)));
        }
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
        error * Math.Min(Type.IsSteered ? Steering.Gain : TurnGain, 0.5 / seconds);
}

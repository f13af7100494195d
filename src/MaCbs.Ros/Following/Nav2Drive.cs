using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Following;

/// <summary>Leaves the steering to Nav2's controller server, and keeps its goal at the end of the released part.</summary>
/// <remarks>
/// A new goal takes over from the running one with no stop. A robot that waits has no goal, so Nav2's progress checker does not watch it.
/// </remarks>
internal sealed class Nav2Drive(ITransport transport, ParameterSet parameters, PoseRules rules) : IDrive
{
    // Also lets a pose catch up with a goal that has succeeded.
    private const double SecondsToRetry = 1;

    // Time to come to rest and turn to the next move, and well within the 10 s that the default progress checker allows.
    private const double SecondsToFinish = 4;

    // Nav2 may accept a goal that comes just as the last one ends, and never start it. Only another goal clears that.
    private const double SecondsToRepeat = 2.5;

    // The xy_goal_tolerance of config/nav2.yaml, in metres.
    private const double GoalTolerance = 0.05;

    // Pure pursuit swerves at each correction of the localiser, which swung a forklift's far end by 0.22 of its reach.
    private const double SteeredMarginShare = 0.24;

    private readonly FollowPathClient nav2 = new(transport, parameters);
    private readonly Guide guide = new(parameters.FleetOptions);
    private readonly Nav2SpeedLimit speedLimit = new(transport);
    private readonly Speedometer speedometer = new();
    private readonly Standstill standstill = new();
    private SentPath? sent;
    private Standing standing;
    private double secondsFinishing;
    private double secondsWithoutGoal;

    public string Output => nav2.Name;

    /// <exception cref="ArgumentException">Nav2 cannot keep the order's type within its margin.</exception>
    public void Receive(RobotOrder order)
    {
        if (order.Type is { IsSteered: true } type && type.SafetyMargin < SteeredMarginShare * type.Radius)
        {
            var needed = Math.Ceiling(100 * SteeredMarginShare * type.Radius) / 100;
            throw new ArgumentException(
                $"Nav2 cannot keep the steered type {Wording.Quote(type.Name)} within {type.SafetyMargin} m of its " +
                $"route; give the type a safety_margin of {needed} m or more in the site file");
        }
        guide.Receive(order);
    }

    public void Step(Sighting? seen, string frame, double seconds)
    {
        nav2.Update(seconds);
        if (nav2.IsReady)
            speedLimit.Update(seconds);
        if (seen is null)
        {
            Stop();
            return;
        }

        var before = standing;
        speedometer.Add(seen);
        standstill.Add(seen.Pose, seconds);
        standing = guide.See(seen.Pose, seconds, speedometer.Speed);
        var order = guide.Order!;
        var isAtHalt = standing == Standing.Underway && IsAtHalt(order);
        secondsFinishing = standing == Standing.AtEnd || isAtHalt ? secondsFinishing + seconds : 0;
        secondsWithoutGoal = standing == Standing.Underway && nav2.Latest != GoalState.Running ? secondsWithoutGoal + seconds : 0;
        if (standing == Standing.Astray && before != standing)
            rules.Log.Warn("stopping", $"the robot is over {guide.Type.Tolerance:0.###} m off its route; if Nav2 cannot track closer, raise safety_margin");
        if (standing == Standing.Astray)
            Stop();
        else if (standing == Standing.AtEnd)
            Finish(order, seen.Pose);
        else if (!isAtHalt || !MayFinish(seen.Pose))
            Drive(order, seen.Pose, frame);
    }

    public void Dispose()
    {
        nav2.Dispose();

        // A robot that has not heard the cancellation drives on to the end of its path, and must do so under the limit.
        if (nav2.MayBeDriving)
            rules.Log.Warn(nav2.Name, "Nav2 has not confirmed the cancellation, so the robot may drive on to the end of its released part");
        else
            speedLimit.Lift();
        transport.SpinOnce(FollowerNode.Period);
        speedLimit.Dispose();
    }

    private void Stop()
    {
        nav2.Cancel();
        sent = null;
    }

    /// <summary>Whether the running path ends at the cusp or the corner that the robot has all but reached.</summary>
    /// <remarks>The next path would take over with no stop, and a steered vehicle would begin it askew.</remarks>
    private bool IsAtHalt(RobotOrder order) => !guide.Type.RoundsCorners
        && nav2.Latest == GoalState.Running
        && sent?.Goal == order.Waypoints[guide.Reached].Pose
        && guide.Reached > 0
        && guide.Reached + 1 < order.Released
        && guide.HaltsAt(guide.Reached);

    /// <summary>Whether Nav2 may go on with the last of its path.</summary>
    /// <remarks>
    /// A steered vehicle cannot turn to the goal checker's heading, and would drive on in search of it.
    /// A footprint would be swung round to face an end that lies a little to its side.
    /// </remarks>
    private bool MayFinish(Pose pose)
    {
        if (sent is null || secondsFinishing > SecondsToFinish)
            return false;
        if (guide.Type.IsSteered)
            return !sent.IsDrivenAt(pose.Position);
        return pose.Position.DistanceTo(sent.Aim) <= GoalTolerance || sent.BearingFrom(pose) <= guide.Type.HeadingTolerance;
    }

    private void Finish(RobotOrder order, Pose pose)
    {
        if (sent?.Order.Revision != order.Revision || !MayFinish(pose))
            Stop();

        // A robot that only waits keeps its limit, which it may need again at once.
        if (order.IsFullyReleased && !nav2.MayBeDriving)
            speedLimit.Set(double.PositiveInfinity);
    }

    private void Drive(RobotOrder order, Pose pose, string frame)
    {
        speedLimit.Set(guide.SpeedLimit(pose.Position));
        var isReady = nav2.IsReady;
        if (secondsWithoutGoal > SecondsToRetry)
        {
            rules.Log.Warn(nav2.Name, isReady ? Trouble(order, pose) : "there is no such action server; is Nav2's controller_server running?");
            (sent, secondsWithoutGoal) = (null, 0);
        }
        if (nav2.Latest == GoalState.Running && standstill.Seconds > SecondsToRepeat)
            sent = null;
        var spot = SpotToTurnAt(order, pose);
        var end = order.Waypoints[guide.PathEnd].Pose;
        var wanted = new SentPath(order, guide.PathEnd, spot ?? end.Position, guide.Gear == Gear.Reverse);
        if (!isReady || sent?.StandsFor(wanted) == true)
            return;
        var turned = end with { X = wanted.Aim.X, Y = wanted.Aim.Y };
        nav2.Send(spot is null ? PathFrom(order, pose.Position) : [turned, turned], frame, wanted.Reverses);
        sent = wanted;
        standstill.Restart(pose);
    }

    /// <summary>Where a footprint makes the turn that is due: where it is, or straight ahead. Null if a drive is due.</summary>
    /// <remarks>
    /// Nav2 turns to a goal's heading only within its tolerance of the goal. From farther off it first swings the robot to face the goal.
    /// </remarks>
    private Point? SpotToTurnAt(RobotOrder order, Pose pose)
    {
        var isTurn = guide.Gear == Gear.Turn || guide.PathEnd == guide.Reached;
        if (guide.Type.Outline is null || !isTurn)
            return null;
        var waypoint = order.Waypoints[guide.Reached].Pose;
        var hasTurned = (guide.Reached > 0 && order.MannerOf(guide.Reached - 1).Gear == Gear.Turn)
            || Math.Abs(Pose.Turn(pose.Yaw, waypoint.Yaw)) > guide.Type.HeadingTolerance;
        var ahead = pose.Inverse().Compose(waypoint).X;
        return hasTurned || ahead <= GoalTolerance ? pose.Position : pose.Compose(new Pose(ahead, 0)).Position;
    }

    /// <summary>The guide's path. A steered vehicle's runs on by as much as Nav2 stops short of a path's end.</summary>
    /// <remarks>
    /// Short of a cusp it would begin the next arc askew, with too little steering to spare to mend that.
    /// </remarks>
    private List<Pose> PathFrom(RobotOrder order, Point position)
    {
        var path = guide.PathFrom(position);
        if (!guide.Type.IsSteered)
            return path;
        var last = order.CurveOf(guide.PathEnd - 1);
        if (last.Length < RobotOrder.CloseEnough)
            return path;
        var beyond = Math.Min(GoalTolerance, guide.Type.Tolerance / 3);
        return [.. path, last.At(1 + (beyond / last.Length)) with { Yaw = path[^1].Yaw }];
    }

    private string Trouble(RobotOrder order, Pose pose)
    {
        var end = order.Waypoints[guide.PathEnd].Pose;
        return nav2.Latest switch
        {
            GoalState.Succeeded => $"Nav2 stopped {pose.Position.DistanceTo(end.Position):0.00} m and {Math.Abs(Pose.Turn(pose.Yaw, end.Yaw)):0.00} rad from the end; "
                + $"set its xy_goal_tolerance under {RobotOrder.ShareForReaching * guide.Type.Tolerance:0.###} "
                + $"and its yaw_goal_tolerance under {Math.Min(Pose.YawTolerance, RobotOrder.ShareForReaching * guide.Type.HeadingTolerance):0.###}",
            GoalState.Failed => "Nav2 gave up the path, and its log says why; trying again",
            _ => "Nav2 did not take the path; is its controller_server active?",
        };
    }

    /// <summary>The part of an order, up to a waypoint, that Nav2 was given.</summary>
    /// <param name="Aim">Where the path ends, which for a turn on the spot is not quite at the waypoint.</param>
    private sealed record SentPath(RobotOrder Order, int End, Point Aim, bool Reverses)
    {
        public Pose Goal => Order.Waypoints[End].Pose;

        public bool StandsFor(SentPath other) =>
            ReferenceEquals(Order, other.Order) && End == other.End && Aim.DistanceTo(other.Aim) < GoalTolerance / 2;

        /// <summary>The radians between the robot's way and the straight line to the path's end.</summary>
        public double BearingFrom(Pose pose) =>
            Math.Abs(Pose.Turn(pose.Yaw + (Reverses ? Math.PI : 0), (Aim - pose.Position).Heading));

        /// <summary>Whether a robot that is near the end has come abreast of it.</summary>
        public bool IsDrivenAt(Point position)
        {
            var last = Order.CurveOf(End - 1);
            return (1 - last.Along(position)) * last.Length <= RobotOrder.CloseEnough;
        }
    }
}

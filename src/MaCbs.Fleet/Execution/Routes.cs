using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Execution;

/// <summary>Keeps the routes in force valid as robots come, move and go, and releases them.</summary>
internal sealed class Routes
{
    // A route that space unknown to the order of passing has blocked for this long is planned again.
    private const double SecondsToGoRound = 2;

    // The share of its tolerance within which a robot may be taken to be where it should. The rest is for driving on.
    private const double ShareOfNoise = 0.3;

    private readonly Dictionary<TrackedRobot, double> blockedSince = [];
    private readonly ActionDependencyGraph order;
    private readonly CornerRule corners;

    /// <param name="footprint">That of a usual robot, in metres.</param>
    public Routes(double footprint)
    {
        order = new ActionDependencyGraph(footprint);
        corners = new CornerRule(order);
        Release = new ReleaseRule(order, corners);
    }

    public ReleaseRule Release { get; }

    /// <summary>Takes over robots whose routes were made for other shapes, limits or rules. Only the released parts stay.</summary>
    public void Adopt(IReadOnlyList<TrackedRobot> robots, double now)
    {
        foreach (var robot in robots)
        {
            Readmit(robot);
            RoundedCorner[] rounded = [.. robot.Corners];
            robot.KeepCorners(_ => false);
            foreach (var corner in rounded)
                corners.Restore(robot, corner.Waypoint, corner.Corner.Cut);
        }

        // The state file does not say who was braking, and a larger shape may not fit past what a smaller one did.
        foreach (var robot in robots)
            WarnOf(robot, robot.Route.MotionOf(robot.Reached).Start, now);
    }

    /// <summary>Ends the route of a robot that was moved by other means. It does not return to a goal that it had reached.</summary>
    public void InvalidateRoute(TrackedRobot robot, double now)
    {
        robot.ForgetReachedGoal();
        StandAt(robot, robot.Monitor.Pose!.Value, now);
    }

    /// <summary>Ends the route of a robot that has braked, where it stands.</summary>
    /// <remarks>
    /// A waypoint may leave an outline just enough room to turn. One that is seen a few millimetres beside it counts as
    /// on it, as it would without braking, or it could never leave.
    /// </remarks>
    public void EndRoute(TrackedRobot robot, double now)
    {
        var seen = robot.Monitor.Pose!.Value;
        var waypoint = robot.Route[robot.Reached].Position;
        var isTight = robot.Terrain is { Drawn: null } terrain && !terrain.Fit.CanTurnRound(seen.Position);
        var isThere = waypoint.DistanceTo(seen.Position) <= ShareOfNoise * robot.Model.Type.Tolerance;
        StandAt(robot, isTight && isThere ? new Pose(waypoint.X, waypoint.Y, seen.Yaw) : seen, now);
    }

    /// <summary>Gives a robot that has not been seen the released part that an earlier planner gave it.</summary>
    public void Restore(TrackedRobot robot, RobotMemo memo, double now)
    {
        Stop[] timed = [.. CurvesOf(memo).Select(each =>
            new Stop(new Motion(each.Curve, robot.Model.Type) { Speed = each.Speed }, now, now))];
        timed[^1] = timed[^1] with { Entry = double.PositiveInfinity };
        robot.RestAt(timed[^1].Pose, now);
        Admit(robot, new TimedRoute(0, timed) { Target = robot.Rest, PlaceIndex = timed.Length - 1, FoundAt = timed.Length - 1 });
        foreach (var (waypoint, stride) in memo.Strides.Index().Where(each => each.Item.Cut > 0))
            corners.Restore(robot, waypoint, stride.Cut);
        Waypoint[] waypoints = [.. timed.Select(stop => new Waypoint(stop.Pose, 0, 0, []))];
        var given = new RobotOrder(robot.Name, 0, 0, waypoints, timed.Length)
        {
            Manners = [.. timed.Skip(1).Select(stop => stop.Motion.Manner)],
            Roundings = [.. robot.Roundings],
        };
        robot.Resume(given, memo.OffRoutePose);
    }

    public void Remove(TrackedRobot robot)
    {
        order.Remove(robot);
        robot.KeepCorners(_ => false);
        blockedSince.Remove(robot);
    }

    /// <summary>Follows a robot along its released part, by its last pose.</summary>
    public void Track(TrackedRobot robot, double now)
    {
        var reached = robot.Track(now);
        if (reached > robot.Reached)
        {
            order.Update(robot, robot.Route, reached);
            robot.DropCornersUpTo(reached);
        }
        robot.NoteArrival(now);
    }

    /// <summary>Cuts short the routes that a new floor or a closed zone blocks.</summary>
    public void FitTo(IEnumerable<TrackedRobot> robots, IReadOnlySet<string> closed)
    {
        List<(TrackedRobot Robot, int Waypoint)> cuts = [];
        foreach (var robot in robots.Where(robot => robot.LastReleased < robot.Route.Last))
        {
            var route = robot.Route;
            var terrain = robot.Terrain!;
            var mustLeave = !RouteCheck.Fits(route, robot.LastReleased, terrain, mayLeave: false)
                || terrain.Rules.ClosedOn(new Segment(route[robot.LastReleased].Position), closed) is not null;
            if ((mustLeave ? robot.LastReleased : RouteCheck.FirstBarredMove(route, robot.LastReleased, terrain, closed)) is { } move)
                cuts.Add((robot, route.PlaceIndex < move ? move : robot.LastReleased));
        }
        order.Cut(cuts);
    }

    /// <summary>Takes back what has been released since a waypoint was the last. No order may have shown it.</summary>
    public void Withhold(TrackedRobot robot, int waypoint)
    {
        order.Release(robot, waypoint);
        robot.KeepCorners(corner => corner.Onward < waypoint);
    }

    public void Refresh(IEnumerable<TrackedRobot> robots, double now) =>
        Release.NeededToMove = Forecast.Refresh(robots, order, now);

    /// <summary>Puts new routes in force, unless the fleet has overtaken them.</summary>
    public bool TryReplace(IReadOnlyList<(TrackedRobot Robot, TimedRoute Route)> change, IReadOnlySet<string> closed) =>
        order.TryReplace(change, closed);

    /// <summary>Makes the end of its route the place of a robot that was told to stop, and has a route for that.</summary>
    public void SettleRest(TrackedRobot robot, double now)
    {
        var route = robot.Route;
        if (robot.Target.Place is not null || route.Target != robot.Target)
            return;
        robot.RestAt(new Pose(route.End.X, route.End.Y, route[route.Last].Heading), now);
        order.Update(robot, route with { Target = robot.Rest, PlaceIndex = route.Last }, robot.Reached);
    }

    /// <summary>Releases what can be released.</summary>
    public void Extend(List<TrackedRobot> robots, IReadOnlySet<string> closed, Gates gates, double now)
    {
        corners.Tidy(robots);
        List<TrackedRobot> offRoute = [];
        foreach (var robot in robots)
        {
            if (CanTakeProperSlot(robot))
                Readmit(robot);
            if (robot.OffRoutePose is not null)
                offRoute.Add(robot);
        }

        foreach (var stray in offRoute)
            WarnOf(stray, stray.Terrain!.Standing(stray.OffRoutePose!.Value), now);
        foreach (var robot in robots)
        {
            // A new route begins at the last released waypoint, so that stays put for a robot that awaits one.
            var isFree = robot is { Hold: null, Hazard: null, IsPinned: false, Arrival: null, IsFloorInDoubt: false }
                and { NeedsRoute: false, Monitor.Pose: not null };
            var isBlocked = isFree && Release.Extend(robot, offRoute, closed, gates, now);
            if (!isBlocked)
            {
                blockedSince.Remove(robot);
                continue;
            }
            blockedSince.TryAdd(robot, now);
            if (now - blockedSince[robot] > SecondsToGoRound)
                order.Cut([(robot, robot.LastReleased)]);
        }
    }

    /// <summary>For each point of a stored space, how the robot comes to it.</summary>
    private static IEnumerable<(Curve Curve, double Speed)> CurvesOf(RobotMemo memo)
    {
        var points = memo.Strides is [] ? memo.Space.Subdivided(Segment.LongestMove * (1 + 1e-6)) : memo.Space;
        for (var index = 0; index < points.Count; index++)
        {
            var before = Math.Max(0, index - 1);
            var way = new Segment(points[before], points[index]);
            var (heading, manner, _) = memo.Strides is []
                ? new Stride((way.To - way.From).Heading, Manner.Plain)
                : memo.Strides[index];
            var curve = Curve.Line(way, manner.Gear, heading);
            if (manner.Gear == Gear.Turn || manner.Bend != 0)
                curve = curve with { From = curve.From with { Yaw = manner.Bend != 0 ? heading - manner.Bend : memo.Strides[before].Heading } };
            yield return (curve, manner.Speed);
        }
    }

    /// <summary>Ends a robot's route. It now stands at a pose, and that is its place unless it has a goal.</summary>
    private void StandAt(TrackedRobot robot, Pose pose, double now)
    {
        robot.RestAt(pose, now);
        Admit(robot, TimedRoute.Standing(Motion.Standing(pose, robot.Model.Type), now) with { Target = robot.Rest, PlaceIndex = 0 });
        robot.Monitor.NoteOnRoute();
        WarnOf(robot, robot.Route.MotionOf(0), now);
    }

    /// <summary>Makes the robots brake whose released parts lead into a space where another robot has turned up.</summary>
    private void WarnOf(TrackedRobot intruder, Motion space, double now)
    {
        foreach (var (robot, move, _) in order.Near(intruder, space))
        {
            if (move < robot.LastReleased && robot.Hazard is not { IsSolid: true })
                robot.Warn(Braking.FromRobot(robot, move, intruder, space, now));
        }
        foreach (var robot in corners.HoldersOf(intruder, space).Where(robot => robot.Hazard is not { IsSolid: true }))
            robot.Warn(new Hazard(HazardCause.Robot, now) { Name = intruder.Name });
    }

    /// <summary>A robot that was found in a full zone has a slot beyond its capacity, which keeps nobody out once another has left.</summary>
    private bool CanTakeProperSlot(TrackedRobot robot)
    {
        if (robot.Terrain!.Rules.IsEmpty)
            return false;
        for (var move = robot.Reached; move <= robot.LastReleased; move++)
        {
            var motion = robot.Route[move].Motion;
            foreach (var slot in move == robot.Reached ? motion.Resources.AtEnd : motion.Resources.OnTheWay)
            {
                var zone = robot.Terrain!.Rules.LimitedOn(motion.Way).First(each => each.Name == slot.Zone);
                if (slot.Number >= zone.Capacity && order.FreeSlot(zone, robot).Number < zone.Capacity)
                    return true;
            }
        }
        return false;
    }

    /// <summary>Ends a robot's route with its released part, which gets its space and its slots anew.</summary>
    private void Readmit(TrackedRobot robot)
    {
        var released = robot.Route.CutAt(robot.LastReleased) with { Target = null, FoundAt = robot.LastReleased };
        order.Admit(robot, OnTerrain(robot, released), robot.Reached);
    }

    private void Admit(TrackedRobot robot, TimedRoute route)
    {
        robot.ForgetRoute();
        order.Admit(robot, OnTerrain(robot, route), 0);
    }

    /// <summary>A route that is all released, with the space that the robot's terrain gives each move. Gears and speeds stay.</summary>
    private TimedRoute OnTerrain(TrackedRobot robot, TimedRoute route)
    {
        if (robot.Terrain is not { } terrain)
            return route;
        Dictionary<Zone, Slot> slots = [];
        return route with { Stops = Array.ConvertAll(route.Stops, Remade) };

        Stop Remade(Stop stop) =>
            new(terrain.MotionOf(stop.Motion.Curve, stop.Motion.Speed, SlotIn, endsAtPlace: true), stop.Arrival, stop.Entry)
            {
                Heading = stop.Heading,
            };

        Slot SlotIn(Zone zone)
        {
            if (!slots.ContainsKey(zone))
                slots[zone] = order.FreeSlot(zone, robot);
            return slots[zone];
        }
    }
}

using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>Keeps the routes in force valid as robots come, move and go, and releases them.</summary>
internal sealed class Routes
{
    // A route that space unknown to the order of passing has blocked for this long is planned again.
    private const double SecondsToGoRound = 2;

    private readonly Dictionary<TrackedRobot, double> blockedSince = [];
    private readonly PassingOrder order;

    /// <param name="footprint">That of a usual robot, in metres.</param>
    public Routes(double footprint)
    {
        order = new PassingOrder(footprint);
        Release = new ReleaseRule(order);
    }

    public ReleaseRule Release { get; }

    /// <summary>Takes over robots whose routes were made for other shapes, limits or rules. Only the released parts stay.</summary>
    public void Adopt(IReadOnlyList<TrackedRobot> robots, double now)
    {
        foreach (var robot in robots)
            robot.IsBooked = false;
        foreach (var robot in robots)
        {
            var released = robot.Route.CutAt(robot.Fork) with { Wish = null, FoundAt = robot.Fork };
            order.Admit(robot, WithLegs(robot, released), robot.Reached);
        }

        // The state file does not say who was braking, and a larger shape may not fit past what a smaller one did.
        foreach (var robot in robots)
            WarnOf(robot, robot.Route.SpaceOf(robot.Reached).Start, now);
    }

    /// <summary>Ends the route of a robot that was moved by other means. It does not return to a goal that it had reached.</summary>
    public void InvalidateRoute(TrackedRobot robot, double now)
    {
        if (robot.Goal is { WasReached: true })
            robot.Goal = null;
        EndRoute(robot, now);
    }

    /// <summary>Ends a robot's route. It now stands where it was last seen, and that is its place unless it has a goal.</summary>
    public void EndRoute(TrackedRobot robot, double now)
    {
        var pose = robot.Monitor.Pose!.Value;
        robot.Rest = new Wish(pose, 0, now);
        Admit(robot, TimedRoute.Standing(pose, now) with { Wish = robot.Rest, PlaceIndex = 0 });
        robot.Monitor.NoteOnRoute();
        WarnOf(robot, robot.Route.SpaceOf(0), now);
    }

    /// <summary>Gives a robot that has not been seen the released part that an earlier planner gave it.</summary>
    public void Restore(TrackedRobot robot, RobotMemo memo, double now)
    {
        var stops = memo.Strides is [] ? PlainStops(memo.Space) : memo.Space.Zip(memo.Strides, StopOf);
        Stop[] timed = [.. stops.Select(stop => stop with { Arrival = now, Entry = now })];
        timed[^1] = timed[^1] with { Entry = double.PositiveInfinity };
        robot.Rest = new Wish(timed[^1].Pose, 0, now);
        Admit(robot, new TimedRoute(0, timed) { Wish = robot.Rest, PlaceIndex = timed.Length - 1, FoundAt = timed.Length - 1 });
        robot.Unvisited = memo.OffRoutePose is { } pose ? new UnvisitedWaypoint(pose, timed[0].Position) : null;
        robot.Order = new RobotOrder(robot.Name, 0, 0, [.. timed.Select(stop => new Waypoint(stop.Pose, 0, 0, []))], timed.Length)
        {
            Manners = [.. timed.Skip(1).Select(stop => Leg.MannerOf(stop.Leg))],
        };

        static Stop StopOf(Point point, Stride stride) =>
            new(point, stride.Heading, 0, 0, new Leg(null, default, default) { Gear = stride.Manner.Gear, Speed = stride.Manner.Speed });
    }

    public void Remove(TrackedRobot robot)
    {
        order.Remove(robot);
        blockedSince.Remove(robot);
    }

    /// <summary>Follows a robot along its released part, by its last pose.</summary>
    public void Track(TrackedRobot robot, double now)
    {
        var reached = robot.Track();
        if (reached > robot.Reached)
        {
            order.Update(robot, robot.Route, reached);
            robot.ProgressedAt = now;
        }
        robot.NoteArrival(now);
    }

    /// <summary>Cuts short the routes that a new floor or a closed zone blocks.</summary>
    public void FitTo(IEnumerable<TrackedRobot> robots, IReadOnlySet<string> closed)
    {
        List<(TrackedRobot Robot, int Waypoint)> cuts = [];
        foreach (var robot in robots.Where(robot => robot.Fork < robot.Route.Last))
        {
            var route = robot.Route;
            var terrain = robot.Terrain!;
            var mustLeave = !RouteCheck.Fits(route, robot.Fork, terrain, mayLeave: false)
                || terrain.Rules.ClosedOn(new Segment(route[robot.Fork].Position), closed) is not null;
            if ((mustLeave ? robot.Fork : RouteCheck.FirstBarredMove(route, robot.Fork, terrain, closed)) is { } move)
                cuts.Add((robot, route.PlaceIndex < move ? move : robot.Fork));
        }
        order.Cut(cuts);
    }

    public void Refresh(IEnumerable<TrackedRobot> robots, double now) => Forecast.Refresh(robots, order, now);

    /// <summary>Puts new routes in force, unless the fleet has overtaken them.</summary>
    public bool TryReplace(IReadOnlyList<(TrackedRobot Robot, TimedRoute Route)> change, IReadOnlySet<string> closed) =>
        order.TryReplace(change, closed);

    /// <summary>Makes the end of its route the place of a robot that was told to stop, and has a route for that.</summary>
    public void SettleRest(TrackedRobot robot, double now)
    {
        var route = robot.Route;
        if (robot.Wish.Place is not null || route.Wish != robot.Wish)
            return;
        robot.Rest = new Wish(new Pose(route.End.X, route.End.Y, route[route.Last].Heading), 0, now);
        order.Update(robot, route with { Wish = robot.Rest, PlaceIndex = route.Last }, robot.Reached);
    }

    /// <summary>Releases what can be released.</summary>
    public void Extend(IReadOnlyList<TrackedRobot> robots, double now)
    {
        List<TrackedRobot> offRoute = [.. robots.Where(robot => robot.OffRoutePose is not null)];
        foreach (var stray in offRoute)
            WarnOf(stray, stray.Terrain!.Standing(stray.OffRoutePose!.Value), now);
        foreach (var robot in robots)
        {
            // A new route begins at the fork, so that stays put for a robot that awaits one.
            var isFree = robot is { HoldReason: null, Hazard: null, IsAtStop: false, NeedsRoute: false, Monitor.Pose: not null };
            var isBlocked = isFree && Release.Extend(robot, offRoute, now);
            if (!isBlocked)
            {
                blockedSince.Remove(robot);
                continue;
            }
            blockedSince.TryAdd(robot, now);
            if (now - blockedSince[robot] > SecondsToGoRound)
                order.Cut([(robot, robot.Fork)]);
        }
    }

    private static IEnumerable<Stop> PlainStops(IReadOnlyList<Point> space)
    {
        var points = space.Subdivided(Segment.LongestMove * (1 + 1e-6));
        return points.Select((point, index) => new Stop(point, index == 0 ? 0 : (point - points[index - 1]).Heading, 0, 0));
    }

    /// <summary>Makes the robots brake whose released parts lead into a space where another robot has turned up.</summary>
    private void WarnOf(TrackedRobot intruder, Space space, double now)
    {
        foreach (var (robot, move, _) in order.Near(intruder, space))
        {
            if (move < robot.Fork && robot.Hazard is not { IsSolid: true })
                robot.Hazard = Braking.FromRobot(robot, move, intruder, space, now) ?? robot.Hazard;
        }
    }

    private void Admit(TrackedRobot robot, TimedRoute route)
    {
        robot.Order = null;
        robot.OrderOffset = 0;
        robot.Hazard = null;
        robot.Unvisited = null;
        order.Admit(robot, WithLegs(robot, route), 0);
    }

    /// <summary>A route that is all released, with the space that the robot's terrain gives each move. Gears and speeds stay.</summary>
    private TimedRoute WithLegs(TrackedRobot robot, TimedRoute route)
    {
        if (robot.Terrain is not { } terrain)
            return route;
        Dictionary<Zone, Slot> slots = [];
        return route with { Stops = [.. route.Stops.Select(WithLeg)] };

        Stop WithLeg(Stop stop, int index)
        {
            var before = route.Stops[Math.Max(0, index - 1)].Pose;
            var from = stop.Gear == Gear.Turn ? before : before with { Yaw = stop.Heading };
            var (gear, speed) = Leg.MannerOf(stop.Leg);
            var leg = terrain.LegOf(from, stop.Pose, gear, speed, SlotIn, endsAtPlace: true);
            return stop with { Leg = leg ?? (Leg.MannerOf(stop.Leg) == Manner.Plain ? null : new Leg(null, from, stop.Pose) { Gear = gear, Speed = speed }) };
        }

        Slot SlotIn(Zone zone)
        {
            if (!slots.ContainsKey(zone))
                slots[zone] = order.FreeSlot(zone, robot);
            return slots[zone];
        }
    }
}

using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Planning;

namespace MaCbs.Fleet.Execution;

/// <summary>Keeps the routes in force valid for robots of one kind as they come, move and go, and releases them.</summary>
internal sealed class Routes
{
    // A route that space unknown to the order of passing has blocked for this long is planned again.
    private const double SecondsToGoRound = 2;

    private readonly Dictionary<TrackedRobot, double> blockedSince = [];
    private readonly PassingOrder order;

    public Routes(FleetOptions options)
    {
        Model = new RobotModel(options.Footprint, options.Motion);
        order = new PassingOrder(options.Footprint);
        Release = new ReleaseRule(options, order);
    }

    public RobotModel Model { get; }

    public ReleaseRule Release { get; }

    /// <summary>Takes over robots whose routes were made for other sizes or limits. Only the released parts stay.</summary>
    public void Adopt(IReadOnlyList<TrackedRobot> robots)
    {
        foreach (var robot in robots)
        {
            robot.IsBooked = false;
            robot.Model = Model;
        }
        foreach (var robot in robots)
            order.Admit(robot, robot.Route.CutAt(robot.Fork) with { Wish = null, FoundAt = robot.Fork }, robot.Reached);
    }

    /// <summary>Ends a robot's route. It now stands where it was last seen, and that is its place unless it has a goal.</summary>
    public void InvalidateRoute(TrackedRobot robot, double now)
    {
        var pose = robot.Monitor.Pose!.Value;
        if (robot.Goal is { WasReached: true })
            robot.Goal = null;
        robot.Rest = new Wish(pose, 0, now);
        Admit(robot, TimedRoute.Standing(pose, now) with { Wish = robot.Rest, PlaceIndex = 0 });
        robot.Monitor.NoteOnRoute();
    }

    /// <summary>Gives a robot that has not been seen the released part that an earlier planner gave it.</summary>
    public void Restore(TrackedRobot robot, IReadOnlyList<Point> space, double now)
    {
        var points = space.Subdivided(Segment.LongestMove * (1 + 1e-6));
        var stops = new Stop[points.Count];
        for (var index = 0; index < stops.Length; index++)
        {
            var heading = index == 0 ? 0 : (points[index] - points[index - 1]).Heading;
            stops[index] = new Stop(points[index], heading, now, index + 1 < stops.Length ? now : double.PositiveInfinity);
        }
        robot.Rest = new Wish(new Pose(points[^1].X, points[^1].Y, stops[^1].Heading), 0, now);
        Admit(robot, new TimedRoute(0, stops) { Wish = robot.Rest, PlaceIndex = stops.Length - 1, FoundAt = stops.Length - 1 });
        Waypoint[] waypoints = [.. points.Select(point => new Waypoint(new Pose(point.X, point.Y), 0, 0, []))];
        robot.Order = new RobotOrder(robot.Name, 0, 0, waypoints, waypoints.Length);
    }

    public void Remove(TrackedRobot robot)
    {
        order.Remove(robot);
        blockedSince.Remove(robot);
    }

    /// <summary>Follows a robot along its released part, by its last pose.</summary>
    public void Track(TrackedRobot robot, double now)
    {
        var reached = robot.Track(Release.Tolerance);
        if (reached > robot.Reached)
        {
            order.Update(robot, robot.Route, reached);
            robot.ProgressedAt = now;
        }
        robot.NoteArrival(Release.Tolerance, now);
    }

    /// <summary>Cuts short the routes that a new floor blocks.</summary>
    public void FitTo(Floor floor, IEnumerable<TrackedRobot> robots)
    {
        List<(TrackedRobot Robot, int Waypoint)> cuts = [];
        foreach (var robot in robots)
        {
            var isLeaving = robot.Fork < robot.Route.Last && !floor.Fits(robot.Route.Move(robot.Fork));
            if ((isLeaving ? robot.Fork : PassingOrder.FirstBlockedMove(robot.Route, robot.Fork, floor)) is { } move)
                cuts.Add((robot, robot.Route.PlaceIndex < move ? move : robot.Fork));
        }
        order.Cut(cuts);
    }

    public void Refresh(IEnumerable<TrackedRobot> robots, double now) => Forecast.Refresh(robots, order, now);

    /// <summary>Puts new routes in force, unless the fleet has overtaken them.</summary>
    public bool TryReplace(IReadOnlyList<(TrackedRobot Robot, TimedRoute Route)> change, Floor floor) =>
        order.TryReplace(change, floor);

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
        List<TrackedRobot> offRoute = [.. robots.Where(robot => robot.OffRoutePosition is not null)];
        foreach (var robot in robots)
        {
            // A new route begins at the fork, so that stays put for a robot that awaits one.
            var isFree = robot is { HoldReason: null, NeedsRoute: false, Monitor.Pose: not null };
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

    private void Admit(TrackedRobot robot, TimedRoute route)
    {
        robot.Model = Model;
        robot.Order = null;
        robot.OrderOffset = 0;
        order.Admit(robot, route, 0);
    }
}

using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.MetaAgents;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Planning;

/// <summary>The planner's copy of the timetable, the searches that work on it, and the changes of the present round.</summary>
internal sealed class PlanningContext
{
    private readonly Booking.Timetable<PlannedRobot> timetable;
    private readonly Terrains terrains;
    private readonly LiveTechniques techniques;
    private readonly Dictionary<Terrain, MotionGraph> graphs = [];
    private readonly Dictionary<string, PlannedRobot> byName = [];
    private readonly List<PlannedRobot> offRoute = [];

    // Every robot that is blocked is among these.
    private readonly HashSet<PlannedRobot> refused = [];

    public PlanningContext(Terrains terrains, LiveTechniques techniques, Horizon? horizon = null)
    {
        this.terrains = terrains;
        this.techniques = techniques;
        timetable = new Booking.Timetable<PlannedRobot>(terrains.Default.Model.Footprint);
        Traffic = new Traffic(timetable, Effort);
        Costs = new CostsToGo(Effort);
        Turns = new Turns(2 * terrains.LargestFootprint, robot => Costs.EarliestArrival(robot, Now));
        var rests = new RestPlaces(Traffic, Turns, Costs) { PricesLanes = Uses(LiveTechniques.RestPrices) };
        Stages = new Stages(horizon, Traffic, rests);
        Finder = new RouteFinder(Traffic, Costs, rests, Stages, Effort) { DrivesUp = Uses(LiveTechniques.Queueing) };
        Tree = new ConflictTree(Traffic, Finder, new RouteCosts(Traffic, Costs, rests, Stages), Effort);
    }

    public Effort Effort { get; } = new();

    public Traffic Traffic { get; }

    public CostsToGo Costs { get; }

    public Turns Turns { get; }

    public Stages Stages { get; }

    public RouteFinder Finder { get; }

    public ConflictTree Tree { get; }

    public ConflictMatrix Conflicts { get; } = new();

    /// <summary>By lead, the searches of meta-agents that have not yet found a plan.</summary>
    public Dictionary<PlannedRobot, CoupledSearch> Knots { get; } = [];

    public List<PlannedRobot> Fleet { get; } = [];

    public List<RouteChange> Changes { get; private set; } = [];

    public double Now => Traffic.Now;

    public bool Uses(LiveTechniques technique) => techniques.HasFlag(technique);

    /// <summary>Begins a round. The routes are the fleet's again, so a change that it dropped is undone.</summary>
    public void Load(FleetSnapshot snapshot)
    {
        Traffic.Now = snapshot.Now;
        Changes = [];
        Fleet.Clear();
        offRoute.ForEach(timetable.Cancel);
        offRoute.Clear();
        refused.RemoveWhere(robot => robot is not { IsBooked: true, Refusal.Hindrance: Hindrance.Blocked });
        foreach (var robot in snapshot.Robots)
            Load(robot);
        foreach (var gone in byName.Count > Fleet.Count ? byName.Values.Except(Fleet).ToList() : [])
        {
            timetable.Cancel(gone);
            Costs.Forget(gone);
            ForgetKnot(gone);
            byName.Remove(gone.Name);
        }
        if (Costs.Closed != snapshot.Closed)
            Fleet.ForEach(robot => robot.NoteOtherZones());
        Costs.Closed = snapshot.Closed;
        Costs.Tidy(Fleet);
    }

    public void ForgetKnot(PlannedRobot robot)
    {
        Conflicts.Forget(robot);
        Knots.Remove(robot);
    }

    /// <summary>Books the routes that a conflict tree has found. False if there are none.</summary>
    public bool Commit(List<(PlannedRobot Robot, TimedRoute Route)>? routes)
    {
        if (routes is not null)
            Commit(routes, routes.Count == 1 ? PlanningStep.Alone : PlanningStep.ConflictTree);
        return routes is not null;
    }

    /// <summary>Books routes that hold together.</summary>
    public void Commit(List<(PlannedRobot Robot, TimedRoute Route)> routes, PlanningStep step)
    {
        foreach (var (robot, route) in routes)
        {
            Traffic.Book(robot, route);
            robot.LeastBeyond = Math.Min(robot.LeastBeyond, route.Stage?.Beyond ?? double.PositiveInfinity);
        }
        Changes.Add(new RouteChange(routes.ConvertAll(each => (each.Robot.Name, each.Route)), step));
        foreach (var robot in refused)
        {
            if (robot.Refusal is { Hindrance: Hindrance.Blocked } refusal && routes.Exists(each => refusal.Blockers.Contains(each.Robot.Name)))
                robot.RetryAt = Now;
        }
    }

    public void Refuse(PlannedRobot robot, Refusal refusal)
    {
        robot.Refusal = refusal;
        refused.Add(robot);
    }

    private void Load(RobotSnapshot snapshot)
    {
        if (!byName.TryGetValue(snapshot.Name, out var robot))
        {
            robot = new PlannedRobot(snapshot.Name, GraphOf(terrains.Of(snapshot.Name)));
            byName[snapshot.Name] = robot;
        }
        Fleet.Add(robot);
        var isNewTarget = robot.Target != snapshot.Condition.Target;
        robot.Condition = snapshot.Condition;
        timetable.Book(robot, snapshot.Route, snapshot.Reached);
        timetable.Release(robot, snapshot.LastReleased);
        if (isNewTarget)
        {
            robot.BeginTarget(ScreenedOut(robot));
            ForgetKnot(robot);
        }
        if (Stages.IsOnCourse(robot, robot.Route) || robot.IsQueueing)
            Knots.Remove(robot);
        if (snapshot.OffRoutePose is { } pose)
            BookStandIn(robot, [robot.Terrain.Standing(pose)]);
        foreach (var arc in snapshot.Arcs)
            BookStandIn(robot, [arc.Start, arc]);
    }

    /// <summary>Books space that a robot holds outside its route, as that of one which never moves.</summary>
    private void BookStandIn(PlannedRobot robot, Motion[] space)
    {
        var standIn = new PlannedRobot(robot.Name, robot.Graph)
        {
            Condition = new RobotCondition(new Target(null, 0, 0), false, true, 0, double.PositiveInfinity),
        };
        var neverDriven = space.Skip(1).Select(motion => new Stop(motion, double.PositiveInfinity, double.PositiveInfinity));
        var standing = TimedRoute.Standing(space[0], Now);
        timetable.Book(standIn, standing with { Stops = [.. standing.Stops, .. neverDriven] }, 0);
        timetable.Release(standIn, space.Length - 1);
        offRoute.Add(standIn);
    }

    private MotionGraph GraphOf(Terrain terrain)
    {
        if (graphs.TryGetValue(terrain, out var graph))
            return graph;
        graph = Uses(LiveTechniques.LongRamps) ? terrain.Graph : terrain.Graph.WithShortRamps();
        graphs[terrain] = Stages.AreUsed && Uses(LiveTechniques.KeepingRight) ? graph.WithRightHandTraffic() : graph;
        return graphs[terrain];
    }

    private static Refusal? ScreenedOut(PlannedRobot robot)
    {
        if (robot.Target.Place is not { } place || robot.Condition.WasReached)
            return null;
        if (robot.Target.Errand is not { IsRide: true } && Obstruction.InShaft(place, robot.Terrain) is { } shaft)
            return new Refusal(robot.Target, Hindrance.Rejected, shaft, []);
        if (place.IsFinite && robot.Model.IsAt(robot.Route[robot.LastReleased].Pose, place))
            return null;
        return Obstruction.AtGoal(place, robot.Terrain) is { } fault
            ? new Refusal(robot.Target, Hindrance.Rejected, fault, [])
            : null;
    }
}

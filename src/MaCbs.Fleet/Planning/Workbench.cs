namespace MaCbs.Fleet.Planning;

/// <summary>The planner's copy of the timetable, the searches that work on it, and the changes of the present round.</summary>
internal sealed class Workbench
{
    private readonly Timetable<Traveller> timetable;
    private readonly Terrains terrains;
    private readonly LiveTechniques techniques;
    private readonly Dictionary<Terrain, Lanes> lanes = [];
    private readonly Dictionary<string, Traveller> travellers = [];
    private readonly List<Traveller> offRoute = [];

    public Workbench(Terrains terrains, LiveTechniques techniques)
    {
        this.terrains = terrains;
        this.techniques = techniques;
        timetable = new Timetable<Traveller>(terrains.Default.Model.Footprint);
        Traffic = new Traffic(timetable, Effort);
        Costs = new CostsToGo(Effort);
        Turns = new Turns(2 * terrains.LargestFootprint, robot => Costs.EarliestArrival(robot, Now));
        var rests = new RestPlaces(Traffic, Turns, Costs) { PricesLanes = Uses(LiveTechniques.RestPrices) };
        Finder = new RouteFinder(Traffic, Costs, rests, Effort) { DrivesUp = Uses(LiveTechniques.Queueing) };
        Knots = new KnotSearch(Traffic, Finder, new RouteCosts(Traffic, Costs, rests), Effort);
        Joint = new JointSearch(Traffic, Finder, rests, Effort);
        Clearing = new WayClearing(Traffic, Finder, Costs, Effort);
    }

    /// <summary>Whether all robots are equal discs that no rule binds, for which MA-CBS alone is complete.</summary>
    public bool IsUniform => terrains.IsPlain;

    public Effort Effort { get; } = new();

    public Traffic Traffic { get; }

    public CostsToGo Costs { get; }

    public Turns Turns { get; }

    public RouteFinder Finder { get; }

    public KnotSearch Knots { get; }

    public JointSearch Joint { get; }

    public WayClearing Clearing { get; }

    public List<Traveller> Fleet { get; } = [];

    /// <summary>The fleet, and a held stand-in wherever a robot was seen off its route.</summary>
    public IEnumerable<Traveller> Everybody => Fleet.Concat(offRoute);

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
        foreach (var robot in snapshot.Robots)
            Load(robot);
        foreach (var gone in travellers.Count > Fleet.Count ? travellers.Values.Except(Fleet).ToList() : [])
        {
            timetable.Cancel(gone);
            Costs.Forget(gone);
            travellers.Remove(gone.Name);
        }
        if (Costs.Closed != snapshot.Closed)
            Fleet.ForEach(robot => robot.ForgetFailures());
        Costs.Closed = snapshot.Closed;
        Costs.Tidy(Fleet);
    }

    /// <summary>Books routes that hold together. False if there are none.</summary>
    public bool Commit(List<(Traveller Robot, TimedRoute Route)>? routes)
    {
        if (routes is null)
            return false;
        foreach (var (robot, route) in routes)
            Traffic.Book(robot, route);
        Changes.Add(new RouteChange(routes.ConvertAll(each => (each.Robot.Name, each.Route))));
        foreach (var blocked in Fleet.Where(robot => robot.Refusal is { Hindrance: Hindrance.Blocked }))
        {
            if (routes.Exists(each => blocked.Refusal!.Blockers.Contains(each.Robot.Name)))
                blocked.RetryAt = Now;
        }
        return true;
    }

    private void Load(RobotSnapshot snapshot)
    {
        if (!travellers.TryGetValue(snapshot.Name, out var robot))
        {
            robot = new Traveller(snapshot.Name, LanesOf(terrains.Of(snapshot.Name)));
            travellers[snapshot.Name] = robot;
        }
        Fleet.Add(robot);
        var isNewWish = robot.Wish != snapshot.Condition.Wish;
        robot.Condition = snapshot.Condition;
        robot.Fork = snapshot.Fork;
        timetable.Book(robot, snapshot.Route, snapshot.Reached);
        if (isNewWish)
            robot.BeginWish(ScreenedOut(robot));
        if (snapshot.OffRoutePose is not { } pose)
            return;
        var standIn = new Traveller(snapshot.Name, robot.Lanes)
        {
            Condition = new RobotCondition(new Wish(null, 0, 0), false, true, 0, double.PositiveInfinity),
        };
        timetable.Book(standIn, TimedRoute.Standing(pose, Now, robot.Terrain.Standing(pose).Leg), 0);
        offRoute.Add(standIn);
    }

    private Lanes LanesOf(Terrain terrain)
    {
        if (!lanes.ContainsKey(terrain))
            lanes[terrain] = Uses(LiveTechniques.LongRamps) ? terrain.Lanes : terrain.Lanes.WithShortRamps();
        return lanes[terrain];
    }

    private static Refusal? ScreenedOut(Traveller robot)
    {
        if (robot.Wish.Place is not { } place || robot.Condition.WasReached)
            return null;
        if (place.IsFinite && robot.Model.IsAt(robot.Route[robot.Fork].Pose, place))
            return null;
        return Obstruction.AtGoal(place, robot.Terrain) is { } fault
            ? new Refusal(robot.Wish, Hindrance.Rejected, fault, [])
            : null;
    }
}

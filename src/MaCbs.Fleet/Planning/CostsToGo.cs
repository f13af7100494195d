namespace MaCbs.Fleet.Planning;

/// <summary>Keeps the costs to the places that were asked for last, within a limit on memory.</summary>
internal sealed class CostsToGo(Effort effort)
{
    private const long MostBytes = 600L << 20;

    private readonly Dictionary<(RobotModel, Pose), CostToGo> known = [];

    // On a large map each new table would bring on a full collection, which stops the planner for a tenth of a second.
    private readonly Stack<CostToGo> discarded = [];
    private readonly Dictionary<Traveller, (Point Fork, Wish Wish, double Seconds)> estimates = [];

    /// <summary>The names of the zones that are closed. Another set makes all costs void.</summary>
    public IReadOnlySet<string> Closed
    {
        get;
        set
        {
            if (field != value)
            {
                known.Clear();
                estimates.Clear();
            }
            field = value;
        }
    } = FleetSnapshot.NoZones;

    public CostToGo Of(Traveller robot)
    {
        var key = (robot.Model, robot.Place);
        if (known.TryGetValue(key, out var costs))
            return costs;
        var lanes = robot.Lanes;
        if (known.Count >= Math.Max(4, MostBytes / (1024 + (sizeof(float) * (long)lanes.Count))))
            known.Remove(known.Keys.ElementAt((int)(effort.Spent % known.Count)));
        effort.Spend(lanes.Count / 8);
        discarded.TryPop(out var spare);
        costs = new CostToGo(lanes, robot.Place, Closed, effort, spare);
        known[key] = costs;
        return costs;
    }

    /// <summary>Drops the places that no robot wishes for, once there are more than a few.</summary>
    public void Tidy(IReadOnlyCollection<Traveller> fleet)
    {
        const int Spare = 32;
        if (known.Count <= fleet.Count + Spare)
            return;
        var wanted = fleet.Where(robot => robot.Wish.Place is not null).Select(robot => (robot.Model, robot.Place));
        discarded.Clear();
        foreach (var key in known.Keys.Except(wanted).ToList())
        {
            discarded.Push(known[key]);
            known.Remove(key);
        }
    }

    public bool EndsInClosedZone(Traveller robot, TimedRoute route) => robot.Terrain.Rules.ClosedOn(new Segment(route.End), Closed) is not null;

    public void Forget(Traveller robot) => estimates.Remove(robot);

    /// <summary>About the seconds from a point to a robot's place.</summary>
    public double From(Point point, Traveller robot)
    {
        var straight = robot.Model.Cruise(point.DistanceTo(robot.Place.Position));
        if (straight == 0 || robot.Lanes.VertexNear(point) is not { } vertex)
            return straight;
        var seconds = Of(robot).From(vertex);
        return double.IsFinite(seconds) ? seconds : straight;
    }

    /// <summary>About when a robot could be at its place if it were alone from its fork on.</summary>
    public double EarliestArrival(Traveller robot, double now)
    {
        var fork = robot.Route[robot.Fork];
        if (!estimates.TryGetValue(robot, out var estimate) || estimate.Fork != fork.Position || estimate.Wish != robot.Wish)
        {
            estimate = (fork.Position, robot.Wish, From(fork.Position, robot));
            estimates[robot] = estimate;
        }
        return Math.Max(now, fork.Arrival) + estimate.Seconds;
    }
}

using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.LowLevel;

/// <summary>Keeps the costs to the places that were asked for last, within a limit on memory.</summary>
internal sealed class CostsToGo(Effort effort)
{
    // Beyond the places that robots are bound for, so many are kept.
    private const int SpareTables = 32;

    // Robots come back to the places of their errands, so the costs to those are kept too, up to this memory.
    private const long MostBytesOfStations = 64L << 20;

    private readonly Dictionary<(RobotModel, Pose), CostToGo> known = [];
    private readonly HashSet<(RobotModel, Pose)> stations = [];

    // On a large map each new table would bring on a full collection, which stops the planner for a tenth of a second.
    private readonly Stack<CostToGo> discarded = [];

    // Those that made room in this round, which a search may use until it ends.
    private readonly List<CostToGo> evicted = [];
    private readonly Dictionary<PlannedRobot, (Point LastReleased, Target Target, double Seconds)> estimates = [];

    // The zones that have ever been closed, and the costs as if they all were.
    private readonly HashSet<string> doors = [];
    private readonly Dictionary<(RobotModel, Pose), CostToGo> throughDoors = [];

    public long MostBytes { get; init; } = 600L << 20;

    /// <summary>The names of the zones that are closed. Another set makes all costs void.</summary>
    public IReadOnlySet<string> Closed
    {
        get;
        set
        {
            if (field != value)
            {
                known.Clear();
                stations.Clear();
                estimates.Clear();
                throughDoors.Clear();
                doors.UnionWith(value);
            }
            field = value;
        }
    } = ZoneRules.NoZones;

    public CostToGo Of(PlannedRobot robot)
    {
        var key = (robot.Model, robot.Place);
        if (known.TryGetValue(key, out var costs))
            return costs;
        var graph = robot.Graph;
        if (IsFull(graph))
            EvictOne();
        effort.Spend(graph.Count / 8);
        discarded.TryPop(out var spare);
        costs = new CostToGo(graph, robot.Place, Closed, effort, robot.Route[robot.LastReleased].Position, spare);
        known[key] = costs;
        if (robot.Target.Errand is not null && stations.Count * BytesOfTable(graph) < MostBytesOfStations)
            stations.Add(key);
        return costs;
    }

    /// <summary>Whether the costs to a robot's place are missing, and others would have to make room for them.</summary>
    public bool LackRoomFor(PlannedRobot robot) => IsFull(robot.Graph) && !known.ContainsKey((robot.Model, robot.Place));

    /// <summary>Like <see cref="Of"/>, for a search that outlasts the round. Its memory is never taken for another place.</summary>
    public CostToGo Lasting(PlannedRobot robot)
    {
        var costs = Of(robot);
        costs.IsLent = true;
        return costs;
    }

    /// <summary>
    /// How many open doors lie between a point and the place of a robot that a closed zone keeps from it, and 0 for any other.
    /// </summary>
    public int DoorsAhead(Point point, PlannedRobot robot)
    {
        if (Closed.Count == 0 || doors.Count == Closed.Count || !robot.HasGoal || From(point, robot) < CostToGo.ClosedPenalty)
            return 0;
        var key = (robot.Model, robot.Place);
        if (!throughDoors.ContainsKey(key))
            throughDoors[key] = new CostToGo(robot.Graph, robot.Place, doors, effort);
        var seconds = throughDoors[key].From(VertexOnWay(point, robot)!.Value);
        return (int)(seconds / CostToGo.ClosedPenalty) - (int)(From(point, robot) / CostToGo.ClosedPenalty);
    }

    /// <summary>Drops the places that are neither stations nor wanted, once there are more than a few.</summary>
    public void Tidy(IReadOnlyCollection<PlannedRobot> fleet)
    {
        evicted.ForEach(discarded.Push);
        evicted.Clear();
        if (known.Count <= fleet.Count + stations.Count + SpareTables)
            return;
        var wanted = fleet.Where(robot => robot.Target.Place is not null).Select(robot => (robot.Model, robot.Place));
        discarded.Clear();
        throughDoors.Clear();
        foreach (var key in known.Keys.Except(wanted).Except(stations).ToList())
        {
            discarded.Push(known[key]);
            known.Remove(key);
        }
    }

    public bool EndsInClosedZone(PlannedRobot robot, TimedRoute route) => robot.Terrain.Rules.ClosedOn(new Segment(route.End), Closed) is not null;

    public void Forget(PlannedRobot robot) => estimates.Remove(robot);

    /// <summary>About the seconds from a point to a robot's place.</summary>
    public double From(Point point, PlannedRobot robot)
    {
        var straight = robot.Model.Cruise(point.DistanceTo(robot.Place.Position));
        return straight > 0 && VertexOnWay(point, robot) is { } vertex ? Of(robot).From(vertex) : straight;
    }

    /// <summary>About when a robot could be at its place if it were alone from its last released waypoint on.</summary>
    public double EarliestArrival(PlannedRobot robot, double now)
    {
        var lastReleased = robot.Route[robot.LastReleased];
        if (!estimates.TryGetValue(robot, out var estimate) || estimate.LastReleased != lastReleased.Position || estimate.Target != robot.Target)
        {
            estimate = (lastReleased.Position, robot.Target, From(lastReleased.Position, robot));
            estimates[robot] = estimate;
        }
        return Math.Max(now, lastReleased.Arrival) + estimate.Seconds;
    }

    private bool IsFull(MotionGraph graph) => known.Count >= Math.Max(4, MostBytes / BytesOfTable(graph));

    private void EvictOne()
    {
        var (key, costs) = known.ElementAt((int)(effort.Spent % known.Count));
        known.Remove(key);
        if (evicted.Count < SpareTables)
            evicted.Add(costs);
    }

    /// <summary>About the memory of one place's costs, with its ramps.</summary>
    private static long BytesOfTable(MotionGraph graph) => 32_768 + (sizeof(float) * (long)graph.Count);

    /// <summary>
    /// A vertex near a point from which a robot can get to its place. The nearest may have no lane that an outline
    /// fits, and a point that then seemed to have no door ahead would be the best of all to wait at.
    /// </summary>
    private int? VertexOnWay(Point point, PlannedRobot robot)
    {
        var graph = robot.Graph;
        if (graph.VertexNear(point) is { } nearest && LeadsThere(nearest))
            return nearest;
        return graph.VerticesWithin(point, graph.ShortRamp)
            .OrderBy(vertex => graph.Roadmap.Vertices[vertex].DistanceTo(point))
            .Cast<int?>()
            .FirstOrDefault(vertex => LeadsThere(vertex!.Value));

        bool LeadsThere(int vertex) => double.IsFinite(Of(robot).From(vertex));
    }
}

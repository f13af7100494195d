using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.LowLevel;

/// <summary>Keeps the costs to the places that were asked for last, within a limit on memory.</summary>
internal sealed class CostsToGo(Effort effort)
{
    // Beyond the places that robots are bound for, up to so many are kept.
    private const int SpareTables = 32;

    // So many are kept whatever their memory.
    private const int LeastTables = 4;

    // Robots come back to the places of their errands, so the costs to those are kept too, up to this memory.
    private const long MostBytesOfStations = 64L << 20;

    private readonly OrderedDictionary<(RobotModel, Pose), CostToGo> known = [];
    private readonly HashSet<(RobotModel, Pose)> stations = [];
    private readonly Dictionary<PlannedRobot, (Point LastReleased, Target Target, double Seconds)> estimates = [];

    // The zones that have ever been closed, and the costs as if they all were.
    private readonly HashSet<string> doors = [];
    private readonly Dictionary<(RobotModel, Pose), CostToGo> throughDoors = [];

    // About the memory of the known costs. They grow as they are asked, so it is summed again after every few new ones.
    private long bytes;
    private int added;

    public long MostBytes { get; init; } = 1800L << 20;

    /// <summary>The names of the zones that are closed. Another set makes all costs void.</summary>
    public IReadOnlySet<string> Closed
    {
        get;
        set
        {
            if (field != value)
            {
                known.Clear();
                bytes = 0;
                stations.Clear();
                estimates.Clear();
                throughDoors.Clear();
                doors.UnionWith(value);
            }
            field = value;
        }
    } = ZoneRules.NoZones;

    private bool IsFull => known.Count >= LeastTables && bytes >= MostBytes;

    public CostToGo Of(PlannedRobot robot)
    {
        var key = (robot.Model, robot.Place);
        if (known.TryGetValue(key, out var costs))
            return costs;
        var graph = robot.Graph;
        while (IsFull)
            EvictOne();
        effort.Spend(graph.Count / 8);
        costs = new CostToGo(graph, robot.Place, Closed, effort, robot.Route[robot.LastReleased].Position);
        bytes += costs.Bytes;
        added++;
        known[key] = costs;
        if (robot.Target.Errand is not null && stations.Count * BytesOfTable(graph) < MostBytesOfStations)
            stations.Add(key);
        return costs;
    }

    /// <summary>Whether the costs to a robot's place are missing, and others would have to make room for them.</summary>
    public bool LackRoomFor(PlannedRobot robot) => IsFull && !known.ContainsKey((robot.Model, robot.Place));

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
        if (added < SpareTables)
            return;
        added = 0;
        var wanted = fleet.Where(robot => robot.Target.Place is not null).Select(robot => (robot.Model, robot.Place));
        throughDoors.Clear();
        foreach (var key in known.Keys.Except(wanted).Except(stations).ToList())
            known.Remove(key);
        bytes = known.Values.Sum(costs => costs.Bytes);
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

    /// <summary>The robot of the oldest costs has come farthest, so those that it needs now take least memory.</summary>
    private void EvictOne()
    {
        bytes -= known.GetAt(0).Value.Bytes;
        known.RemoveAt(0);
    }

    /// <summary>About the most memory of one place's costs, with its ramps.</summary>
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

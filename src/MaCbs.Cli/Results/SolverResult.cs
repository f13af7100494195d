using System.Text.Json.Serialization;
using MaCbs.Fleet;
using MaCbs.Formats;
using MaCbs.Search;

namespace MaCbs.Cli.Results;

/// <summary>The result of <c>macbs solve</c>, which has paths, or of <c>macbs plan</c>, which has robots.</summary>
internal sealed record SolverResult(
    string Status,
    long SumOfCosts,
    long LowerBound,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] double? Gap,
    int Makespan,
    double SearchSeconds,
    SolverStats Stats)
{
    private const int PlanFormat = 1;

    [JsonPropertyOrder(-1)]
    public int? Format { get; init; }

    /// <summary>For each agent, its cell at each time step.</summary>
    public IEnumerable<IEnumerable<Point>>? Paths { get; init; }

    public IEnumerable<PlannedRobot>? Robots { get; init; }

    public static SolverResult Of(GridGraph grid, SearchResult search, TimeSpan elapsed) => Of(search, elapsed) with
    {
        Paths = search.Paths.Select(path => path.Select(grid.CellOf).Select(cell => new Point(cell.X, cell.Y))),
    };

    /// <param name="floors">By robot.</param>
    public static SolverResult Of(FleetPlan plan, IReadOnlyDictionary<string, string> floors, TimeSpan elapsed) =>
        Of(plan.Search, elapsed, plan.HasBound) with
        {
            Format = PlanFormat,
            Robots = plan.Robots.Select(robot => PlannedRobot.Of(robot, floors[robot.Name])),
        };

    private static SolverResult Of(SearchResult search, TimeSpan elapsed, bool hasBound = true) => new(
        search.Status.Name(),
        search.SumOfCosts,
        search.LowerBound,
        search.IsSolved && hasBound ? search.Gap : null,
        search.Makespan,
        elapsed.TotalSeconds,
        SolverStats.Of(search.Statistics));
}

internal sealed record SolverStats(
    long NodesExpanded,
    long StatesExpanded,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] double? FirstSolutionSeconds,
    int Merges,
    int LargestMetaAgent)
{
    public static SolverStats Of(SearchStatistics all) =>
        new(all.NodesExpanded, all.StatesExpanded, all.FirstSolution?.TotalSeconds, all.Merges, all.LargestMetaAgent);
}

internal sealed record PlannedRobot(
    string Name, string? Floor, string Status, string Reason, IEnumerable<PlannedWaypoint> Waypoints)
{
    public static PlannedRobot Of(RobotPlan plan, string floor) => new(
        plan.Name,
        floor.NullIfEmpty(),
        plan.Rejection is null ? "planned" : "rejected",
        plan.Rejection ?? "",
        plan.Waypoints.Select((waypoint, index) =>
            PlannedWaypoint.Of(waypoint, index < plan.Manners.Count ? plan.Manners[index] : Manner.Plain)));
}

/// <summary>A waypoint, with what is not plain about the move that leaves it.</summary>
internal sealed record PlannedWaypoint(
    double X, double Y, double Yaw, double Arrival, double Departure, IReadOnlyList<Dependency> After)
{
    public string? Gear { get; init; }

    public double? MaxSpeed { get; init; }

    public double? Bend { get; init; }

    public static PlannedWaypoint Of(Waypoint waypoint, Manner manner) =>
        new(waypoint.Pose.X, waypoint.Pose.Y, waypoint.Pose.Yaw, waypoint.Arrival, waypoint.Departure, waypoint.After)
        {
            Gear = manner.Gear == Manner.Plain.Gear ? null : manner.Gear.Name(),
            MaxSpeed = double.IsFinite(manner.Speed) ? manner.Speed : null,
            Bend = manner.Bend == 0 ? null : manner.Bend,
        };
}

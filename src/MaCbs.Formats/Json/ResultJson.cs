using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Formats.Maps;
using MaCbs.Search;

namespace MaCbs.Formats.Json;

/// <summary>The members of the files that <c>--out</c> names. docs/files.md describes them.</summary>
internal static class ResultJson
{
    private const int PlanFormat = 1;

    public static void WriteSolution(this Utf8JsonWriter json, GridGraph grid, SearchResult result, TimeSpan elapsed)
    {
        json.WriteSearch(result, elapsed);
        json.WriteArray("paths", result.Paths, path =>
        {
            json.WriteStartArray();
            foreach (var (x, y) in path.Select(grid.CellOf))
                json.WriteNumbers(x, y);
            json.WriteEndArray();
        });
    }

    /// <remarks><paramref name="floorOf"/> gives each robot's floor, which is left out where it has no name.</remarks>
    public static void WritePlan(
        this Utf8JsonWriter json, FleetPlan plan, TimeSpan elapsed, Func<string, string>? floorOf = null)
    {
        json.WriteNumber("format", PlanFormat);
        json.WriteSearch(plan.Search, elapsed, plan.HasBound);
        json.WriteObjects("robots", plan.Robots, robot =>
        {
            json.WriteString("name", robot.Name);
            if (floorOf?.Invoke(robot.Name) is { Length: > 0 } floor)
                json.WriteString("floor", floor);
            json.WriteString("status", robot.Rejection is null ? "planned" : "rejected");
            json.WriteString("reason", robot.Rejection ?? "");
            json.WriteObjects("waypoints", robot.Waypoints.Index(), waypoint =>
            {
                json.WriteWaypoint(waypoint.Item);
                if (waypoint.Index < robot.Manners.Count)
                    json.WriteManner(robot.Manners[waypoint.Index]);
            });
        });
    }

    /// <summary>Writes only what is not plain.</summary>
    public static void WriteManner(this Utf8JsonWriter json, Manner manner)
    {
        if (manner.Gear != Gear.Forward)
            json.WriteString("gear", manner.Gear.Name());
        if (double.IsFinite(manner.Speed))
            json.WriteNumber("max_speed", manner.Speed);
        if (manner.Bend != 0)
            json.WriteNumber("bend", manner.Bend);
    }

    public static void WriteMap(this Utf8JsonWriter json, OccupancyMap map, CellCounts cells, IEnumerable<Point> vertices, IEnumerable<Edge> edges)
    {
        json.WriteNumber("width", map.Width);
        json.WriteNumber("height", map.Height);
        json.WriteNumber("resolution", map.Resolution);
        json.WritePropertyName("origin");
        json.WriteNumbers(map.Origin.X, map.Origin.Y, map.Origin.Yaw);
        json.WriteStartObject("cells");
        json.WriteNumber("free", cells.Free);
        json.WriteNumber("occupied", cells.Occupied);
        json.WriteNumber("unknown", cells.Unknown);
        json.WriteEndObject();
        json.WriteArray("vertices", vertices, vertex => json.WriteNumbers(vertex.X, vertex.Y));
        json.WriteArray("edges", edges, edge => json.WriteNumbers(edge.A.Index, edge.B.Index));
    }

    private static void WriteSearch(
        this Utf8JsonWriter json, SearchResult result, TimeSpan elapsed, bool hasBound = true)
    {
        json.WriteString("status", result.Status.Name());
        json.WriteNumber("sum_of_costs", result.SumOfCosts);
        json.WriteNumber("lower_bound", result.LowerBound);
        json.WriteNumberOrNull("gap", result.IsSolved && hasBound ? result.Gap : null);
        json.WriteNumber("makespan", result.Makespan);
        json.WriteNumber("search_seconds", elapsed.TotalSeconds);
        json.WriteStartObject("stats");
        json.WriteNumber("nodes_expanded", result.Statistics.NodesExpanded);
        json.WriteNumber("states_expanded", result.Statistics.StatesExpanded);
        json.WriteNumberOrNull("first_solution_seconds", result.Statistics.FirstSolution?.TotalSeconds);
        json.WriteNumber("merges", result.Statistics.Merges);
        json.WriteNumber("largest_meta_agent", result.Statistics.LargestMetaAgent);
        json.WriteEndObject();
    }

    private static void WriteWaypoint(this Utf8JsonWriter json, Waypoint waypoint)
    {
        json.WriteNumber("x", waypoint.Pose.X);
        json.WriteNumber("y", waypoint.Pose.Y);
        json.WriteNumber("yaw", waypoint.Pose.Yaw);
        json.WriteNumber("arrival", waypoint.Arrival);
        json.WriteNumber("departure", waypoint.Departure);
        json.WriteObjects("after", waypoint.After, dependency =>
        {
            json.WriteString("robot", dependency.Robot);
            json.WriteNumber("waypoint", dependency.Waypoint);
        });
    }
}

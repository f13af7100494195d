using System.Diagnostics;
using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Formats.Sites;
using MaCbs.Search;
using MaCbs.Simulation;

namespace MaCbs.Benchmarks;

/// <summary>
/// Loads a Nav2 route graph of 20,000 nodes, and runs a fleet with endless goals on it. Its rows and every fourth
/// column are one-way aisles, in turn each way, and its rim is two-way.
/// </summary>
internal static class LargeLayout
{
    private const int Columns = 201;
    private const int Rows = 100;
    private const double Spacing = 1.5;

    public static void Run(int robots, double seconds)
    {
        var folder = Directory.CreateTempSubdirectory();
        var siteFile = Path.Join(folder.FullName, "site.yaml");
        File.WriteAllText(siteFile, "format: 1\nlayout: graph.geojson\n");
        File.WriteAllText(Path.Join(folder.FullName, "graph.geojson"), Graph());

        var began = ProcessorSeconds();
        var options = new FleetOptions { RobotRadius = 0.3, Motion = new MotionLimits(MaxSpeed: 1) };
        var planner = new FleetPlanner(null, options, null, SiteFile.Read(siteFile));
        var lanes = planner.Terrains.Default.Graph.Count;
        Console.WriteLine($"{Columns * Rows} nodes and {lanes} lanes loaded in {ProcessorSeconds() - began:0.00} s");
        folder.Delete(recursive: true);

        var goals = new EndlessGoals(planner, seed: 1, seconds);
        var mission = goals.Begin(robots);
        var search = new SearchOptions { Threads = 1 };
        var fleet = new InProcessFleet(mission, planner, search);
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), search.TimeLimit, goals);
        using var end = new CancellationTokenSource();
        began = ProcessorSeconds();
        run.Run(StopInTime, end.Token);
        Console.WriteLine($"{mission.Robots.Count} robots: {run.Script.GoalsReached} goals, {run.Watch.Contacts} contacts, "
            + $"{fleet.Time / (ProcessorSeconds() - began):0.0} times real time");

        void StopInTime()
        {
            if (fleet.Time >= seconds)
                end.Cancel();
        }
    }

    private static double ProcessorSeconds() => Process.GetCurrentProcess().TotalProcessorTime.TotalSeconds;

    private static string Graph()
    {
        var nodes = Enumerable.Range(0, Columns * Rows).Select(id => (object)new
        {
            type = "Feature",
            properties = new { id },
            geometry = new { type = "Point", coordinates = new[] { Spacing * (id % Columns), Spacing * (id / Columns) } },
        });
        var edges = Enumerable.Range(0, Columns * Rows).SelectMany(EdgesAfter).Select((edge, index) => new
        {
            type = "Feature",
            properties = new { id = (Columns * Rows) + index, startid = edge.From, endid = edge.To },
            geometry = new { type = "MultiLineString" },
        });
        return JsonSerializer.Serialize(new { type = "FeatureCollection", features = nodes.Concat(edges) });
    }

    private static IEnumerable<(int From, int To)> EdgesAfter(int node)
    {
        var (row, column) = Math.DivRem(node, Columns);
        var along = column + 1 < Columns ? Aisle(node + 1, row, row is 0 or Rows - 1) : [];
        var across = row + 1 < Rows && column % 4 == 0 ? Aisle(node + Columns, column / 4, column is 0 or Columns - 1) : [];
        return along.Concat(across);

        (int, int)[] Aisle(int next, int number, bool isRim) =>
            isRim ? [(node, next), (next, node)] : number % 2 == 0 ? [(node, next)] : [(next, node)];
    }
}

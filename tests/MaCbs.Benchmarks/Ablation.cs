using MaCbs.Formats.MovingAi;
using MaCbs.Search;

namespace MaCbs.Benchmarks;

/// <summary>Solves a list of MovingAI instances with everything on, and then without each technique in turn.</summary>
internal static class Ablation
{
    /// <param name="listPath">A CSV file, beside the maps and scenarios, whose first columns are map, scenario and agents.</param>
    /// <param name="seconds">The time limit, which an unsolved instance is charged.</param>
    public static void Run(string listPath, double seconds)
    {
        var grids = new Dictionary<string, GridGraph>();
        var instances = File.ReadLines(listPath).Skip(1).Select(line => line.Split(',')).Select(row =>
        {
            string Beside(string name) => Path.Join(Path.GetDirectoryName(Path.GetFullPath(listPath)), name);
            var grid = grids[row[0]] = grids.GetValueOrDefault(row[0]) ?? MovingAiMap.Read(Beside(row[0])).ToGraph();
            return (grid.Graph, Agents: MovingAiScenario.Read(Beside(row[1]), grid, int.Parse(row[2], provider: null)));
        }).ToList();

        var all = new SearchOptions { TimeLimit = TimeSpan.FromSeconds(seconds), Fallback = false, Threads = 1 };
        var techniques = Enum.GetValues<Technique>().Where(technique => technique != Technique.Detour);
        (string Name, SearchOptions Options)[] settings =
            [("nothing", all), .. techniques.Select(technique => ($"{technique}", all with { Disabled = technique }))];
        // Settings take turns on each instance, so that a busy spell of the machine falls on all alike.
        var results = instances.ConvertAll(each => Array.ConvertAll(settings, setting => MapfSolver.Solve(each.Graph, each.Agents, setting.Options)));

        Console.WriteLine($"| Left out | Solved of {instances.Count} | Time ratio |\n|---|---|---|");
        foreach (var (index, (name, _)) in settings.Index())
        {
            var ratio = Math.Exp(results.Average(row => Math.Log(row[index].Elapsed / row[0].Elapsed)));
            Console.WriteLine($"| {name} | {results.Count(row => row[index].IsSolved)} | {ratio:F2} |");
        }
    }
}

using System.Diagnostics;
using MaCbs.Formats;
using MaCbs.Formats.MovingAi;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Text;
using MaCbs.Search;

namespace MaCbs.Cli.Bench;

/// <summary>Reads MovingAI scenarios as instances, and each of their maps once.</summary>
internal sealed class Scenarios(MapNames names)
{
    private const int MaxMegabytes = 64;

    private readonly Dictionary<string, Grid> grids = [];

    /// <exception cref="InputException">The scenario or its map is missing or wrong.</exception>
    public Instance Read(string path, int mostAgents)
    {
        // The map's name may have spaces in it, and seven numbers follow it.
        var mapOfRow = TextLines.Read(path, MaxMegabytes).Where(line => !line.Text.StartsWith('#'))
            .Select(line => line.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .Where(words => words.Length >= 9).Select(words => string.Join(' ', words[1..^7])).Take(mostAgents).ToList();
        if (mapOfRow.Count == 0)
            throw InputException.In(path, "has no agents; give MovingAI scenarios (.scen) or map_server maps (.yaml)");
        var grid = GridAt(FindMap(path, mapOfRow[0]));
        return new Scenario(grid, Path.GetFileName(path), MovingAiScenario.Read(path, grid.Cells, mapOfRow.Count));
    }

    private static string FindMap(string scenario, string named)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(scenario));
        var file = Path.GetFileName(named.Replace('\\', '/'));
        string[] places = [Path.Join(folder, named), Path.Join(folder, file), Path.Join(folder, "..", file)];
        return Path.GetFullPath(Array.Find(places, File.Exists)
            ?? throw InputException.In(scenario, $"its map {Wording.Quote(file)} is neither beside it nor in the folder above"));
    }

    private Grid GridAt(string path)
    {
        if (grids.TryGetValue(path, out var known))
            return known;
        var cells = MovingAiMap.Read(path).ToGraph();
        byte[] open = [.. Enumerable.Range(0, cells.Width * cells.Height).Select(i => (byte)(cells.VertexAt(i % cells.Width, i / cells.Width) is null ? 0 : 1))];
        return grids[path] = new Grid(names.Take(path), cells, $"{cells.Width} {Digest.Of(open)}");
    }

    private sealed record Grid(string Name, GridGraph Cells, string Content);

    private sealed class Scenario(Grid grid, string name, IReadOnlyList<Agent> all) : Instance(grid.Name, name)
    {
        public override int Size => all.Count;

        public override string Content(int agents) => $"{grid.Content} {string.Join(' ', all.Take(agents).Select(agent => (agent.Start.Index, agent.Goal.Index)))}";

        public override Outcome Run(int agents, ParameterSet parameters, CancellationToken cancellation)
        {
            var (taken, options) = (all.Take(agents).ToList(), parameters.SearchOptions);
            var stopwatch = Stopwatch.StartNew();
            return Outcome.Of(MapfSolver.Solve(grid.Cells.Graph, taken, options, cancellation), stopwatch.Elapsed);
        }
    }
}

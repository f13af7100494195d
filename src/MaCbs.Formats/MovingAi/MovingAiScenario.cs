using System.Globalization;
using MaCbs.Formats.Text;
using MaCbs.Search;

namespace MaCbs.Formats.MovingAi;

/// <summary>Reads the agents of a MovingAI scenario (Stern et al. 2019).</summary>
internal static class MovingAiScenario
{
    private const int MaxMegabytes = 64;

    /// <summary>The first <paramref name="count"/> agents, or all where that is null. No two share a start.</summary>
    /// <exception cref="InputException">The file cannot be read, is wrong, or does not fit the grid.</exception>
    public static IReadOnlyList<Agent> Read(string path, GridGraph grid, int? count)
    {
        var rows = TextLines.Read(path, MaxMegabytes)
            .Where(line => !line.Text.StartsWith('#'))
            .SkipWhile(line => line.Text.StartsWith("version", StringComparison.OrdinalIgnoreCase));
        var agents = new List<Agent>();
        var lineOfStart = new Dictionary<Vertex, long>();
        foreach (var row in rows.Take(count ?? int.MaxValue))
        {
            if (agents.Count == MapfSolver.MaxAgents)
                throw row.Place.Fault($"a fleet may have at most {MapfSolver.MaxAgents} agents; choose fewer with --agents");
            var agent = ReadAgent(row, grid);
            if (!lineOfStart.TryAdd(agent.Start, row.Place.Line))
                throw row.Place.Fault($"start {grid.CellOf(agent.Start)} is also the start on line {lineOfStart[agent.Start]}");
            agents.Add(agent);
        }
        return agents.Count >= (count ?? 1)
            ? agents
            : throw InputException.In(path, $"the scenario has {Wording.Count(agents.Count, "agent")}, fewer than the {count ?? 1} needed");
    }

    private static Agent ReadAgent(TextLine row, GridGraph grid)
    {
        // Counted from the end, since the map's name may have spaces in it.
        if (row.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            is not [_, _, .., var width, var height, var startX, var startY, var goalX, var goalY, _])
        {
            throw row.Place.Fault("a row needs 9 columns between tabs: bucket, map, width, height, start x, start y, goal x, goal y, distance");
        }

        int Whole(string word, string what) => int.TryParse(word, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw row.Place.Fault($"{what} must be a whole number, but is {Wording.Quote(word)}");

        Vertex Cell(string column, string line, string what)
        {
            var (x, y) = (Whole(column, $"{what} x"), Whole(line, $"{what} y"));
            var isInside = x >= 0 && x < grid.Width && y >= 0 && y < grid.Height;
            return grid.VertexAt(x, y) ?? throw row.Place.Fault($"{what} ({x}, {y}) is {(isInside ? "on a blocked cell" : "off the map")}");
        }

        // Some generators write the height first.
        var size = (Whole(width, "the width"), Whole(height, "the height"));
        if (size != (grid.Width, grid.Height) && size != (grid.Height, grid.Width))
            throw row.Place.Fault($"this row is for a map of {width} x {height}, but the map is {grid.Width} x {grid.Height}");
        return new Agent(Cell(startX, startY, "start"), Cell(goalX, goalY, "goal"));
    }
}

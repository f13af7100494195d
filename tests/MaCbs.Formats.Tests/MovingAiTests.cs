using MaCbs.Formats.MovingAi;
using MaCbs.Search;

namespace MaCbs.Formats.Tests;

public class MovingAiTests : Scratch
{
    internal const string Map = "type octile\nheight 2\nwidth 4\nmap\n.GS.\n@TW.\n";
    internal const string Scenario = "version 1\n0\ta b.map\t4\t2\t0\t0\t3\t1\t4.0\n0 a.map 4 2 1 0 2 0 1\n";

    [Fact]
    public void Ground_and_swamp_are_open_and_the_rest_is_blocked()
    {
        var grid = Grid(Map.Replace("\n", " \r\n\r\n"));

        Assert.Equal([(0, 0), (1, 0), (2, 0), (3, 0), (3, 1)], Enumerable.Range(0, grid.Graph.VertexCount).Select(i => grid.CellOf(new Vertex(i))));
    }

    [Fact]
    public void The_first_rows_of_a_scenario_are_its_agents()
    {
        Assert.Equal([new Agent(new Vertex(0), new Vertex(4))], Agents(Scenario, 1));
        Assert.Equal(2, Agents(Scenario, null).Count);
    }

    [Theory]
    [InlineData("@TW.\n", "", "a.map: the map is cut off: it has 1 of its 2 rows")]
    [InlineData("@TW.\n", "@TW.\n....", "a.map:7: the map has more rows")]
    [InlineData("@TW.", "@TW", "a.map:6: this row has 3 cells, but the width is 4")]
    [InlineData("@TW.", "@T?.", "a.map:6: unknown terrain '?' at x = 2")]
    [InlineData("width 4", "width 99999999999", "a.map:4: a map of 99999999999 x 2 has more than the limit")]
    [InlineData("width 4", "width four", "a.map:3: a size must be a whole number")]
    [InlineData("width 4\n", "", "a.map:3: a MovingAI map starts with")]
    public void A_wrong_map_is_refused_with_its_line(string clean, string written, string message) =>
        Assert.StartsWith(message, Refusal(() => Grid(Map.Replace(clean, written))));

    [Theory]
    [InlineData("1 0 2 0", "0 0 2 0", "a.scen:3: start (0, 0) is also the start on line 2")]
    [InlineData("1 0 2 0", "1 0 2 1", "a.scen:3: goal (2, 1) is on a blocked cell")]
    [InlineData("1 0 2 0", "-1 0 2 0", "a.scen:3: start (-1, 0) is off the map")]
    [InlineData("1 0 2 0", "1 0 2", "a.scen:3: a row needs 9 columns")]
    [InlineData("4 2 1", "8 8 1", "a.scen:3: this row is for a map of 8 x 8")]
    [InlineData("0 a.map 4 2 1 0 2 0 1", "", "a.scen: the scenario has 1 agent, fewer than the 2 needed")]
    public void A_wrong_scenario_is_refused_with_its_line(string clean, string written, string message) =>
        Assert.StartsWith(message, Refusal(() => Agents(Scenario.Replace(clean, written), 2)));

    private GridGraph Grid(string text) => MovingAiMap.Read(Save("a.map", text)).ToGraph();

    private IReadOnlyList<Agent> Agents(string text, int? count) => MovingAiScenario.Read(Save("a.scen", text), Grid(Map), count);
}

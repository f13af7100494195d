using System.Text.Json;

namespace MaCbs.Cli.Tests;

public class SolveCommandTests : CommandTest
{
    private const string WithAlcove = "@@.@@";
    private const string WithoutAlcove = "@@@@@";

    [Fact]
    public void Two_agents_swap_ends_of_a_corridor_by_using_its_alcove()
    {
        var answer = Swap(WithAlcove, "--agents", "2");

        Assert.Equal((0, ""), (answer.ExitCode, answer.Errors));
        Assert.Contains("optimal: sum of costs 11, makespan 6", answer.Output);
        Assert.Equal("optimal", answer.Json.GetProperty("status").GetString());
        Assert.Equal((11, 11), (answer.Json.GetProperty("sum_of_costs").GetInt32(), answer.Json.GetProperty("lower_bound").GetInt32()));
        Assert.Equal(["[0,0]", "[4,0]"], answer.Json.GetProperty("paths").EnumerateArray().Select(path => path[0].GetRawText()));
    }

    [Fact]
    public void Without_a_solution_the_exit_code_is_1_and_the_result_is_still_written()
    {
        var answer = Swap(WithoutAlcove, "-p", "merge_bound:=0");

        Assert.Equal((1, "unsolvable"), (answer.ExitCode, answer.Json.GetProperty("status").GetString()));
    }

    [Fact]
    public void An_argument_wins_over_the_file_of_a_planner_in_any_namespace()
    {
        var file = Save("p.yaml", "/floor1/macbs_planner:\n  ros__parameters: {merge_bound: 0, improvements: false}");
        int Merges(params string[] more) => Swap(WithAlcove, [.. more, "--params-file", file]).Json.GetProperty("stats").GetProperty("merges").GetInt32();

        Assert.Equal((1, 0), (Merges(), Merges("-p", "merge_bound:=inf")));
    }

    [Fact]
    public void A_file_that_sets_nothing_for_us_gets_a_warning()
    {
        var answer = Swap(WithAlcove, "--params-file", Save("p.yaml", "amcl:\n  ros__parameters: {max_beams: 60}"));

        Assert.Equal(0, answer.ExitCode);
        Assert.Contains("p.yaml: sets nothing for macbs_planner", answer.Errors);
    }

    [Theory]
    [InlineData("--agents", "3", "the scenario has 2 agents")]
    [InlineData("--agents", "0", "--agents must be a whole number from 1")]
    [InlineData("--agent", "2", "did you mean '--agents'?")]
    [InlineData("-p", "merge_bond:=1", "did you mean 'merge_bound'?")]
    [InlineData("-p", "threads=1", "name:=value")]
    [InlineData("-p", "amcl:threads:=1", "the only node here")]
    [InlineData("--params-file", "no-such-file.yaml", "no-such-file.yaml: cannot read")]
    [InlineData("--map", "second.map", "--map")]
    public void Bad_input_gives_exit_code_2_and_the_cause(string option, string value, string cause)
    {
        var answer = Swap(WithAlcove, option, value);

        Assert.Equal((2, "", JsonValueKind.Undefined), (answer.ExitCode, answer.Output, answer.Json.ValueKind));
        Assert.StartsWith("error: ", answer.Errors);
        Assert.Contains(cause, answer.Errors);
    }

    [Fact]
    public void A_misspelt_command_gets_a_suggestion() => Assert.Contains("did you mean 'solve'?", Run("slove").Errors);

    [Fact]
    public void A_missing_option_is_named() => Assert.Contains("--scen", Run("solve", "--map", "a.map").Errors);

    private Answer Swap(string secondRow, params string[] more) => Run(
    [
        "solve",
        "--map", Save("a.map", $"type octile\nheight 2\nwidth 5\nmap\n.....\n{secondRow}\n"),
        "--scen", Save("a.scen", "version 1\n0 a.map 5 2 0 0 4 0 4\n0 a.map 5 2 4 0 0 0 4\n"),
        .. more,
    ]);
}

using System.Text.Json;
using MaCbs.Cli.Demo;
using MaCbs.Cli.Results;
using MaCbs.Views.Plots;

namespace MaCbs.Cli.Tests;

public sealed class SizingTests : CommandTest
{
    private const string Site = """
        types: {slow: {max_speed: 0.3}, quick: {max_speed: 1.5}}
        places: {a: {pose: [1.2, 3]}, b: {pose: [1.2, 7]}, c: {pose: [1.2, 10]}}
        groups: {far: [b, c]}
        """;

    [Fact]
    public void Each_mix_and_size_gets_the_share_on_time_of_a_list_with_its_own_headings()
    {
        var plot = Path.Join(Folder, "sizes.svg");

        var answer = Size(
            "Quelle;Ziel\na;far\nfar;a\n", "--column", "from=Quelle", "--column", "to=Ziel", "--due-within", "45",
            "--sizes", "1,2", "--mix", "slow", "--mix", "quick=2,slow=0", "--plot", plot);

        Assert.Equal((0, ""), (answer.ExitCode, answer.Errors));
        List<JsonElement> sizes = [.. answer.Json.GetProperty("sizes").EnumerateArray()];
        Assert.Equal(
            [("slow", 1), ("slow", 2), ("quick=2,slow=0", 1), ("quick=2,slow=0", 2)],
            sizes.Select(size => (size.GetProperty("mix").GetString(), size.GetProperty("robots").GetInt32())));
        Assert.InRange(sizes[0].GetProperty("share_on_time").GetDouble(), 0, 0.5);
        Assert.Equal(1, sizes[3].GetProperty("share_on_time").GetDouble());
        Assert.Contains("Jobs on time", File.ReadAllText(plot));
    }

    [Fact]
    public void A_fleet_that_did_no_job_has_no_wait_and_is_marked_under_the_demand()
    {
        var plot = Path.Join(Folder, "sizes.svg");

        var answer = Size("from,to,type,time (s)\na,b,quick,0\nb,a,quick,60\n", "--sizes", "1", "--mix", "slow", "--mix", "quick", "--plot", plot);

        var idle = answer.Json.GetProperty("sizes")[0];
        Assert.Equal((0, JsonValueKind.Null), (idle.GetProperty("jobs_done").GetInt32(), idle.GetProperty("mean_wait").ValueKind));
        Assert.Equal(120, answer.Json.GetProperty("demand_per_hour").GetDouble());
        Assert.DoesNotContain(" 0 s", answer.Output);
        var panels = SizingPlot.Of(new SizesResult([new(1, 0, 0, null, null, null, null), new(2, 2, 90, 5, 8, null, null)], 2, 120)).Panels;
        Assert.Equal([(2, 5)], Assert.Single(panels[1].Lines).Points);
        Assert.Equal([(1, 0)], panels[0].Lines.Single(line => line.Series.Role == PlotRole.Warning).Points);
        Assert.All(panels[0].Lines.Single(line => line.Series.Label == "demand").Points, point => Assert.Equal(120, point.Y));
        Assert.Contains("Jobs not done", File.ReadAllText(plot));
    }

    [Fact]
    public void A_run_waits_for_a_job_that_may_start_only_much_later()
    {
        var answer = Size("id,from,time (s),not_before,due,after\nx,a,0,200,900,\ny,b,0,,,x\n", "--robots", "1", "--mix", "quick");

        Assert.Equal((0, 2), (answer.ExitCode, answer.Json.GetProperty("jobs_done").GetInt32()));
        Assert.All(answer.Json.GetProperty("jobs").EnumerateArray(), job => Assert.True(job.GetProperty("started").GetDouble() > 200));
    }

    [Theory]
    [InlineData("--mix", "quik=1", "did you mean 'quick'?")]
    [InlineData("--mix", "quick=1.5", "whole number")]
    [InlineData("--mix", "quick=0", "above 0")]
    [InlineData("--mix", "quick,quick", "twice")]
    [InlineData("--column", "from", "like from=Source")]
    [InlineData("--column", "from=Source", "no column 'Source'")]
    [InlineData("--column", "source=from", "none of the columns")]
    [InlineData("--due-within", "0", "above 0")]
    public void A_wrong_option_is_named(string option, string value, string cause)
    {
        var answer = Size("from,to\na,b\n", "--robots", "1", option, value);

        Assert.Equal(2, answer.ExitCode);
        Assert.Contains(cause, answer.Errors);
    }

    private Answer Size(string orders, params string[] more) => Run(
        ["sim", "--map", DemoFiles.ExtractTo(Folder).Map, "--site", Save("sizing.yaml", Site), "--jobs", Save("orders.csv", orders), .. more]);
}

using System.Text.Json;

namespace MaCbs.Cli.Tests;

public class TimeSplitTests : CommandTest
{
    private string Page => Path.Join(Folder, "page.html");

    [Theory]
    [InlineData("")]
    [InlineData("types: {car: {min_turning_radius: 0.5}}\nrobots: {west: {type: car}}")]
    [InlineData("layout: graph.geojson")]
    public void A_wait_at_a_closed_zone_is_called_that_and_is_on_the_heat_map(string more)
    {
        Save("graph.geojson", Testing.RouteGraph.Of("1.5,1.5 = 2.5,1.5 = 8.5,1.5"));

        var answer = Simulate($"{Hall.GatedSite}\n{more}", Hall.GatedMission);

        var seconds = answer.Json.GetProperty("robot_seconds");
        var heat = PageData(Page).GetProperty("spent").GetProperty("waiting").EnumerateArray();
        Assert.InRange(seconds.GetProperty("waiting_for_zones").GetDouble(), 35, 46);
        Assert.InRange(seconds.GetProperty("awaiting_plan").GetDouble(), 0, 1);
        Assert.InRange(heat.Sum(square => square[2].GetDouble()), 35, 47);
        Assert.Contains("% waiting at closed zones", answer.Output);
    }

    [Fact]
    public void Stops_charging_and_idling_are_told_apart_and_every_second_is_counted()
    {
        var result = Simulate(Hall.WorkSite, Hall.WorkMission).Json;

        var (rest, seconds) = (result.GetProperty("rest_seconds"), result.GetProperty("seconds").GetDouble());
        Assert.InRange(rest.GetProperty("at_stops").GetDouble(), 19, 22);
        Assert.InRange(rest.GetProperty("charging").GetDouble(), 25, 28);
        Assert.InRange(rest.GetProperty("idle").GetDouble(), seconds - 2, 2 * seconds);
        Assert.Equal(3 * seconds, Sum(rest) + Sum(result.GetProperty("robot_seconds")), 1.5);
    }

    private static double Sum(JsonElement table) => table.EnumerateObject().Sum(each => each.Value.GetDouble());

    private Answer Simulate(string site, string mission)
    {
        var answer = Run(
            "sim", "--fast", "--map", Hall.SaveMap(Folder), "--site", Save("site.yaml", site),
            "--mission", Save("mission.yaml", mission), "--html", Page);
        Assert.Equal((0, ""), (answer.ExitCode, answer.Errors));
        return answer;
    }
}

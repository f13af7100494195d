namespace MaCbs.Cli.Tests;

/// <summary><c>plan</c> and <c>map</c>, on the demo's files as the assembly carries them.</summary>
public class WarehouseTests : CommandTest
{
    private readonly DemoFiles demo;

    public WarehouseTests() => demo = DemoFiles.ExtractTo(Folder);

    [Fact]
    public void All_eight_robots_of_the_demo_are_planned()
    {
        var answer = Run("plan", "--map", demo.Map, "--mission", demo.Mission, "-p", "time_limit:=60");

        Assert.Equal((0, ""), (answer.ExitCode, answer.Errors));
        Assert.Contains("8 of 8 robots planned", answer.Output);
        var routes = answer.Json.GetProperty("robots").EnumerateArray().Select(robot => robot.GetProperty("waypoints").EnumerateArray().ToList()).ToList();
        Assert.Equal((18.8, 9.4), (routes[0][^1].GetProperty("x").GetDouble(), routes[0][^1].GetProperty("y").GetDouble()));
        Assert.Contains(routes.SelectMany(route => route), waypoint => waypoint.GetProperty("after").GetArrayLength() > 0);
    }

    [Fact]
    public void A_goal_in_a_rack_is_rejected_with_exit_code_1_and_the_other_robot_is_planned()
    {
        var mission = Save("m.yaml", """
            robots:
              - {name: 'a "b"', start: [1, 3], goal: [5, 5]}
              - {name: c, start: [1, 6], goal: [18, 6]}
            """);

        var answer = Run("plan", "--map", demo.Map, "--mission", mission, "-p", "time_limit:=60");

        Assert.Equal(1, answer.ExitCode);
        Assert.Equal(
            [("a \"b\"", "rejected"), ("c", "planned")],
            answer.Json.GetProperty("robots").EnumerateArray().Select(robot => (robot.GetProperty("name").GetString(), robot.GetProperty("status").GetString())));
        Assert.Contains(answer.Json.GetProperty("robots")[0].GetProperty("reason").GetString(), answer.Output);
    }

    [Fact]
    public void A_plan_that_serves_nobody_is_not_called_optimal()
    {
        var mission = Save("lost.yaml", "robots:\n  - {name: a, start: [1.2, 6.0], goal: [99, 6]}\n");

        Assert.Equal("unsolvable", Run("plan", "--map", demo.Map, "--mission", mission).Json.GetProperty("status").GetString());
    }

    [Fact]
    public void The_map_command_counts_every_cell_and_lists_edges_between_its_vertices()
    {
        var answer = Run("map", "--map", demo.Map);

        Assert.Equal((0, 400, 260), (answer.ExitCode, answer.Json.GetProperty("width").GetInt32(), answer.Json.GetProperty("height").GetInt32()));
        Assert.Equal(400 * 260, answer.Json.GetProperty("cells").EnumerateObject().Sum(kind => kind.Value.GetInt32()));
        var ends = answer.Json.GetProperty("edges").EnumerateArray().SelectMany(edge => edge.EnumerateArray()).Select(end => end.GetInt32());
        Assert.InRange(ends.Max(), 1, answer.Json.GetProperty("vertices").GetArrayLength() - 1);
    }

    [Fact]
    public void An_empty_roadmap_gets_a_warning() =>
        Assert.Contains("the roadmap is empty", Run("map", "--map", demo.Map, "-p", "robot_radius:=5").Errors);
}

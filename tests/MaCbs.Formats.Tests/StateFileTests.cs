using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Json;

namespace MaCbs.Formats.Tests;

public sealed class StateFileTests : Scratch
{
    [Fact]
    public void The_arcs_and_the_rounded_corners_of_a_released_part_are_kept()
    {
        Stride[] strides =
            [new(0, Manner.Plain), new(0, Manner.Plain, Cut: 0.4), new(1, new Manner(Gear.Reverse, 0.3, -0.7))];
        var memo = new RobotMemo("a", [new(0, 0), new(1, 0), new(1, 1)], null) { Strides = strides };
        var path = Path.Join(Folder, "state.json");

        StateFile.Write(path, new FleetState(default, "map", [memo], new Dictionary<string, Pose?>()));

        Assert.Equal(strides, StateFile.Read(path).Robots[0].Strides);
    }

    [Theory, InlineData("", null), InlineData("first", "ground")]
    public void The_floors_and_the_end_of_a_ride_are_kept(string floor, string? goalFloor)
    {
        Pose? arrival = floor == "" ? null : new Pose(1, 2, 3);
        var memo = new RobotMemo("a", [], new Pose(4, 5)) { Floor = floor, GoalFloor = goalFloor, Arrival = arrival };
        var path = Path.Join(Folder, "state.json");

        StateFile.Write(path, new FleetState(default, "map", [memo], new Dictionary<string, Pose?>()));

        var read = StateFile.Read(path).Robots[0];
        Assert.Equal((floor, goalFloor, arrival), (read.Floor, read.GoalFloor, read.Arrival));
        Assert.Equal(floor != "", File.ReadAllText(path).Contains("floor"));
    }

    [Fact]
    public void A_move_with_no_bend_and_no_cut_is_a_line_to_a_sharp_corner() =>
        Assert.Equal(new Stride(1, new Manner(Gear.Reverse, double.PositiveInfinity)),
            ReadStride("\"gear\": \"reverse\""));

    [Theory, InlineData("bend", "3.2"), InlineData("bend", "null"), InlineData("cut", "-0.1"), InlineData("cut", "1e9")]
    public void A_curve_that_no_planner_wrote_is_damage(string key, string value) =>
        Assert.Contains("it is damaged", Refusal(() => ReadStride($"\"{key}\": {value}")));

    [Fact]
    public void A_file_of_format_1_is_written_back_with_the_same_members()
    {
        const string Text = """
            {"format": 1, "written": "2026-01-01T00:00:00+00:00", "frame": null, "robots": [
              {"name": "a", "space": []},
              {"name": "b", "floor": "first", "space": [[0, 0], [1, 0.5]],
               "strides": [{"yaw": 0}, {"yaw": 1, "gear": "reverse", "max_speed": 0.3, "bend": -0.7, "cut": 0.4}],
               "off_route": [1, 2, 3], "goal": [4, 5, 0], "goal_floor": "ground", "arrival": [6, 7, 1],
               "stage": "suspended", "correction": [0.1, 0.2, 0.3]}]}
            """;
        var path = Save("state.json", Text);

        StateFile.Write(path, StateFile.Read(path));

        var written = File.ReadAllText(path);
        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(Text), JsonElement.Parse(written)), written);
    }

    [Fact]
    public void A_pose_that_is_not_finite_is_left_out()
    {
        var memo = new RobotMemo("a", [], new Pose(double.NaN, 0));
        var path = Path.Join(Folder, "state.json");

        StateFile.Write(path, new FleetState(default, "map", [memo], new Dictionary<string, Pose?>()));

        Assert.Null(StateFile.Read(path).Robots[0].Goal);
    }

    [Theory]
    [InlineData("null")]
    [InlineData("""{"name": "a"}""")]
    [InlineData("""{"name": null, "space": []}""")]
    [InlineData("""{"name": "a", "space": null}""")]
    [InlineData("""{"name": "a", "space": [null]}""")]
    [InlineData("""{"name": "a", "space": [[0]]}""")]
    [InlineData("""{"name": "a", "space": [[0, 0, 0]]}""")]
    [InlineData("""{"name": "a", "space": [[0, "0"]]}""")]
    [InlineData("""{"name": "a", "space": [[1e999, 0]]}""")]
    [InlineData("""{"name": "a", "space": [[0, 0]], "strides": []}""")]
    [InlineData("""{"name": "a", "space": [[0, 0]], "strides": [null]}""")]
    [InlineData("""{"name": "a", "space": [], "goal": [0, 0]}""")]
    [InlineData("""{"name": "a", "space": [], "stage": "lost"}""")]
    [InlineData("""{"name": "a", "space": []}, {"name": "a", "space": []}""")]
    public void A_robot_that_no_planner_wrote_is_damage(string robots)
    {
        var path = Save("state.json", $$"""
            {"format": 1, "written": "2026-01-01T00:00:00Z", "frame": "map", "robots": [{{robots}}]}
            """);

        Assert.Contains("it is damaged", Refusal(() => StateFile.Read(path)));
    }

    [Theory]
    [InlineData("", "it is damaged"), InlineData("null", "it is damaged"), InlineData("[1]", "it is damaged")]
    [InlineData("""{"format": 1}""", "it is damaged"), InlineData("""{"format": 2}""", "it has format 2")]
    public void A_stored_file_of_another_shape_is_refused(string text, string cause)
    {
        var path = Save("state.json", text);

        Assert.Contains(cause, Refusal(() => StateFile.Read(path)));
        Assert.Contains(cause, Refusal(() => ZoneFile.Read(path)));
    }

    [Fact]
    public void A_zone_keeps_the_spelling_of_its_name()
    {
        var path = Path.Join(Folder, "state.zones.json");

        ZoneFile.Write(path, new Dictionary<string, bool> { ["DockA"] = true });

        Assert.Equal("""{"format":1,"closed":{"DockA":true}}""", File.ReadAllText(path));
        Assert.True(ZoneFile.Read(path)["DockA"]);
    }

    private Stride ReadStride(string keys) => StateFile.Read(Save("state.json", $$"""
        {"format": 1, "written": "2026-01-01T00:00:00Z", "frame": "map",
         "robots": [{"name": "a", "space": [[0, 0]], "strides": [{"yaw": 1, {{keys}}}]}]}
        """)).Robots[0].Strides[0];
}

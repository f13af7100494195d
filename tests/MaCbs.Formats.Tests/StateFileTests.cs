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

    private Stride ReadStride(string keys) => StateFile.Read(Save("state.json", $$"""
        {"format": 1, "written": "2026-01-01T00:00:00Z", "frame": "map",
         "robots": [{"name": "a", "space": [[0, 0]], "strides": [{"yaw": 1, {{keys}}}]}]}
        """)).Robots[0].Strides[0];
}

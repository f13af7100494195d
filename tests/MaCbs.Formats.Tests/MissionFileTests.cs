using MaCbs.Fleet;
using MaCbs.Formats.Missions;

namespace MaCbs.Formats.Tests;

public class MissionFileTests : Scratch
{
    internal const string Sample = """
        robots:
          - {name: a, start: [1.0, 1.5, 0.5], goal: [8, 3], next_goals: [[2, 6, 1]]}
          - {name: b, start: [8, 1], goal: [1, 3]}
        events:
          - {time: 6.0, robot: b, goal: [5, 5]}
          - {time: 4.0, robot: a, stall: 10.0}
        """;

    [Fact]
    public void Robots_keep_their_order_and_events_are_put_in_order_of_time()
    {
        var mission = Read(Sample);

        Assert.Equal([("a", new Pose(1, 1.5, 0.5), new Pose(8, 3)), ("b", new Pose(8, 1), new Pose(1, 3))], mission.Tasks.Select(t => (t.Name, t.Start, t.Goal)));
        Assert.Equal([new Pose(2, 6, 1)], mission.Robots[0].NextGoals);
        Assert.Equal([new StallEvent(4, "a", 10), new GoalEvent(6, "b", new Pose(5, 5))], mission.Events);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_misspelt_optional_key_gets_a_warning()
    {
        Read(Sample.Replace("next_goals", "next_goal"));

        Assert.EndsWith("m.yaml:2: ignoring the unknown key 'next_goal'; did you mean 'next_goals'?", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData(Sample, "# none", "m.yaml:1: a mission must be")]
    [InlineData(Sample, "robots: []", "m.yaml:1: the mission has no robots")]
    [InlineData("name: b", "name: a", "m.yaml:3: two robots are named 'a'; the first is on line 2")]
    [InlineData("name: b", "name: \"b\\e[0m\"", "m.yaml:3: a robot's name must be one line of printable text, but is 'b\\x1b[0m'")]
    [InlineData("[8, 3]", "[.nan, 3]", "m.yaml:2: a: goal x must be a number")]
    [InlineData("[8, 3]", "[8,0, 3,5]", "m.yaml:2: a: goal must be [x, y] or [x, y, yaw] with decimal points")]
    [InlineData(", goal: [1, 3]", "", "m.yaml:3: b has no 'goal'")]
    [InlineData("[[2, 6, 1]]", "[2, 6, 1]", "m.yaml:2: a: each of next_goals must be [x, y]")]
    [InlineData("robot: b", "robot: c", "m.yaml:5: the mission has no robot 'c'")]
    [InlineData("stall: 10.0", "stall: -1", "m.yaml:6: stall must be seconds")]
    [InlineData(", stall: 10.0", "", "m.yaml:6: an event needs a 'stall' or a 'goal'")]
    public void A_mistake_is_refused_with_its_line(string clean, string written, string message) =>
        Assert.StartsWith(message, Refusal(() => Read(Sample.Replace(clean, written))));

    private Mission Read(string text) => MissionFile.Read(Save("m.yaml", text), Warnings.Add);
}

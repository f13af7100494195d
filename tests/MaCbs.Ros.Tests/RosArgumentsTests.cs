using MaCbs.Formats;
using Serilog.Events;

namespace MaCbs.Ros.Tests;

public class RosArgumentsTests
{
    [Theory]
    [InlineData("", "map", "/map")]
    [InlineData("", "~/status", "/planner/status")]
    [InlineData("-r __ns:=/a/b", "robot1/odom", "/a/b/robot1/odom")]
    [InlineData("-r __ns:=/a", "/tf", "/tf")]
    [InlineData("--ros-args -r __node:=boss -- --ros-args -r boss:__ns:=/a", "~/goals", "/a/boss/goals")]
    [InlineData("-r map:=/site/map -r __ns:=/a", "map", "/site/map")]
    [InlineData("-r /a/map:=~/grid -r __ns:=/a", "map", "/a/planner/grid")]
    [InlineData("-r map:=first -r map:=second -r first:=third", "map", "/first")]
    [InlineData("-r other:map:=theirs -r planner:map:=ours", "map", "/ours")]
    [InlineData("-r rosservice://map:=service -r planner:rostopic://map:=topic", "map", "/topic")]
    public void Topics_resolve_by_the_rules_of_ROS(string line, string topic, string resolved) =>
        Assert.Equal(resolved, Parse(line).Names.ResolveTopic(topic));

    [Theory]
    [InlineData("--param-file x", "did you mean '--params-file'?")]
    [InlineData("--ros-args -p", "-p needs a value")]
    [InlineData("-r map", "from:=to")]
    [InlineData("-r __ns:=a", "must begin with '/'")]
    [InlineData("-r __node:=a/b", "node's name")]
    [InlineData("-r map:=1st", "begin with a digit")]
    [InlineData("-r map:=a//b", "empty part")]
    [InlineData("--log-level loud", "but is 'loud'")]
    public void A_bad_argument_is_refused_with_the_cause(string line, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Parse(line)).Message);

    [Fact]
    public void A_namespace_that_leaves_no_room_for_a_topic_is_bad_input()
    {
        var names = Parse($"-r __ns:=/{new string('a', 240)}").Names;

        Assert.Contains("cannot be a topic or service", Assert.Throws<InputException>(() => names.ResolveTopic("~/parameter_events")).Message);
    }

    [Fact]
    public void The_nodes_own_log_level_wins() =>
        Assert.Equal(LogEventLevel.Debug, Parse("-r __ns:=/a --log-level a.planner:=DEBUG --log-level error --log-level rcl:=fatal").LogLevel);

    [Fact]
    public void A_level_that_is_unset_leaves_the_general_one() =>
        Assert.Equal(LogEventLevel.Error, Parse("--log-level error --log-level planner:=unset").LogLevel);

    [Theory]
    [InlineData("--ros-args -- extra", "'extra' comes after '--'")]
    [InlineData("--ros-args --log-file-name x", "to no file")]
    public void What_has_no_effect_is_warned_of(string line, string warning)
    {
        var warnings = new List<string>();

        Parse(line).ReadParameters(warnings.Add);

        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Fact]
    public void Parameters_apply_in_order_and_a_foreign_name_is_reported()
    {
        var file = Path.GetTempFileName();
        File.WriteAllText(file, "/a/planner: {ros__parameters: {robot_radius: 0.4, max_speed: 2}}");
        var warnings = new List<string>();

        var options =
            Parse($"-p robot_radius:=1 --params-file {file} -p max_speed:=3 -r __ns:=/a -p vendor_colour:=red")
            .ReadParameters(warnings.Add).FleetOptions;
        File.Delete(file);

        Assert.Equal((0.4, 3, 0.05), (options.RobotRadius, options.Motion.MaxSpeed, options.SafetyMargin));
        Assert.Contains("unknown parameter 'vendor_colour'", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("/**: {ros__parameters: {robot_radius: '0,4'}}", "", "robot_radius must be")]
    [InlineData("/**: {ros__parameters: {robot_raduis: 0.4}}", "", "did you mean 'robot_radius'?")]
    [InlineData("macbs_planner: {ros__parameters: {robot_radius: 0.4}}", "", "would not reach /a/macbs_planner")]
    [InlineData("/**/macbs_planer: {ros__parameters: {robot_radius: 0.4}}", "", "would not reach /a/macbs_planner")]
    [InlineData("{}", "-p safety_margin:=wide", "safety_margin must be")]
    [InlineData("{}", "-p max_sped:=0.1", "did you mean 'max_speed'?")]
    [InlineData("", "", "the file is empty")]
    [InlineData("{}", "-p solver", "name:=value")]
    public void A_node_does_not_start_on_a_default_in_place_of_what_its_user_meant(
        string text, string more, string cause)
    {
        var file = Path.GetTempFileName();
        File.WriteAllText(file, text);
        var arguments =
            new RosArguments("macbs_planner", $"-r __ns:=/a --params-file {file} {more}".TrimEnd().Split(' '));

        var refusal = Assert.Throws<InputException>(() => arguments.ReadParameters(_ => { }));
        File.Delete(file);

        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public void A_follower_takes_what_a_file_sets_for_its_own_planner_unless_it_is_told_otherwise()
    {
        var file = Path.GetTempFileName();
        File.WriteAllText(file, """
            /**/macbs_follower: {ros__parameters: {max_speed: 0.3}}
            /floor1/macbs_planner: {ros__parameters: {safety_margin: 0.2, max_speed: 2}}
            /floor2/macbs_planner: {ros__parameters: {safety_margin: 0.9, robot_radius: 0.9}}
            """);

        var options = new RosArguments("macbs_follower", ["-r", "__ns:=/floor1/robot1", "--params-file", file]).ReadParameters(Assert.Fail).FleetOptions;
        File.Delete(file);

        Assert.Equal((0.25, 0.2, 0.3), (options.RobotRadius, options.SafetyMargin, options.Motion.MaxSpeed));
    }

    private static RosArguments Parse(string line) => new("planner", line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}

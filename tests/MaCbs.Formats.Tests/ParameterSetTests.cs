using MaCbs.Fleet;
using MaCbs.Formats.Parameters;
using MaCbs.Search;

namespace MaCbs.Formats.Tests;

public class ParameterSetTests
{
    private readonly List<string> faults = [];

    [Fact]
    public void The_defaults_are_those_of_the_libraries()
    {
        Assert.Equal(new SearchOptions(), ParameterSet.Defaults.SearchOptions);
        Assert.Equal(new FleetOptions(), ParameterSet.Defaults.FleetOptions);
        Assert.All(PlannerParameters.All, parameter => Assert.Equal(parameter.Default, parameter.Accept(parameter.Default)));
    }

    [Fact]
    public void Each_parameter_reaches_its_option()
    {
        var set = Load(
            "merge_bound:=7", "solver:=astar_od", "improvements:=false", "suboptimality:=1.5", "time_limit:=3", "fallback:=off", "threads:=4",
            "memory_limit:=99", "allow_rotations:=no", "robot_radius:=0.1", "safety_margin:=0.2", "max_speed:=2", "max_acceleration:=3",
            "max_turn_rate:=4", "cell_size:=0.6", "occupied_threshold:=100", "allow_unknown:=yes", "pose_source:=amcl", "robots:=[a, b/c]");

        Assert.Empty(faults);
        var search = new SearchOptions
        {
            MergeBound = MergeBound.After(7),
            Solver = MetaAgentSolver.AStarOd,
            Improvements = false,
            Suboptimality = 1.5,
            TimeLimit = TimeSpan.FromSeconds(3),
            Fallback = false,
            Threads = 4,
            MemoryLimitMegabytes = 99,
            AllowRotations = false,
        };
        Assert.Equal(search, set.SearchOptions);
        Assert.Equal(
            new FleetOptions { RobotRadius = 0.1, SafetyMargin = 0.2, Motion = new(2, 3, 4), CellSize = 0.6, OccupiedThreshold = 100, AllowUnknown = true },
            set.FleetOptions);
        Assert.Equal(PoseSource.Amcl, set.Get(PlannerParameters.PoseSource));
        Assert.Equal(["a", "b/c"], set.Get(PlannerParameters.Robots));
    }

    [Theory]
    [InlineData("merge_bound", "inf", ".inf")]
    [InlineData("merge_bound", ".inf", ".inf")]
    [InlineData("merge_bound", "'inf'", ".inf")]
    [InlineData("merge_bound", "'10'", "10")]
    [InlineData("merge_bound", "0", "0")]
    [InlineData("merge_bound", "AUTO", "'auto'")]
    [InlineData("solver", "EPEA", "'epea'")]
    [InlineData("solver", "astar", "'astar'")]
    [InlineData("time_limit", "2", "2.0")]
    [InlineData("time_limit", "5e-1", "0.5")]
    [InlineData("threads", "0x10", "16")]
    [InlineData("threads", "010", "8")]
    [InlineData("robots", "robot1", "['robot1']")]
    [InlineData("robots", "['']", "[]")]
    public void A_value_is_kept_in_its_standard_form(string name, string typed, string kept)
    {
        Assert.Equal(kept, Load($"{name}:={typed}")[PlannerParameters.Find(name)].ToString());
        Assert.Empty(faults);
    }

    [Theory]
    [InlineData("merge_bond:=5", "unknown parameter 'merge_bond'; did you mean 'merge_bound'?")]
    [InlineData("radius:=5", "did you mean 'robot_radius'?")]
    [InlineData("merge_bound:=-3", "merge_bound must be a whole number from 0, .inf or auto, but is -3")]
    [InlineData("merge_bound:=1.5", "but is 1.5")]
    [InlineData("solver:=dijkstra", "astar, astar_od, epea")]
    [InlineData("time_limit:=soon", "but is the text 'soon'")]
    [InlineData("time_limit:=.nan", "but is .nan")]
    [InlineData("time_limit:=", "but is empty")]
    [InlineData("threads:=99999999999", "threads must be a whole number from 0 to 1024")]
    [InlineData("fallback:=1", "true or false")]
    [InlineData("robots:=[a, /a]", "different ROS namespaces")]
    [InlineData("robots:=[robot-1]", "different ROS namespaces")]
    [InlineData("robots:=[[a]]", "a nested list")]
    [InlineData("cell_size:=0.1", "cell_size 0.1 is less than two footprints")]
    public void A_wrong_setting_is_reported_and_the_rest_still_apply(string setting, string cause)
    {
        var set = Load(setting, "max_speed:=2");

        Assert.Contains(cause, Assert.Single(faults));
        Assert.StartsWith($"-p '{setting}': ", faults[0]);
        Assert.Equal(new SearchOptions(), set.SearchOptions);
        Assert.Equal(new FleetOptions { Motion = new(MaxSpeed: 2) }, set.FleetOptions);
    }

    [Theory]
    [InlineData("auto", null), InlineData("0", 0.0), InlineData("0.3", 0.3)]
    [InlineData("2", 2.0), InlineData("'0.3'", 0.3)]
    public void The_lateral_limit_is_a_number_or_auto(string value, double? limit)
    {
        Assert.Equal(limit, Load($"max_lateral_acceleration:={value}").FleetOptions.Motion.MaxLateralAcceleration);
        Assert.Empty(faults);
    }

    [Theory, InlineData("-1"), InlineData(".nan"), InlineData("0.0001"), InlineData("half"), InlineData("false")]
    public void Any_other_lateral_limit_is_refused(string value)
    {
        Assert.Null(Load($"max_lateral_acceleration:={value}").FleetOptions.Motion.MaxLateralAcceleration);
        Assert.Contains("0, a number from 0.001 to 1000, or auto", Assert.Single(faults));
    }

    [Fact]
    public void The_cell_size_is_judged_once_all_settings_are_in()
    {
        Assert.Equal(0.3, Load("cell_size:=0.3", "robot_radius:=0.1").FleetOptions.CellSize);
        Assert.Empty(faults);
    }

    [Fact]
    public void An_argument_may_name_its_node()
    {
        Assert.Equal("threads", ParameterSetting.Parse("macbs_planner:threads:=1").Name);
        Assert.Null(ParameterSetting.Parse("amcl:threads:=1"));
        Assert.Contains("name:=value", Assert.Throws<InputException>(() => ParameterSetting.Parse("threads=1")).Message);
    }

    [Fact]
    public void A_change_gives_a_new_set_and_leaves_the_old_one()
    {
        Assert.True(ParameterSet.Defaults.TrySet("time_limit", new ParameterValue.Integer(4), out var changed, out _));

        Assert.Equal(new ParameterValue.Real(4), changed[PlannerParameters.TimeLimit]);
        Assert.Equal(1, ParameterSet.Defaults.Get(PlannerParameters.TimeLimit));
    }

    [Fact]
    public void A_read_only_parameter_takes_only_the_value_that_it_has()
    {
        Assert.True(ParameterSet.Defaults.TrySet("robots", new ParameterValue.List([]), out _, out _));
        Assert.False(ParameterSet.Defaults.TrySet("robot_radius", new ParameterValue.Real(0.3), out _, out var reason));
        Assert.Contains("robot_radius is read-only", reason);
    }

    [Fact]
    public void Several_changes_are_refused_together()
    {
        Assert.False(ParameterSet.Defaults.TrySetAll(
            [("threads", new ParameterValue.Integer(1)), ("cell_size", new ParameterValue.Real(0.5))], out var changed, out var reason));

        Assert.Null(changed);
        Assert.Contains("two footprints", reason);
    }

    private ParameterSet Load(params string[] arguments) => ParameterSet.Load(arguments.Select(each => ParameterSetting.Parse(each)), faults.Add);
}

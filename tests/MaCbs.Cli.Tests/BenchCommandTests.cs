using System.Text.Json;
using System.Xml.Linq;

namespace MaCbs.Cli.Tests;

public class BenchCommandTests : CommandTest
{
    private const string WithAlcove = "@@.@@";
    private const string WithoutAlcove = "@@@@@";

    private string Csv => Path.Join(Folder, "runs.csv");

    [Fact]
    public void Each_combination_gets_a_row_and_each_setting_a_line_in_both_plots()
    {
        var answer = Bench(Corridor(WithAlcove), "--agents", "1,2", "--sweep", "merge_bound:=0,inf,.inf", "--sweep", "solver:=[astar, epea]");

        Assert.Equal(0, answer.ExitCode);
        Assert.Equal([.. Enumerable.Repeat("a,a.scen,1,optimal,4,4", 4), .. Enumerable.Repeat("a,a.scen,2,optimal,11,11", 4)], Rows(6));
        Assert.Matches("merge_bound=inf solver=epea +2 of 2", answer.Output);
        foreach (var plot in (string[])["runs-success.svg", "runs-time.svg"])
        {
            var texts = XElement.Load(Path.Join(Folder, plot)).Descendants().Where(element => element.Name.LocalName == "text");
            Assert.Equal(4, texts.Count(text => text.Value.StartsWith("merge_bound=", StringComparison.Ordinal)));
        }
    }

    [Fact]
    public void The_columns_are_those_of_the_sweeps_that_users_have_stored()
    {
        Bench(Corridor(WithAlcove), "--agents", "1");

        Assert.Equal(
            "map,instance,agents,status,cost,lower_bound,seconds,tree_nodes,low_level_states,merges,largest_meta_agent,trip_seconds,"
            + "merge_bound,solver,improvements,suboptimality,time_limit,fallback,threads,memory_limit,allow_rotations,"
            + "robot_radius,safety_margin,max_speed,max_acceleration,max_turn_rate,cell_size,occupied_threshold,allow_unknown,"
            + "base_frame,pose_timeout,stall_timeout,state_file,stamped_cmd_vel,key",
            File.ReadLines(Csv).First());
    }

    [Fact]
    public void A_changed_sweep_reuses_the_runs_that_match_and_no_others()
    {
        var scenario = Corridor(WithAlcove);
        int Reused(params string[] more) => Bench([scenario, "--resume", "--agents", "2", .. more]).Json.GetProperty("reused").GetInt32();

        Assert.Equal(0, Reused("--sweep", "merge_bound:=0,1"));
        Assert.Equal(1, Reused("--sweep", "merge_bound:=1,2"));
        Assert.Equal(1, Reused("-p", "merge_bound:=0"));
        Assert.Equal(0, Reused("-p", "merge_bound:=0", "-p", "memory_limit:=99"));
        Corridor("@.@@@");
        Assert.Equal(0, Reused("-p", "merge_bound:=0"));
        Assert.Equal(5, Rows(1).Count);
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 1)]
    [InlineData(30, 1)]
    public void A_sweep_resumes_after_a_kill_in_mid_line(int bytesLost, int reused)
    {
        Bench(Corridor(WithAlcove), "--agents", "1,2");
        var rows = Rows(6);
        File.WriteAllBytes(Csv, File.ReadAllBytes(Csv)[..^bytesLost]);

        Assert.Equal(reused, Bench(Corridor(WithAlcove), "--agents", "1,2", "--resume").Json.GetProperty("reused").GetInt32());
        Assert.Equal(rows, Rows(6));
    }

    [Theory]
    [InlineData("--skip-after-failure", 1)]
    [InlineData("--resume", 0)]
    public void More_agents_are_skipped_after_a_failure_only_on_request(string option, int skipped)
    {
        var answer = Bench(Corridor(WithoutAlcove), "--agents", "1:3:1", "-p", "merge_bound:=0", option);

        var tally = answer.Json.GetProperty("maps")[0].GetProperty("settings")[0];
        Assert.Equal((3, 1), (tally.GetProperty("runs").GetInt32(), tally.GetProperty("solved").GetInt32()));
        Assert.Equal((skipped, 3 - skipped), (answer.Json.GetProperty("skipped").GetInt32(), Rows(1).Count));
    }

    [Fact]
    public void Two_maps_of_one_name_are_kept_apart()
    {
        var answer = Bench(Corridor(WithAlcove, "x"), Corridor(WithoutAlcove, "y"), "--agents", "2", "-p", "merge_bound:=0");

        Assert.Equal([1, 0], answer.Json.GetProperty("maps").EnumerateArray().Select(map => map.GetProperty("settings")[0].GetProperty("solved").GetInt32()));
    }

    [Fact]
    public void A_ros_map_gets_a_recommendation_that_plan_accepts()
    {
        var demo = DemoFiles.ExtractTo(Folder);

        var answer = Bench(demo.Map, "--agents", "2", "--missions", "2", "-p", "merge_bound:=7");

        var map = answer.Json.GetProperty("maps")[0];
        Assert.Equal([2, 2, 2], map.GetProperty("settings").EnumerateArray().Select(setting => setting.GetProperty("solved").GetInt32()));
        var file = map.GetProperty("recommended").GetProperty("parameter_file").GetString();
        Assert.Contains("merge_bound: 7", file);
        Assert.Contains(file, answer.Output);
        var plan = Run("plan", "--map", demo.Map, "--mission", Save("m.yaml", "robots: [{name: a, start: [1, 6], goal: [18, 6]}]"), "--params-file", Save("p.yaml", file));
        Assert.Equal((0, ""), (plan.ExitCode, plan.Errors));
    }

    [Fact]
    public void A_mission_depends_on_its_seed_and_not_on_the_other_fleet_sizes()
    {
        var map = DemoFiles.ExtractTo(Folder).Map;
        int Reused(string agents, string seed) =>
            Bench(map, "--resume", "--missions", "1", "--sweep", "threads:=1", "--agents", agents, "--seed", seed).Json.GetProperty("reused").GetInt32();

        Assert.Equal((0, 1, 0), (Reused("2", "1"), Reused("2,3", "1"), Reused("2", "2")));
    }

    [Fact]
    public void A_fleet_too_large_for_the_floor_is_refused() =>
        Assert.Contains("has room for about", Bench(DemoFiles.ExtractTo(Folder).Map, "--agents", "5000").Errors);

    [Theory]
    [InlineData("--agents", "0", "--agents must be numbers from 1")]
    [InlineData("--agents", "9:1:1", "FIRST:LAST:STEP")]
    [InlineData("--agents", "4", "no scenario has 4 agents")]
    [InlineData("--agent", "2", "did you mean '--agents'?")]
    [InlineData("--sweep", "merge_bond:=1,2", "did you mean 'merge_bound'?")]
    [InlineData("--sweep", "threads:=1,many", "threads must be a whole number")]
    [InlineData("--sweep", "threads:=,", "name:=value,value")]
    [InlineData("--sweep", "use_sim_time:=true,false", "concerns only the node")]
    [InlineData("--missions", "0", "--missions must be a whole number from 1")]
    [InlineData("--resume", "no-such.scen", "no-such.scen: cannot read")]
    public void Bad_input_gives_exit_code_2_and_the_cause_before_any_run(string option, string value, string cause)
    {
        var answer = Bench(Corridor(WithAlcove), option, value);

        Assert.Equal((2, JsonValueKind.Undefined, false), (answer.ExitCode, answer.Json.ValueKind, File.Exists(Csv)));
        Assert.Contains(cause, answer.Errors);
    }

    [Theory]
    [InlineData("--skip-after-failure", "add --resume")]
    [InlineData("--resume", "name another file")]
    public void Another_file_in_the_place_of_the_csv_is_left_as_it_is(string option, string cause)
    {
        File.WriteAllText(Csv, "my,own\nda");

        Assert.Contains(cause, Bench(Corridor(WithAlcove), "--agents", "2", option).Errors);
        Assert.Equal("my,own\nda", File.ReadAllText(Csv));
    }

    private Answer Bench(params string[] arguments) => Run(["bench", .. arguments, "--csv", Csv, "-p", "time_limit:=60"]);

    private List<string> Rows(int columns) => [.. File.ReadLines(Csv).Skip(1).Select(line => string.Join(',', line.Split(',')[..columns]))];

    private string Corridor(string secondRow, string folder = "")
    {
        Save(Path.Join(folder, "a.map"), $"type octile\nheight 2\nwidth 5\nmap\n.....\n{secondRow}\n");
        return Save(Path.Join(folder, "a.scen"), "version 1\n0 a.map 5 2 0 0 4 0 4\n0 a.map 5 2 4 0 0 0 4\n0 a.map 5 2 1 0 3 0 2\n");
    }
}

using System.Diagnostics;
using System.Text.Json;

namespace MaCbs.Cli.Tests;

public sealed class DemoTests : CommandTest
{
    [Fact]
    public void The_demo_reaches_every_goal_with_no_contact_and_leaves_a_picture()
    {
        var exitCode = Program.Run(["demo", "--fast", "-p", "time_limit:=30", "--picture", In("demo.png"), "--out", In("out.json")], TextWriter.Null, TextWriter.Null);

        Assert.Equal((0, 14, 14, 0), (exitCode, Result("goals_reached"), Result("goals_total"), Result("contacts")));
        Assert.Equal("PNG"u8, File.ReadAllBytes(In("demo.png")).AsSpan(1, 3));
        var spent = JsonDocument.Parse(File.ReadAllText(In("out.json"))).RootElement.GetProperty("robot_seconds");
        Assert.InRange(spent.GetProperty("queueing").GetDouble(), 0.1, 100);
    }

    [Theory]
    [InlineData("plan"), InlineData("sim", "--fast")]
    public void The_page_plays_each_robot_from_its_start_to_its_goal_and_keeps_names_as_text(params string[] command)
    {
        var mission = Save("named.yaml", "robots:\n  - {name: '</script><b>', start: [1.2, 6.0, 0], goal: [3.2, 6.0, 1]}\n");

        Assert.Equal(0, Run([.. command, "--map", DemoFiles.ExtractTo(Folder).Map, "--mission", mission, "--html", In("page.html")]).ExitCode);

        var robot = PageData(In("page.html")).GetProperty("robots")[0];
        var frames = robot.GetProperty("frames").EnumerateArray().Select(frame => (Time: frame[0].GetDouble(), X: frame[1].GetDouble())).ToList();
        Assert.Equal(("</script><b>", 0, 1.2), (robot.GetProperty("name").GetString(), frames[0].Time, frames[0].X));
        Assert.Equal(3.2, frames[^1].X, 0.03);
        Assert.Equal(frames.OrderBy(frame => frame.Time), frames);
    }

    [Fact]
    public void Random_goals_size_a_fleet_and_too_many_robots_are_refused()
    {
        var map = DemoFiles.ExtractTo(Folder).Map;

        var result = Run("sim", "--map", map, "--robots", "4", "--seconds", "200").Json;

        Assert.InRange(result.GetProperty("goals_per_hour").GetDouble() / result.GetProperty("ideal_goals_per_hour").GetDouble(), 0.5, 1.1);
        Assert.Contains("has room for", Run("sim", "--map", map, "--robots", "5000").Errors);
        Assert.Contains("either --mission", Run("sim", "--map", map).Errors);
    }

    [Fact]
    public void Stations_are_shared_so_robots_queue_and_the_heat_map_shows_where()
    {
        string[] sim = ["sim", "--map", DemoFiles.ExtractTo(Folder).Map, "--robots", "8", "--seconds", "150"];

        var alone = Run(sim).Json.GetProperty("robot_seconds");
        var shared = Run([.. sim, "--stations", "1", "--html", In("page.html")]).Json.GetProperty("robot_seconds");

        var waiting = shared.GetProperty("queueing").GetDouble() + shared.GetProperty("giving_way").GetDouble();
        var squares = PageData(In("page.html")).GetProperty("spent").GetProperty("waiting").EnumerateArray();
        Assert.True(shared.GetProperty("queueing").GetDouble() > 50 + alone.GetProperty("queueing").GetDouble());
        Assert.Equal(waiting, squares.Sum(square => square[2].GetDouble()), 0.05 * waiting);
        Assert.Contains("stations, not 9000", Run([.. sim, "--stations", "9000"]).Errors);
        Assert.Contains("0 or more", Run([.. sim, "--stations=-1"]).Errors);
    }

    [Theory]
    [InlineData("0.0", "0.05", "--seconds", ExitCode.BadInput)]
    [InlineData("0.05", "0.01", "--seconds", ExitCode.BadInput)]
    [InlineData("0.0", "0.05", "--random-jobs", ExitCode.BadInput)]
    [InlineData("0.02", "0.02", "--seconds", ExitCode.Done)]
    public void A_safety_margin_that_robots_cannot_keep_to_is_refused(
        string margin, string ofType, string mode, int exitCode)
    {
        var map = DemoFiles.ExtractTo(Folder).Map;
        var site = Save("margins.yaml", $"types: {{tug: {{safety_margin: {ofType}}}}}");

        var answer =
            Run("sim", "--map", map, "--site", site, "--robots", "1", mode, "1", "-p", $"safety_margin:={margin}");

        Assert.Equal(
            (exitCode, exitCode != ExitCode.Done), (answer.ExitCode, answer.Errors.Contains("so robots may touch")));
    }

    [Fact]
    public void More_orders_at_once_than_a_planner_takes_are_refused()
    {
        var map = DemoFiles.ExtractTo(Folder).Map;
        var site = Save("dock.yaml", "places: {dock: {pose: [1.2, 3.6]}}");
        var orders = Save(
            "orders.csv", "to\n" + string.Concat(Enumerable.Repeat("dock\n", Fleet.Jobs.JobBoard.MostOpenJobs + 1)));

        var answer = Run("sim", "--map", map, "--site", site, "--robots", "1", "--jobs", orders);

        Assert.Equal(ExitCode.BadInput, answer.ExitCode);
        Assert.Contains("50001 jobs would be open, and the limit is 50000", answer.Errors);
    }

    [Fact]
    public async Task A_node_and_robots_in_processes_of_their_own_run_a_mission_and_leave_nothing_behind()
    {
        var map = DemoFiles.ExtractTo(Folder).Map;
        File.WriteAllText(In("short.yaml"), """
            robots:
              - {name: a, start: [1.2, 6.0, 0], goal: [2.2, 6.0, 0]}
              - {name: b, start: [1.2, 7.0, 0], goal: [2.0, 7.0, 0]}
            """);
        string[] arguments = [Path.Join(AppContext.BaseDirectory, "macbs.dll"), "sim", "--map", map, "--mission", In("short.yaml"), "--out", In("out.json")];
        using var sim = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true });

        var output = await sim.StandardOutput.ReadToEndAsync();
        await sim.WaitForExitAsync();

        Assert.True(sim.ExitCode == 0, output);
        Assert.Equal(2, Result("goals_reached"));
        Assert.DoesNotContain(Directory.GetDirectories("/proc"), process => CommandLine(process).Contains($"macbs_sim_{sim.Id}"));
    }

    private static string CommandLine(string process)
    {
        try
        {
            return File.ReadAllText(Path.Join(process, "cmdline"));
        }
        catch (IOException)
        {
            return "";
        }
    }

    private string In(string name) => Path.Join(Folder, name);

    private int Result(string name) => JsonDocument.Parse(File.ReadAllText(In("out.json"))).RootElement.GetProperty(name).GetInt32();
}

using System.Diagnostics;
using System.Text.Json;

namespace MaCbs.Cli.Tests;

public sealed class DemoTests : CommandTest
{
    [Fact]
    public void The_demo_reaches_every_goal_with_no_contact_and_leaves_a_picture()
    {
        var exitCode = Program.Run(["demo", "--fast", "-p", "time_limit:=30", "--picture", In("demo.png"), "--out", In("out.json")], TextWriter.Null, TextWriter.Null);

        Assert.Equal((0, 8, 8, 0), (exitCode, Result("goals_reached"), Result("goals_total"), Result("contacts")));
        Assert.Equal("PNG"u8, File.ReadAllBytes(In("demo.png")).AsSpan(1, 3));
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
